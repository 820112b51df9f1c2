"""A sheet as cells of text. Each distinct text is held once, so work on a cell is done once for all alike."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from app.intake.limits import check_shape

_CHUNK_ROWS = 2_000
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\u00ad]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF10, 0xFF1A)}  # digits
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-=+@\d].*)""")


class Merge(NamedTuple):
    """A cell that is merged down its column."""

    top: int
    bottom: int
    column: int


@dataclass
class Grid:
    """`texts[codes[row, column]]` is a cell, and code 0 is the empty one. Row 0 is the file's row 1."""

    codes: np.ndarray
    texts: np.ndarray
    separator: str = ""  # empty for a workbook
    widths: np.ndarray | None = None  # how many cells each row was written with
    merges: list[Merge] = field(default_factory=list)
    date_system: str = "1900"  # the year from which a workbook counts its days

    def row(self, index: int) -> list[str]:
        return self.texts[self.codes[index]].tolist()

    def write(self, cells: Iterable[tuple[int, int]], text: str) -> list[int]:
        """Puts the text in those of the cells that the grid has, and gives their rows."""
        height, width = self.codes.shape
        inside = [(row, column) for row, column in cells if 0 <= row < height and 0 <= column < width]
        if text not in self.texts:
            self.texts = np.append(self.texts, text)
        rows, columns = np.array(inside, int).reshape(-1, 2).T
        self.codes[rows, columns] = np.argmax(self.texts == text)
        return rows.tolist()


def clean(text: str) -> str:
    """A cell without padding, invisible characters, or the wrapping that keeps it text in a spreadsheet."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).translate(_FULL_WIDTH)
    text = " ".join(text.split())
    if text.startswith(("=", "'")) and (wrapped := _KEPT_AS_TEXT.fullmatch(text)):
        return wrapped[1] or wrapped[2] or ""
    return text


def build_grid(
    rows: Iterable[Sequence[Any]], separator: str = "", as_text: Callable[[Any], str] = clean
) -> Grid:
    pool = {"": 0}
    blocks, all_widths = [], [np.zeros(0, np.int32)]
    height = width = 0
    remaining = iter(rows)
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        widths = np.fromiter(map(len, chunk), np.int32, len(chunk))
        height += len(chunk)
        check_shape(height, 1)
        local, distinct = pd.factorize(
            np.fromiter(chain.from_iterable(chunk), object, widths.sum()), use_na_sentinel=False
        )
        codes = np.array([pool.setdefault(as_text(cell), len(pool)) for cell in distinct], np.int32)[local]
        # Only filled cells count towards the width: spreadsheets pad rows with thousands of empty ones.
        filled = np.flatnonzero(codes)
        row = np.repeat(np.arange(len(chunk)), widths)[filled]
        column = filled - (np.cumsum(widths) - widths)[row]
        width = max(width, int(column.max(initial=-1)) + 1)
        check_shape(height, width)
        block = np.zeros((len(chunk), width), np.int32)
        block[row, column] = codes[filled]
        blocks.append(block)
        all_widths.append(widths)
    cells = np.zeros((height, width), np.int32)
    for index, block in enumerate(blocks):
        cells[index * _CHUNK_ROWS :][: len(block), : block.shape[1]] = block
    return Grid(cells, np.array(list(pool), object), separator, np.concatenate(all_widths))
