"""How large a zipped workbook is, found before it is opened.

The workbook reader fills the whole rectangle around a sheet's cells, so one stray cell far out, or one cell
that says it repeats, could exhaust the memory.
"""

import re
import zipfile
from collections.abc import Iterator

from app.intake import limits

_FAR_CELL = re.compile(rb"""c r=["'](?:[A-Z]{2}|[A-Z]\d{6})[A-Z\d]*["'][^>/]*>""")
_FILLED_CELL = re.compile(rb"""c r=["']([A-Z]{1,8})(\d{1,12})["'][^>/]*>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([\s/>][^>]{0,400})")
_REPEATS = re.compile(rb"""-repeated=["'](\d{1,12})""")


def check_extent(archive: zipfile.ZipFile) -> None:
    for member in archive.infolist():
        # Reading to the end also proves the stated size: zipfile stops there and tests the checksum.
        reaches_far = [bool(_FAR_CELL.search(piece)) for piece in _pieces(archive, member)]
        if any(reaches_far) and "worksheets/" in member.filename:
            check_cells(*_xlsx_extent(_pieces(archive, member)))
        elif member.filename == "content.xml":
            _check_ods(_pieces(archive, member))


def check_cells(rows: int, columns: int) -> None:
    limits.check_shape(rows, columns, most_cells=limits.MAX_SHEET_CELLS)


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A member's content, cut between tags."""
    with archive.open(member) as stream:
        rest = b""
        while block := stream.read(4_000_000):
            piece, opening, after = (rest + block).rpartition(b"<")
            rest = (opening + after)[:10_000]
            yield piece
        yield rest


def _xlsx_extent(pieces: Iterator[bytes]) -> tuple[int, int]:
    rows, columns = 0, set()
    for piece in pieces:
        if cells := _FILLED_CELL.findall(piece):
            letters, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns |= set(letters)
    widths = (sum((letter - 64) * 26**place for place, letter in enumerate(name[::-1])) for name in columns)
    return rows, max(widths, default=0)


def _check_ods(pieces: Iterator[bytes]) -> None:
    row = column = width = 0
    for piece in pieces:
        for tag, attributes in _ODS_TAG.findall(piece):
            times = int(repeats[1]) if (repeats := _REPEATS.search(attributes)) else 1
            if tag == b"table":
                row = width = 0
            elif tag == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value-type" in attributes:
                    width = max(width, column)
                    check_cells(row, width)
