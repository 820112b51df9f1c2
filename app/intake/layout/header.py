"""Which row names the columns, and the rows above and below that belong to it."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from app.intake import dates, headers, units
from app.intake.files.grid import Grid
from app.intake.findings import Findings
from app.intake.multipliers import is_multiple
from app.intake.spread_headers import header_keys
from engine.errors import InputError

_ROWS_SEARCHED = 150
_VALUE = re.compile(r"[-+~<>]?[.,]?\d[^A-Za-z]*(?:[A-Za-z]{1,3}[^A-Za-z]*){0,2}")


def is_value(text: str) -> bool:
    """Whether a cell looks like a number, a date or a time, as opposed to words."""
    if text.isdecimal():
        return True
    return len(text) < 40 and _VALUE.fullmatch(text) is not None and not re.search("[A-Za-z]{4}", text)


@dataclass
class Header:
    """`row` is -1 where there is none. The data begin after `last_row`."""

    row: int
    last_row: int
    names: list[str]
    above: list[str]


def find_header(grid: Grid, findings: Findings) -> Header:
    given = findings.choices.answers.get("header-row")
    if given is not None and not (re.fullmatch(r"[0-9]{1,7}", given) and int(given) <= len(grid.codes)):
        raise InputError(f'"{given}" is not a row of the file.', "Give the number of the header's row, or 0.")
    row = int(given) - 1 if given is not None else _best_row(grid)
    if row < 0:
        blank = [""] * grid.codes.shape[1]
        return Header(-1, -1, blank, blank)
    return read_header(grid, row)


def _series(cells: list[str]) -> int:
    """How many neighbouring cells count up, as years, passes and dates do in a header."""
    steps = sum(
        (dates.is_year(a) and dates.is_year(b) and 0 < abs(float(b) - float(a)) <= 10)
        or (a.isdecimal() and b.isdecimal() and len(a) == 1 and b == str(int(a) + 1))
        or (a != b and dates.is_date(a, serials=False) and dates.is_date(b, serials=False))
        for a, b in pairwise(cells)
    )
    return steps + bool(steps)


def _score(cells: list[str]) -> tuple[float, int]:
    """How much a row looks like a header, and how many of its names the vocabulary has."""
    words = {cell for cell in cells if cell and not is_value(cell)}
    named = sum(not word.endswith(":") and headers.is_known(word) for word in words)
    keyed = sum(bool(header_keys(word)) for word in words)
    series = _series(cells)
    values = sum(is_value(cell) for cell in cells) - series
    return len(words) + 2 * named + keyed + series - 1.5 * values, named


def _best_row(grid: Grid) -> int:
    rows = np.flatnonzero(grid.codes[: 20 * _ROWS_SEARCHED].any(axis=1))[:_ROWS_SEARCHED].tolist()
    cells = {row: grid.row(row)[:300] for row in rows}
    rows = [row for row in rows if not re.match(r"#(#| .* .* )", cells[row][0])] or rows
    if not rows:
        return -1
    scores = {row: _score(cells[row]) for row in rows}
    best = max(rows[:-1] or rows, key=lambda row: scores[row][0])
    if not scores[best][1] and sum(map(is_value, cells[best])) > _series(cells[best]):
        return -1
    if not scores[best][1] and len({bool(cell) for row in rows for cell in cells[row][1:]} - {False}) == 0:
        return rows[0]
    # Of stacked tables the first counts, though a later one may have more columns.
    names = set(cells[best]) - {""}
    return next(
        row for row in rows if len(names & set(cells[row])) >= min(len(names), max(2, 0.4 * len(names)))
    )


def read_header(grid: Grid, row: int) -> Header:
    names = grid.row(row)
    names[0] = re.sub(r"^#+ ?", "", names[0]) if headers.is_known(names[0].lstrip("# ")) else names[0]
    above, last = [""] * len(names), row
    if row and _is_group_row(upper := grid.row(row - 1), names):
        above = _spanned(upper, names)
        names = _stacked(above, names)
    while last + 2 < len(grid.codes) and last < row + 2:
        lower = grid.row(last + 1)
        if _is_unit_row(lower):
            pairs = zip(names, lower, strict=True)
            names = [_with_unit(name, unit.strip("()[]-")) for name, unit in pairs]
        elif _is_lower_half(names, lower):
            above = _spanned(names, lower)
            names = _stacked(above, lower)
        else:
            break
        last += 1
    return Header(row, last, _after_row_names(grid, names, row, last), above)


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if name and unit else name or unit


def _is_group_row(upper: list[str], names: list[str]) -> bool:
    filled = [cell for cell in upper if cell]
    if any(cell.endswith(":") or ": " in cell for cell in filled):
        return False
    repeats = len(set(names) - {""}) < sum(map(bool, names))
    fills_gap = any(
        cell and not name and headers.is_known(cell) for cell, name in zip(upper, names, strict=True)
    )
    return any(upper[1:]) or (bool(filled) and (repeats or fills_gap))


def _is_unit_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    marked = [
        cell
        for cell in filled
        if units.is_unit(cell) or is_multiple(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)
    ]
    telling = (
        any(len(cell) > 1 for cell in marked) or len(marked) == len(filled) > 1 or marked == filled == ["g"]
    )
    return (
        telling
        and len(marked) >= 0.5 * len(filled)
        and all(is_multiple(cell) or not is_value(cell) for cell in filled)
    )


def _is_lower_half(names: list[str], lower: list[str]) -> bool:
    """Whether the next row divides a heading that spans several columns."""
    pairs = list(zip(names, lower, strict=True))
    divides = any(cell and not name for name, cell in pairs[1:])
    leaves_others = any(name and not cell for name, cell in pairs)
    known = sum(bool(cell) and (headers.is_known(cell) or bool(header_keys(cell))) for cell in lower)
    return (
        divides
        and leaves_others
        and sum(map(is_value, lower)) <= _series(lower)
        and known + _series(lower) >= 2
    )


def _spanned(upper: list[str], lower: list[str]) -> list[str]:
    """Each heading, carried right over the columns that it spans."""
    spanned, current = [], ""
    for heading, name in zip(upper, lower, strict=True):
        current = heading or (current if name else "")
        spanned.append(current)
        current = current if name else ""
    return spanned


def _stacked(above: list[str], names: list[str]) -> list[str]:
    """A name takes its heading only where it says too little alone."""
    times = Counter(names)

    def full_name(heading: str, name: str) -> str:
        needs_heading = times[name] > 1 or (name.isdecimal() and len(name) < 3)
        needs_heading |= units.is_unit(name) and headers.is_known(heading)
        needs_heading |= headers.names(heading, "length") and headers.names(f"{heading} {name}", "length")
        return f"{heading} {name}".strip() if not name or needs_heading else name

    return [full_name(heading, name) for heading, name in zip(above, names, strict=True)]


def _after_row_names(grid: Grid, names: list[str], row: int, last: int) -> list[str]:
    """R writes no header over its row names, which leaves the header one cell short of every row."""
    if grid.widths is None or not grid.separator or len(names) < 2 or names[-1] or not all(names[:-1]):
        return names
    body = grid.codes[last + 1 :][:200]
    body = body[body.any(axis=1)]
    short = grid.widths[row] == len(names) - 1 and len(body) and body[:, -1].all()
    first = grid.texts[body[:, 0]].tolist()
    numbered = all(map(str.isdecimal, first)) and len(set(first)) == len(first)
    return ["", *names[:-1]] if short and numbered and not headers.names(names[0], "serial") else names
