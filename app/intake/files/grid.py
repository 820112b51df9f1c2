"""A sheet as cells of text. Each distinct text is held once, so work on a cell is done once for all alike."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pandas as pd

from app.intake.limits import check_shape

_CHUNK_ROWS = 2_000
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\u00ad]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF10, 0xFF1A)}  # digits
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-=+@\d].*)""")


@dataclass
class Grid:
    """`texts[codes[row, column]]` is a cell, and code 0 is the empty one. Row 0 is the file's row 1."""

    codes: np.ndarray
    texts: np.ndarray
    separator: str = ""  # empty for a workbook
    widths: np.ndarray | None = None  # how many cells each row was written with

    def row(self, index: int) -> list[str]:
        return self.texts[self.codes[index]].tolist()


def clean(text: str) -> str:
    """A cell without padding, invisible characters, or the wrapping that keeps it text in a spreadsheet."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).translate(_FULL_WIDTH)
    text = " ".join(text.split())
    if text.startswith(("=", "'")) and (wrapped := _KEPT_AS_TEXT.fullmatch(text)):
        return wrapped[1] or wrapped[2] or ""
    return text


def build_grid(rows: Iterable[Sequence[str]], separator: str = "") -> Grid:
    pool = {"": 0}
    blocks, all_widths = [], [np.zeros(0, np.int32)]
    height = width = 0
    remaining = iter(rows)
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        widths = np.fromiter(map(len, chunk), np.int32, len(chunk))
        height += len(chunk)
        check_shape(height, 1)
        local, distinct = _factorize(list(chain.from_iterable(chunk)))
        codes = np.array([pool.setdefault(clean(text), len(pool)) for text in distinct], np.int32)[local]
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


def _factorize(cells: list[str]) -> tuple[np.ndarray, np.ndarray]:
    return pd.factorize(np.array(cells, object))
