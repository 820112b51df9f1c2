"""How large a zipped workbook is, found before it is opened.

The workbook reader fills the whole rectangle around a sheet's cells, so one stray cell far out, or one cell
that says it repeats, could exhaust the memory.
"""

import re
import zipfile
from collections.abc import Iterator

from app.intake import limits
from app.intake.files import zipped

# Within column Z and row 699,999, a sheet is under the limit.
_FAR_CELL = re.compile(rb"""c r=["'](?:[A-Z]{2}|[A-Z][7-9]\d{5}|[A-Z]\d{7})[A-Z\d]*["'][^>/]*>""")
_FILLED_CELL = re.compile(rb"""c r=["']([A-Z]{1,8})(\d{1,12})["'][^>/]*>""")


def check_extent(archive: zipfile.ZipFile) -> None:
    for member in archive.infolist():
        # Reading to the end also proves the stated size: zipfile stops there and tests the checksum.
        reaches_far = [bool(_FAR_CELL.search(piece)) for piece in zipped.pieces(archive, member)]
        if any(reaches_far) and "worksheets/" in member.filename:
            check_cells(*_xlsx_extent(zipped.pieces(archive, member)))
        elif member.filename == "content.xml":
            _check_ods(archive)


def check_cells(rows: int, columns: int) -> None:
    limits.check_shape(rows, columns, most_cells=limits.MAX_SHEET_CELLS)


def _xlsx_extent(content: Iterator[bytes]) -> tuple[int, int]:
    rows, columns = 0, set()
    for piece in content:
        if cells := _FILLED_CELL.findall(piece):
            letters, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns |= set(letters)
    return rows, max(map(zipped.column_number, columns), default=0)


def _check_ods(archive: zipfile.ZipFile) -> None:
    widths: dict[int, int] = {}
    for tag in zipped.ods_tags(archive):
        if tag.columns and b"value-type" in tag.attributes:
            widths[tag.sheet] = max(widths.get(tag.sheet, 0), tag.columns.stop)
            check_cells(tag.rows.stop, widths[tag.sheet])
