"""Cells that are merged down a column, of which only the first holds the value."""

import numpy as np

from app.intake import headers
from app.intake.files.grid import Grid
from app.intake.findings import Findings
from app.intake.layout.header import Header, is_value
from app.intake.spread_headers import header_keys

# What belongs to the merged rows together, and would be counted again if it were repeated.
_TOTALS = {*headers.AMOUNTS, "eggs", "weight", "escaped", "marked", "unmarked", "recaptured", "se"}


def fill_merges(grid: Grid, header: Header, findings: Findings) -> None:
    height, width = grid.codes.shape
    shared: dict[str, list[int]] = {}
    for top, bottom, column in grid.merges:
        if not (header.last_row < top < min(bottom, height) and 0 <= column < width):
            continue
        text, name = grid.texts[grid.codes[top, column]], header.names[column]
        senses = set(headers.senses(name))
        if not text or text == name:
            continue
        if is_value(text) and (senses & _TOTALS or header_keys(name) or not senses):
            if senses or header_keys(name):
                shared.setdefault(name, []).append(top + 1)
            continue
        below = grid.codes[top + 1 : bottom + 1]
        below[np.any(below, axis=1), column] = grid.codes[top, column]
    for name, rows in shared.items():
        findings.doubt(rows, f'In "{name}", a number is merged over several rows, and was given to the first')
