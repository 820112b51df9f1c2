"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from app.intake import limits
from app.intake.files.grid import Grid, build_grid
from engine.errors import InputError

ZIP_SIGNATURE = b"PK\x03\x04"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"

_FAR_COLUMN = re.compile(rb"""c r=["']([A-Z]{2,})\d+["'][^>/]*>""")
_FILLED_ROW = re.compile(rb"""c r=["'][A-Z]+(\d+)["'][^>/]*>""")


class Workbook:
    """Sheets are read one at a time, when asked for."""

    def __init__(self, data: bytes) -> None:
        with _damage_reported():
            if data.startswith(ZIP_SIGNATURE):
                _check_unpacked_size(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def grid(self, name: str) -> Grid:
        with _damage_reported():
            sheet = self._book.get_sheet_by_name(name)
            if sheet.end is None:
                return build_grid([])
            limits.check_shape(sheet.end[0] + 1, sheet.width)
            return build_grid([_text(cell) for cell in row] for row in sheet.iter_rows())


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the reader's Rust code is not an Exception.
        raise InputError(
            "The file is not a workbook that can be opened: it is damaged, has a password, or is another "
            "kind of document or archive.",
            "Open it in a spreadsheet program and save the table as .xlsx or CSV, without a password.",
        ) from error


def _text(cell: Any) -> str:
    if type(cell) is str:
        return cell
    if type(cell) is float:
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def unpacked_size(data: bytes) -> int:
    """What a file grows to when it is opened. Refuses at once a workbook that says it is over the limit."""
    if not data.startswith(ZIP_SIGNATURE):
        return len(data)
    with _damage_reported(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > limits.MAX_UNPACKED_BYTES:
        limit = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise InputError(f"The workbook unpacks to more than the size limit of {limit} MB.", limits.SPLIT_IT)
    return size


def _check_unpacked_size(data: bytes) -> None:
    unpacked_size(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            # Reading to the end also proves the stated size: zipfile stops there and tests the checksum.
            far_columns = {
                letters for piece in _pieces(archive, member) for letters in _FAR_COLUMN.findall(piece)
            }
            if far_columns and "worksheets/" in member.filename:
                # The reader fills the whole rectangle, so one stray cell far out could exhaust the memory.
                rows = (int(row) for piece in _pieces(archive, member) for row in _FILLED_ROW.findall(piece))
                limits.check_shape(max(rows), max(map(_column_number, far_columns)))


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with archive.open(member) as stream:
        overlap = b""
        while piece := stream.read(4_000_000):
            yield overlap + piece
            overlap = piece[-200:]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8])))
