"""What a workbook holds beside its values, and what the reader library makes of it."""

import datetime
import io

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from tests.support.intake import question, reading, rows, said, workbook

TALLIES = [["Site", "Year", "Bull trout", "Brook trout"], ["A", 2020, 4, None], ["B", 2020, None, 9]]


def written(cells, change=None, left=0, **settings):
    """`change(sheet, style)` adds what plain values cannot say."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "d/m/yy", **settings}) as book:
        book.add_worksheet("Empty")
        sheet = book.add_worksheet("Fish")
        for number, row in enumerate(cells):
            sheet.write_row(number, left, row)
        if change:
            change(sheet, lambda code="General": book.add_format({"num_format": code}))
    return file.getvalue()


def open_document(*lines):
    """A cell is its text, or (text, attributes). A line is its cells, or (cells, attributes)."""
    book, sheet, file = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Fish"), io.BytesIO()
    for line in lines:
        cells, attributes = line if isinstance(line, tuple) else (line, {})
        sheet.addElement(row := table.TableRow(**attributes))
        for cell in cells:
            words, attributes = cell if isinstance(cell, tuple) else (cell, {})
            row.addElement(element := table.TableCell(**{"valuetype": "string"} | attributes))
            element.addElement(text.P(text=words))
    book.spreadsheet.addElement(sheet)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_and_bare_day_numbers_follow_the_workbooks_date_system(from_1904):
    cells = [["Date", "Length (mm)"], [datetime.date(2021, 7, 14), 100], [44391 - 1462 * from_1904, 120]]
    assert rows(written(cells, date_1904=from_1904), "date") == ["2021-07-14"] * 2


def test_an_old_workbook_that_counts_from_1904():
    book, file = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = 1
    sheet = book.add_sheet("Fish")
    for column, (header, value, code) in enumerate([("Date", 42929, "D-MMM-YY"), ("Length (mm)", 99, "0")]):
        sheet.write(0, column, header)
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=code))
    book.save(file)
    assert rows(file.getvalue(), "date") == ["2021-07-14"]


def test_a_time_a_hair_before_midnight_is_the_next_day():
    moment = datetime.datetime(2021, 7, 14, 23, 59, 59, 999000)
    assert rows(written([["Date", "Length (mm)"], [moment, 100]]), "date") == ["2021-07-15"]


def test_a_year_typed_into_a_date_cell_is_doubted():
    content = written(
        [["Date", "Length (mm)"], [None, 100]], lambda s, style: s.write(1, 0, 2019, style("d/m/yy"))
    )
    assert "before 1910" in said(reading(content))


@pytest.mark.parametrize("left", [0, 2])
def test_an_error_cell_is_missing_and_not_zero(left):
    content = written(
        TALLIES, lambda sheet, _: sheet.write_formula(1, left + 3, "=1/0", None, "#DIV/0!"), left
    )
    result = reading(content)
    assert rows(result, "site", "count") == [("A", 4), ("B", 0), ("B", 9)]
    assert "holds an error, such as #N/A or #DIV/0!, and was read as missing (row 2)" in said(result)


def without_results():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Pass", "Catch"], [1, 30], [2, 12], [3, "=2+3"]):
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "make",
    [without_results, lambda: written([["Pass", "Catch"], [1, 30], [2, 12], [3, "=2+3"]])],
    ids=["none", "zero"],
)
def test_a_formula_that_was_never_calculated_is_asked_about(make):
    assert "first in row 4" in question(make()).text
    assert rows(make(), "catch", answers={"formulas": "set-aside"}) == [30, 12]


def test_a_formulas_stored_result_is_used_even_if_it_is_zero():
    def calculate(sheet, _):
        sheet.write_formula(1, 1, "=10*3", None, 30)
        sheet.write_formula(2, 1, "=1-1", None, 0)

    assert rows(written([["Pass", "Catch"], [1], [2]], calculate), "catch") == [30, 0]


@pytest.mark.parametrize(
    "make",
    [
        lambda: written(
            [["Length (mm)"], [100], [120]], lambda s, _: s.set_row(2, None, None, {"hidden": 1})
        ),
        lambda: open_document(["Length (mm)"], ["100"], (["120"], {"visibility": "filter"})),
    ],
    ids=["xlsx", "ods"],
)
def test_hidden_rows_are_named_and_can_be_set_aside(make):
    assert "Hidden rows were read like the others" in reading(make()).warnings()[0]
    assert rows(make(), "length_mm", answers={"hidden-rows": "set-aside"}) == [100]


MERGED = [["Site", "Pass", "Catch"], ["6", "1", "8"], ["7", "1", "30"], ["", "2", "10"], ["8", "1", "5"]]


@pytest.mark.parametrize(
    "make",
    [
        lambda: written(MERGED, lambda sheet, style: sheet.merge_range(2, 1, 3, 1, 7, style()), left=1),
        lambda: open_document(*MERGED[:2], [("7", {"numberrowsspanned": 2}), "1", "30"], *MERGED[3:]),
        lambda: (
            "<table><tr><th>Site<th>Pass<th>Catch<tr><td>6<td>1<td>8<tr><td rowspan=2>7<td>1<td>30"
            "<tr><td>2<td>10<tr><td>8<td>1<td>5</table>"
        ),
    ],
    ids=["xlsx", "ods", "html"],
)
def test_a_merged_label_holds_for_all_its_rows(make):
    assert rows(make(), "site", "catch") == [("6", 8), ("7", 30), ("7", 10), ("8", 5)]


def test_a_merged_catch_is_counted_once():
    result = reading(written(MERGED, lambda sheet, style: sheet.merge_range(2, 2, 3, 2, 40, style())))
    assert rows(result, "catch") == [8, 40, 5]
    assert "merged over several rows" in said(result)


def test_a_comment_in_excels_xml_is_not_part_of_its_cell():
    cell = "<Row><Cell><Data>{}</Data>{}</Cell></Row>".format
    content = f"<Workbook><Table>{cell('Length (mm)', '')}{cell(12, '<Comment><Data>5</Data></Comment>')}"
    assert rows(content + cell(130, ""), "length_mm") == [12, 130]


def test_a_gradient_shown_as_a_percentage_is_asked_about():
    content = written([["Site", "Gradient (%)"], ["A"]], lambda s, style: s.write(1, 1, 0.025, style("0.0%")))
    assert question(content).options == {"ratio": "2.5%", "pct": "0.025%"}
    assert rows(content, "gradient_pct", units={"gradient_pct": "ratio"}) == [2.5]


def test_numbers_as_text_are_numbers_and_labels_keep_their_zeros():
    cells = [["Site", "Length (mm)", "Mature"], ["007", "120", True], ["07", 1, False], ["7", 130.0, 1]]
    assert rows(written(cells), "site", "length_mm", "mature") == [
        ("007", 120, 1),
        ("07", 1, 0),
        ("7", 130, 1),
    ]


def test_a_tag_number_longer_than_a_spreadsheet_keeps_is_left_empty():
    cells = [["Tag", "Length (mm)"], [985121012345678, 100], [9851210123456789, 120]]
    assert rows(written(cells), "tag") == ["985121012345678", None]


def test_a_duration_of_over_a_day_in_an_open_document():
    hours = ("30:15", {"valuetype": "time", "timevalue": "PT30H15M00S"})
    assert rows(open_document(["Anglers", "Angler hours", "Caught"], ["6", hours, "2"]), "hours") == [30.25]


def test_rows_of_stacked_sheets_stay_apart_and_are_named_with_their_sheet():
    header = ["Anglers", "Hours", "Caught"]
    content = workbook(May=[header, [1, 2, 3]], June=[header, [1, 4, "~5"]])
    result = reading(content, sheet="all")
    assert rows(result, "interview", "file_row") == [("row 2 of May", 2), ("row 2 of June", 2)]
    assert result.doubts[0].where == "row 2 of June"


def test_stacked_sheets_share_columns_whose_headers_differ_in_case():
    content = workbook(
        A=[["Site", "Pass", "Catch"], ["A", 1, 30]], B=[["site", "PASS", "catch "], ["B", 1, 20]]
    )
    assert rows(content, "site", "pass", "catch", sheet="all") == [("A", 1, 30), ("B", 1, 20)]
