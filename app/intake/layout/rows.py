"""Rows among the data that are not data: blanks, rules, comments, notes and other tables."""

import re

import numpy as np

from app.intake import headers, species
from app.intake.files.grid import Grid
from app.intake.findings import Findings, listing
from app.intake.layout.header import Header, is_value
from app.intake.vocabulary import spellings, squash, words

_COMMENT = re.compile(r"#(?!\d|N/A|[A-Z/0]+[!?]$)|//|```")
_RULE = re.compile(r":?[-=_]{3,}:?")


class Rows:
    """What each row of a grid holds, and which rows are still taken as data."""

    def __init__(self, grid: Grid, header: Header, findings: Findings) -> None:
        self.grid, self.header, self.findings = grid, header, findings
        self.is_value = np.array([is_value(text) for text in grid.texts], bool)
        self.filled = (grid.codes != 0).sum(axis=1)
        self.values = self.is_value[grid.codes].sum(axis=1)
        self.data = self.filled > 0
        self.data[: header.last_row + 1] = False
        self.usual_width = float(np.percentile(self.filled[self.data], 75)) if self.data.any() else 0.0
        self.headings: dict[int, str] = {}
        self.notes: list[int] = []

    def leave_out(self, rows: np.ndarray | list[int], reason: str, routine: bool = True) -> None:
        rows = np.asarray(rows, int)
        self.findings.leave_out(rows + 1, reason, routine)
        self.data[rows] = False

    def drop_clutter(self) -> None:
        inside = slice(self.header.last_row + 1, int(np.flatnonzero(self.data).max(initial=0)))
        self.leave_out(np.flatnonzero(self.filled[inside] == 0) + inside.start, "Blank")
        self._drop_comments()
        self._drop_other_tables()
        self._drop_notes()
        self._drop_overflowing()

    def _drop_comments(self) -> None:
        texts, first = self.grid.texts, self.grid.codes[:, 0]
        marked = [code for code in np.unique(first) if _COMMENT.match(texts[code])]
        self.leave_out(np.flatnonzero(self.data & np.isin(first, marked)), "A comment")
        wordy = np.flatnonzero(self.data & (self.values == 0))[:5000]
        rules = [row for row in wordy if all(_RULE.fullmatch(cell) for cell in self.grid.row(row) if cell)]
        self.leave_out(rules, "A ruled line")
        missing = spellings("missing") | {""}
        void = [row for row in wordy if self.data[row] and {c.lower() for c in self.grid.row(row)} <= missing]
        self.leave_out(void, "Every cell is missing", routine=void == [self.header.last_row + 1])

    def _drop_other_tables(self) -> None:
        """After a gap, words over the columns of numbers are the header of something else."""
        body = self.grid.codes[self.data][:2000]
        numeric = self.is_value[body].sum(axis=0) > 0.6 * np.maximum(1, (body != 0).sum(axis=0))
        after_gap = np.zeros_like(self.data)
        after_gap[1:] = self.filled[:-1] == 0
        after_gap[2:] |= (self.filled[:-2] == 0) & (self.filled[1:-1] == 1)
        no_number = spellings("missing") | spellings("no_number") | {""}
        for row in np.flatnonzero(self.data & after_gap & (self.values == 0) & (self.filled > 1))[:200]:
            cells = self.grid.row(row)
            titles = [
                cell
                for cell, number in zip(cells, numeric, strict=True)
                if number and cell.lower() not in no_number
            ]
            if (
                self.data[row]
                and titles
                and self.data[:row].any()
                and not {*map(squash, cells)} & words("no_fish")
            ):
                end = row + 1 + int(np.argmax(np.append(self.filled[row + 1 :] == 0, True)))
                rows = row + np.flatnonzero(self.data[row:end])
                reason = f"Another table, headed {listing(filter(None, cells), 3)}"
                self.leave_out(rows, reason, routine=not self.values[rows].any())

    def _drop_notes(self) -> None:
        if self.usual_width < 2 or not self.values[self.data].any():
            return
        sparse = self.data & (self.values == 0) & (self.filled <= max(1, min(3, self.usual_width / 3)))
        full = self.grid.codes[self.data & ~sparse][:5000]
        if not len(full):
            return
        usual = [set(np.unique(column).tolist()) for column in full.T]
        notes = [
            row for row in np.flatnonzero(sparse)[:20_000].tolist() if not self._is_thin_data(row, usual)
        ]
        headings = [row for row in notes if self.filled[row] == 1 and self.data[row + 1 : row + 3].any()]
        if len(headings) > 1 and headings[0] == np.argmax(self.data):
            self.headings = {row: max(self.grid.row(row)) for row in headings}
        texts = dict.fromkeys(next(filter(None, self.grid.row(row))) for row in notes)
        self.notes += notes
        self.leave_out(notes, f"A note or heading, such as {listing(list(texts)[:2])}")

    def _is_thin_data(self, row: int, usual: list[set[int]]) -> bool:
        """A fish that was not measured still has its species."""
        for position in np.flatnonzero(self.grid.codes[row]):
            code = int(self.grid.codes[row, position])
            if headers.names(self.header.names[position], "species", headers.LOOSE):
                if code in usual[position] or species.is_species(self.grid.texts[code]):
                    return True
            elif self.usual_width < 5 and code in usual[position]:
                return True
        return False

    def _drop_overflowing(self) -> None:
        """An unquoted comma, as in 12,5, pushes the rest of its row one column to the right."""
        if self.grid.separator != "," or self.grid.widths is None or self.header.row < 0:
            return
        width = max(
            self.grid.widths[self.header.row], len(np.trim_zeros(np.array(self.header.names) != "", "b"))
        )
        last = self.header.names[min(width, len(self.header.names)) - 1]
        if last and not headers.names(last, "comment", headers.LOOSE):
            overflowing = self.data & self.is_value[self.grid.codes[:, width:]].any(axis=1)
            reason = "More cells than the header has names, perhaps from a comma inside a value"
            self.leave_out(np.flatnonzero(overflowing), reason, routine=False)
