"""The most that one survey may hold."""

from engine.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 150 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_SITE_TABLE_BYTES = 2 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 60_000_000
MAX_SHEET_CELLS = 20_000_000  # A cell of a workbook takes several times the memory of a cell of text.

SPLIT_IT = "Split it by year or site, or delete what the survey does not need."


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"The file is over the size limit of {MAX_FILE_BYTES // MEGABYTE} MB.", SPLIT_IT)


def check_shape(rows: int, columns: int, most_cells: int = MAX_CELLS) -> None:
    for amount, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, most_cells, "cells"),
    ):
        if amount > limit:
            raise InputError(f"The table is over the size limit of {limit:,} {noun}.", SPLIT_IT)
