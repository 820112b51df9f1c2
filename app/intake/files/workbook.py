"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from app.intake import limits
from app.intake.choices import options_of
from app.intake.files.extent import check_cells, check_extent
from app.intake.files.grid import Grid, Merge, build_grid, clean
from app.intake.files.unseen import Unseen, find_unseen
from app.intake.findings import Findings
from engine.errors import InputError

ZIP_SIGNATURE = b"PK\x03\x04"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_NO_VALUE = "#N/A"
_EXACT_BELOW = 1e15  # A spreadsheet keeps 15 digits of a number.
_ODS_DURATION = re.compile(r"PT(\d+)H(\d\d)M(\d\d)[.\d]*S")


class Workbook:
    """Sheets are read one at a time, when asked for."""

    def __init__(self, data: bytes) -> None:
        self._archive = None
        with _damage_reported():
            if data.startswith(ZIP_SIGNATURE):
                unpacked_size(data)
                self._archive = zipfile.ZipFile(io.BytesIO(data))
                check_extent(self._archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def grid(self, name: str, findings: Findings) -> Grid:
        with _damage_reported():
            sheet = self._book.get_sheet_by_name(name)
            if sheet.start is None or sheet.end is None:
                return build_grid([])
            check_cells(sheet.end[0] + 1, sheet.width)
            grid = build_grid(sheet.iter_rows(), as_text=_text)
            position = self._book.sheet_names.index(name)
            unseen = find_unseen(self._archive, name, position) if self._archive else Unseen()
            merged = [Merge(top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
        # The reader keeps the empty rows above a sheet's cells, but not the empty columns to their left.
        left = sheet.start[1]
        grid.merges = [merge._replace(column=merge.column - left) for merge in merged + unseen.merges]
        grid.date_system = unseen.date_system
        _mark_lost_values(grid, unseen, left, findings)
        _mind_hidden_rows(grid, unseen.hidden_rows, findings)
        return grid


def _mark_lost_values(grid: Grid, unseen: Unseen, left: int, findings: Findings) -> None:
    """Left blank, they could be read as no fish, as one fish, or as the label above."""
    errors, uncalculated = (
        np.add(grid.write(((row, column - left) for row, column in cells), _NO_VALUE), 1)
        for cells in (unseen.errors, unseen.uncalculated)
    )
    findings.doubt(errors, "A cell holds an error, such as #N/A or #DIV/0!, and was read as missing")
    if len(uncalculated):
        text = (
            f"Formulas have no stored result, first in row {uncalculated.min()}. Open the workbook in a "
            "spreadsheet program, recalculate it and save it, or go on without these values."
        )
        findings.ask("formulas", text, {"set-aside": "Go on without them"})
        findings.doubt(uncalculated, "A formula has no stored result, and was read as missing")


def _mind_hidden_rows(grid: Grid, hidden: list[int], findings: Findings) -> None:
    rows = np.intersect1d(hidden, np.flatnonzero(grid.codes.any(axis=1))).astype(int)
    answer = findings.answer("hidden-rows", options_of("hidden-rows"))
    if answer == "set-aside":
        findings.leave_out(rows + 1, "Hidden in the workbook", routine=True)
        grid.codes[rows] = 0
    elif answer is None:
        text = "Hidden rows were read like the others, and may be meant to be left out"
        findings.doubt(rows + 1, text, "hidden-rows", "set-aside")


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
        duration = cell.startswith("PT") and _ODS_DURATION.fullmatch(cell)
        return ":".join(duration.groups()) if duration else clean(cell)
    if isinstance(cell, int | float):  # True is 1, as it is to a spreadsheet.
        if not abs(cell) < _EXACT_BELOW:
            return f"{cell:.14E}"
        return str(int(cell)) if cell % 1 == 0 else f"{cell:.15g}"
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime.datetime) and cell.microsecond:  # 23:59:59.999 is the next day's midnight.
        return str((cell + datetime.timedelta(seconds=0.5)).replace(microsecond=0))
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
