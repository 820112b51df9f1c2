import datetime
import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from app.intake import limits
from app.intake.reader import read_plain
from engine.errors import InputError
from tests.support.intake import question, reading, rows, said, workbook

CELLS = [
    ["Site", "Date", "Species", "Length (mm)", "Weight (g)"],
    ["Rivière", datetime.date(2021, 7, 14), "Bull trout", 412, 702.5],
    ["Ålbäck", datetime.date(2021, 7, 3), "Brook trout", 96, 9.25],
]
TRUTH = [
    ("Rivière", "2021-07-14", "Bull trout", 412, 702.5),
    ("Ålbäck", "2021-07-03", "Brook trout", 96, 9.25),
]
ROLES = ("site", "date", "species", "length_mm", "weight_g")


def text(separator=",", end="\n"):
    return end.join(separator.join(map(str, row)) for row in CELLS) + end


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_every_common_encoding_gives_the_same_table(encoding):
    assert rows(text().encode(encoding), *ROLES) == TRUTH


@pytest.mark.parametrize(
    ("site", "encoding"),
    [("Łąka Śnieżna", "cp1250"), ("Верхний порог на реке", "cp1251"), ("イワナ沢", "cp932")],
)
def test_other_code_pages_are_recognised_and_named(site, encoding):
    result = reading(f"site,length_mm\n{site},120\n".encode(encoding))
    assert rows(result, "site") == [site]
    assert "not UTF-8" in said(result)


@pytest.mark.parametrize(
    ("site", "encoding"),
    [
        ("上流", "cp932"),
        ("北川", "cp932"),
        ("上游", "gbk"),
        ("河", "gbk"),
        ("上游", "cp950"),
        ("상류", "cp949"),
    ],
)
def test_a_few_asian_characters_are_shown_in_each_code_page_and_asked_about(site, encoding):
    content = f"site,length_mm\n{site},120\n".encode(encoding)
    assert question(content).options[encoding].endswith(site)
    assert rows(content, "site", answers={"encoding": encoding}) == [site]


def test_a_stray_byte_does_not_spoil_a_utf8_file():
    assert rows("site,length_mm\nÅlbäck,120\n".encode() + b"Rivi\xe8re,130\n", "site") == [
        "Ålbäck",
        "Rivière",
    ]


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", ", ", " ; "])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_every_separator_and_line_end_gives_the_same_table(separator, end):
    assert rows(text(separator, end).encode(), *ROLES) == TRUTH


@pytest.mark.parametrize(
    "content",
    [
        "sep=;\nspecies;length_mm\nBull trout;412\nBrook trout;96\n",
        'species length_mm\n"Bull trout" 412\n"Brook trout" 96\n',
        '"species" "length_mm"\n"1" "Bull trout" 412\n"2" "Brook trout" 96\n',
        "species      length_mm\nBull trout   412\nBrook trout   96\n",
        "Export of 3 May\n\nspecies      length_mm  note\n-----------  ---------  ----\nBull trout   "
        "412\nBrook trout  96\n",
        "```\n| species | length_mm |\n|---|---|\n| Bull trout | 412 |\n| Brook trout | 96 |\n```\n",
        "<table><tr><th>species<th>length_mm<tr><td>Bull trout<td>412<tr><td>Brook&nbsp;trout<td>96</table>",
        'species,length_mm,note\nBull trout,412,"two\nlines"\nBrook trout,96,\n',
        'species,length_mm,note\nBull trout,412,"never closed\nBrook trout,96,x\n',
    ],
    ids=["sep", "spaces", "row names", "aligned", "ruled", "markdown", "html", "line break", "stray quote"],
)
def test_other_spellings_of_a_table(content):
    assert rows(content, "species", "length_mm") == [("Bull trout", 412), ("Brook trout", 96)]


def test_one_column_with_decimal_commas_is_not_split():
    assert rows("length_cm\n12,5\n14\n9,5\n", "length_mm") == [125, 140, 95]


def test_an_unquoted_decimal_comma_sets_its_row_aside():
    result = reading("length_mm,weight_g\n120,17\n130,21,5\n140,28\n")
    assert rows(result, "length_mm") == [120, 140]
    assert "More cells than the header" in result.warnings()[0]


def old_excel():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, as_date = book.add_sheet("Fish"), xlwt.easyxf(num_format_str="D-MMM-YY")
    for row, values in enumerate(CELLS):
        for column, value in enumerate(values):
            sheet.write(row, column, value, *[as_date] * isinstance(value, datetime.date))
    book.save(file)
    return file.getvalue()


