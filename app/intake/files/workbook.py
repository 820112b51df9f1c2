"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from app.intake import limits
from app.intake.files.extent import check_cells, check_extent
from app.intake.files.grid import Grid, build_grid
from engine.errors import InputError

ZIP_SIGNATURE = b"PK\x03\x04"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


class Workbook:
    """Sheets are read one at a time, when asked for."""

    def __init__(self, data: bytes) -> None:
        with _damage_reported():
            if data.startswith(ZIP_SIGNATURE):
                unpacked_size(data)
                with zipfile.ZipFile(io.BytesIO(data)) as archive:
                    check_extent(archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def grid(self, name: str) -> Grid:
        with _damage_reported():
            sheet = self._book.get_sheet_by_name(name)
            if sheet.end is None:
                return build_grid([])
            check_cells(sheet.end[0] + 1, sheet.width)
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
