"""CSV and xlsx in which text stays text: no cell is ever a formula or a link."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from engine.errors import InputError

FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")
HARMLESS = re.compile(r"[=+\-@]|[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
XLSX_ROWS = 1_048_576
WIDEST_COLUMN = 70
NUMBER_WIDTH = 9  # A spreadsheet rounds what it shows to fit, and keeps every digit.


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]

    @classmethod
    def of(cls, records: Iterable[Mapping[str, Any]]) -> "Table":
        records = list(records)
        columns = list(dict.fromkeys(name for record in records for name in record))
        return cls(columns, [[record.get(name) for name in columns] for record in records])

    def as_text(self) -> "Table":
        return Table(self.columns, [[str(cell) for cell in row] for row in self.rows])


def inert(value: Any) -> Any:
    """Puts an apostrophe before text that a spreadsheet would run. A number or a lone sign is left."""
    if isinstance(value, str) and FORMULA_START.match(value) and not HARMLESS.fullmatch(value):
        return f"'{value}"
    return value


def to_csv(table: Table, *, for_excel: bool = True) -> bytes:
    """Excel needs the BOM to read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\r\n" if for_excel else "\n")
    for row in (table.columns, *table.rows):
        writer.writerow([inert(_plain(value)) for value in row])
    return text.getvalue().encode("utf-8-sig" if for_excel else "utf-8")


def to_xlsx(sheets: Mapping[str, Table]) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, table in zip(_sheet_names(sheets), sheets.values(), strict=True):
            if len(table.rows) >= XLSX_ROWS:
                raise InputError(f"{name} has more rows than a worksheet holds.", "Download it as CSV.")
            sheet = book.add_worksheet(name)
            _lay_out(book, sheet, table)
            for row, values in enumerate(table.rows, start=1):
                for column, value in enumerate(values):
                    _write_cell(sheet, row, column, _plain(value))
    return file.getvalue()


def _lay_out(book: Any, sheet: Any, table: Table) -> None:
    """A header that stays in view and filters, and columns in which long text wraps."""
    for column, heading in enumerate(map(str, table.columns)):
        cells = [_plain(values[column]) for values in table.rows[:200]]
        widths = [NUMBER_WIDTH if isinstance(cell, float) else len(str(cell or "")) for cell in cells]
        width = max([len(heading) + 2, *widths]) + 2  # The filter's button takes room too.
        look = {"valign": "top"} | ({"text_wrap": True, "align": "left"} if width > WIDEST_COLUMN else {})
        sheet.set_column(column, column, min(width, WIDEST_COLUMN), book.add_format(look))
        _write_cell(sheet, 0, column, heading, book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    if table.columns and len(table.rows) > 10:
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)


def _write_cell(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, int | float):
        sheet.write_number(row, column, value)
    elif value is not None and value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter takes such a string for ready-made XML; as runs of rich text it is escaped.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:])
    elif value is not None:
        sheet.write_string(row, column, value, style)


def _plain(value: Any) -> bool | int | float | str | None:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):  # pandas, without importing it.
        return None
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    return value if isinstance(value, int) else str(value)


def _sheet_names(titles: Iterable[str]) -> list[str]:
    """Excel allows 31 characters, none of []:*?/\\, and no two names that differ only in case."""
    names: dict[str, str] = {}
    for number, title in enumerate(titles, start=1):
        name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:31].strip("' ") or "Sheet"
        while name.lower() in names:
            name, number = f"{name[:25]} {number}", number + 1
        names[name.lower()] = name
    return list(names.values())
