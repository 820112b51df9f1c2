"""Damaged input gets a reading or a clean refusal, and a re-saved file gives the clean file's table."""

import csv
import datetime
import io

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from app.intake.choices import Choices
from app.intake.kinds import KINDS
from app.intake.packing import pack, unpack
from app.intake.reader import read
from app.intake.templates import template
from app.intake.vocabulary import entries, load
from engine.errors import InputError
from tests.support.intake import rows, workbook

SOUND_FILES = [
    *(template(kind).content for kind in KINDS),
    b"Title\n\nsite;Pass;;\n;1;2;3\nA;30;12;4\nB;9;;1\nTotal;39;12;5\n",
    b"Stream,2019,2020,2021\nA,4,-,7g\nB,0,3,\n",
    b"Anglers,Start,Stop,KO kept,KO released,RB kept\n2,8:00,11:30,3,1,\n1,9:00,9:45,,,\n",
    b"/* x */ 1101 1 0;\n0110 0 2;\n",
    workbook(Fish=[["site", "date", "length"], ["A", datetime.date(2020, 1, 2), 120]]),
]
HEADERS = [name for concept in load("headers").values() for name in entries(concept["en"])[:2]]
HEADERS += [
    "pass1",
    "pass2",
    "2019",
    "2020",
    "BLTR",
    "BKTR",
    "BKTR kept",
    "up",
    "down",
    "",
    "file_row",
    "flag",
    "1",
    "2",
]
CELLS = [
    "",
    "0",
    "1",
    "2",
    "12",
    "130",
    "-3",
    "1,234",
    "2.5",
    "1e99",
    "1e-99",
    "²",
    "2021",
    "2021-07-14",
    "01/02/21",
    "9:30",
    "NA",
    "Total",
    "BLTR",
    "A",
    "yes",
    "up",
    "101",
    '"',
    "4g",
    "100-110",
]


def assert_clean(data, choices=None):
    try:
        reading = read(data, "survey", choices or Choices())
    except InputError as error:
        assert error.cause and error.mend
        return
    assert all(asked.options for asked in reading.questions)
    pd.testing.assert_frame_equal(unpack(pack(reading)).table, reading.table)
    if not reading.questions:
        assert len(reading.table) and reading.to_csv()


@settings(max_examples=150)
@given(
    st.sampled_from(SOUND_FILES),
    st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 12),
            st.binary(max_size=3) | st.sampled_from(CELLS).map(str.encode),
        ),
        min_size=1,
        max_size=4,
    ),
)
def test_damaged_files(data, wounds):
    for where, lost, inserted in wounds:
        place = int(where * len(data))
        data = data[:place] + inserted + data[place + lost :]
    assert_clean(data)


@settings(max_examples=150)
@given(st.data(), st.lists(st.sampled_from(HEADERS), min_size=1, max_size=6), st.sampled_from([None, *KINDS]))
def test_any_cells_under_any_headers_as_any_kind(data, header, kind):
    body = data.draw(
        st.lists(
            st.lists(st.sampled_from(CELLS), min_size=len(header), max_size=len(header)),
            min_size=1,
            max_size=5,
        )
    )
    assert_clean("\n".join(";".join(row) for row in (header, *body)).encode(), Choices(kind=kind))


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.dates(datetime.date(1975, 1, 1), datetime.date(2024, 12, 31)), st.integers(60, 900)),
        max_size=5,
    ),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%y", "%B %d, %Y"]),
)
def test_a_file_saved_another_way_gives_the_same_table(fish, encoding, separator, mark, spelling):
    truth = [
        ("Rivière", day, length, round(length**3 / 1e5, 1))
        for day, length in [(datetime.date(2020, 6, 25), 100), *fish]
    ]
    text = io.StringIO()
    cells = [
        (site, day.strftime(spelling), length, str(weight).replace(".", mark))
        for site, day, length, weight in truth
    ]
    csv.writer(text, delimiter=separator).writerows([("site", "date", "length (mm)", "weight (g)"), *cells])
    found = rows(text.getvalue().encode(encoding), "site", "date", "length_mm", "weight_g")
    assert found == [(site, day.isoformat(), length, weight) for site, day, length, weight in truth]