def open_document():
    file = io.BytesIO()
    pd.DataFrame(CELLS[1:], columns=CELLS[0]).to_excel(file, engine="odf", index=False)
    return file.getvalue()


@pytest.mark.parametrize(
    "make", [lambda: workbook(Fish=CELLS), old_excel, open_document], ids=["xlsx", "xls", "ods"]
)
def test_workbooks_are_known_by_their_content_not_their_name(make):
    assert rows(make(), *ROLES, "file_row") == [(*TRUTH[0], 2), (*TRUTH[1], 3)]


def test_rows_keep_their_numbers_when_a_sheet_starts_low_and_to_the_right():
    assert rows(workbook(Fish=[[], [], *([None, *row] for row in CELLS)]), "file_row") == [4, 5]


def test_notes_and_site_lists_do_not_raise_the_question_of_sheets():
    sites = [["Site", "Reach length (m)"], ["Rivière", 80], ["Ålbäck", 120]]
    content = workbook(Notes=[["Read me"], ["Measured by boat"]], Sites=sites, Fish=CELLS, Empty=[])
    assert reading(content).sheet == "Fish"
    assert rows(content, "reach_m", site_sheet="sites") == [80, 120]


def test_several_sheets_of_data_are_asked_about_and_can_be_stacked():
    content = workbook(**{"2020": [["length_mm"], [100]], "2021": [["length_mm", "age"], [200, 2]]})
    assert list(question(content).options) == ["2020", "2021", "all"]
    assert rows(content, "length_mm", sheet="2021") == rows(content, "length_mm", sheet="2") == [200]
    assert rows(content, "year", "length_mm", "age", sheet="all") == [(2020, 100, None), (2021, 200, 2)]


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (b"", "a.csv", "empty"),
        (b"site,length\n", "a.csv", "no rows of data"),
        (b"%PDF-1.4", "a.csv", "PDF"),
        (bytes(range(256)) * 4, "a.csv", "neither text nor a workbook"),
        (workbook(Fish=CELLS)[:900], "a.xlsx", "damaged"),
        (b"110 1;\n11 1;\n", "a.inp", "Line 2"),
    ],
    ids=["empty", "header", "pdf", "binary", "cut short", "inp"],
)
def test_what_is_no_table_is_refused_with_the_cause(content, name, cause):
    with pytest.raises(InputError, match=cause):
        reading(content, name)


def test_the_limits_are_above_real_files():
    assert limits.MAX_FILE_BYTES >= 100_000_000
    assert limits.MAX_ROWS >= 1_000_000


def test_too_many_bytes_rows_or_columns_are_refused(monkeypatch):
    with pytest.raises(InputError, match="2,000,000 rows"):
        reading(b"length\n" + b"1\n" * 2_000_001)
    with pytest.raises(InputError, match="2,000 columns"):
        reading(b"a," * 2001 + b"\n" + b"1," * 2001)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2_000_000)
    with pytest.raises(InputError, match="size limit of 2 MB"):
        reading(b"x" * 2_000_001)


def test_a_workbook_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2_000_000)
    file = io.BytesIO(workbook(Fish=CELLS))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 2_000_000)
    with pytest.raises(InputError, match="unpacks to more than the size limit of 2 MB"):
        reading(file.getvalue())


def test_one_stray_cell_far_out_is_refused_before_the_sheet_is_filled():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "length")
        sheet.write(200_000, 700, 1)
    with pytest.raises(InputError, match="cells"):
        reading(file.getvalue())


def test_a_cell_that_says_it_repeats_without_end_is_refused():
    cell = (
        b'<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="90"/>'
    )
    row = (
        b'<table:table-row table:number-rows-repeated="1000000">' + cell + b"</table:table-row></table:table>"
    )
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(open_document())) as sound, zipfile.ZipFile(file, "w") as swollen:
        for name in sound.namelist():
            swollen.writestr(name, sound.read(name).replace(b"</table:table>", row))
    with pytest.raises(InputError, match="20,000,000 cells"):
        reading(file.getvalue())


def test_a_side_table_is_read_as_text():
    table = read_plain(b"Receivers\n\nreceiver;area\n007;NA\n")
    assert (table.index.tolist(), table["receiver"].tolist(), table["area"].isna().all()) == (
        [4],
        ["007"],
        True,
    )
