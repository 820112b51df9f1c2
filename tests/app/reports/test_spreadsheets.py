import csv
import io
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.intake.reading import to_csv as tidy_csv
from app.reports.downloads import Download, safe_filename
from app.reports.spreadsheets import Table, to_csv, to_xlsx

AWKWARD = [
    "=1+1",
    "+A1",
    "-2+3",
    "@SUM(A1)",
    " =1",
    "{=A1}",
    "<r><t>x</t></r>",
    '"; --',
    "http://example.org",
]


def csv_rows(table):
    return list(csv.reader(io.StringIO(to_csv(table).decode("utf-8-sig"))))


@pytest.mark.parametrize("text", AWKWARD)
def test_xlsx_text_stays_text(text):
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx({"a": Table([text], [[text]])}))).active
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"]] == [(text, "s", None)] * 2


def test_csv_disarms_formulas_and_leaves_numbers():
    row = ["=1+1", "-2+3", "\t=1", "-2.5", -2.5, "Rivière"]
    assert csv_rows(Table(["@a"], [row])) == [["'@a"], ["'=1+1", "'-2+3", "'\t=1", "-2.5", "-2.5", "Rivière"]]


def test_a_tidy_table_is_guarded_by_the_same_rule():
    texts = [" =1", "\t=1", "+A1", "-", "-2.5", "+1"]
    tidy = [row[0] for row in csv.reader(io.StringIO(tidy_csv(pd.DataFrame({"note": texts}))))]
    assert tidy == ["note", "' =1", "'\t=1", "'+A1", "-", "-2.5", "+1"]
    assert tidy == [row[0] for row in csv_rows(Table(["note"], [[text] for text in texts]))]


def test_missing_values_are_empty_and_numbers_stay_numbers():
    table = Table.of([{"a": np.float64("nan"), "b": np.int64(3)}, {"b": 0.5, "c": date(2024, 5, 1)}])
    assert csv_rows(table) == [["a", "b", "c"], ["", "3", ""], ["", "0.5", "2024-05-01"]]
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx({"a": table}))).active
    assert list(sheet.values)[1:] == [(None, 3, None), (None, 0.5, "2024-05-01")]


def test_long_text_wraps_and_a_number_keeps_its_digits_in_a_narrow_column():
    table = Table(["value", "caution"], [[1 / 3, "word " * 40]])
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx({"a": table}))).active
    assert sheet["B2"].alignment.wrap_text and not sheet["A2"].alignment.wrap_text
    assert sheet["A2"].value == pytest.approx(1 / 3, rel=1e-15) and sheet.column_dimensions["A"].width < 13


def test_any_title_makes_a_worksheet():
    titles = ["a/b", "A:B", "'", "x" * 40, "x" * 41]
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(dict.fromkeys(titles, Table(["a"], [])))))
    assert len(book.sheetnames) == len(titles)


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("../../etc", "etc.csv"),
        ('"; --', "headwater.csv"),
        ("NUL", "NUL-file.csv"),
        ("Lac Été", "Lac-Été.csv"),
    ],
)
def test_file_names(title, name):
    assert safe_filename(title, "csv") == name


@given(st.text())
def test_any_title_makes_a_plain_header(title):
    header = Download.of(title, "csv", "").content_disposition
    assert header.isascii() and header.isprintable()
    assert (header.count('"'), header.count(";")) == (2, 2)
