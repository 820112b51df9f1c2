"""What the reader has to tell the user, and what it has to ask."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from app.intake.choices import Choices, flag
from engine.errors import InputError, Problem
from engine.study.booklet import listed

ROWS_LISTED = 200
_PART = 10_000_000  # more rows than a sheet can have


def file_rows(rows: np.ndarray) -> np.ndarray:
    """Rows as they are numbered within their own sheet."""
    return rows % _PART


def listing(items: Iterable[object], most: int = 4, quote: bool = True) -> str:
    """'"a", "b" and 3 more'."""
    words = [f'"{str(item)[:60]}"' if quote else str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return listed(words)


@dataclass(frozen=True)
class Remark:
    """Something about `count` rows of the file, of which `rows` lists the first."""

    text: str
    rows: list[int]
    count: int
    routine: bool = False  # a title, a blank row or a total: no data is lost
    key: str = ""  # with `value`, the answer that would mend it
    value: str = ""
    parts: list[str] = field(default_factory=list)  # for each row its sheet, where several were stacked
    role: str = ""  # the one role that it is about, if it is

    @property
    def where(self) -> str:
        parts = [*self.parts[:5], *[""] * 6]
        shown = ", ".join(
            f"{row} of {part}" if part and part != following else str(row)
            for row, part, following in zip(self.rows[:5], parts, parts[1:], strict=False)
        )
        more = f" and {self.count - 5:,} more" if self.count > 5 else ""
        return f"row{'s' if self.count > 1 else ''} {shown}{more}" if self.count else ""

    def __str__(self) -> str:
        place = f" ({self.where})" if self.count else ""
        mend = f" If so, use {flag(self.key, self.value)}." if self.key else ""
        return f"{self.text}{place}.{mend}"


@dataclass(frozen=True)
class Question:
    """A point that has several readings. `options` maps each answer to its words.

    With `assumed`, the evidence favoured that answer and the reader went on.
    """

    key: str
    text: str
    options: dict[str, str]
    assumed: str | None = None

    @property
    def flags(self) -> str:
        others = [flag(self.key, value) for value in self.options if value != self.assumed]
        most = 13 if self.assumed is None else 2
        return " or ".join(others[:most]) + (", and so on" if len(others) > most else "")

    def problem(self) -> Problem:
        return Problem(self.text, f"Answer with {self.flags}.")

    def __str__(self) -> str:
        return f"{self.text} Otherwise use {self.flags}." if self.assumed is not None else str(self.problem())


@dataclass
class Findings:
    """Collects remarks and questions as one file is read, and gives out the user's answers."""

    choices: Choices = field(default_factory=Choices)
    notes: list[str] = field(default_factory=list)
    set_aside: list[Remark] = field(default_factory=list)
    doubts: list[Remark] = field(default_factory=list)
    assumptions: list[Question] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)

    def new_part(self, name: str) -> int:
        """What to add to the rows of one of several stacked tables, so that no two rows share a number."""
        self.parts.append(name)
        return _PART * len(self.parts)

    def as_part(self, rows: np.ndarray, name: str, own: "Findings") -> np.ndarray:
        """The rows of a sheet that was read with its `own` findings, numbered to stand among others."""
        names = [f"{part} in {name}" for part in own.parts] or [name]
        offsets = [self.new_part(part) for part in names]
        return file_rows(rows) + np.array(offsets)[np.maximum(rows // _PART - 1, 0)]

    def row_name(self, row: int) -> str:
        """ "row 5", or "row 5 of Upper" among stacked sheets."""
        part, number = divmod(row, _PART)
        return f"row {number} of {self.parts[part - 1]}" if part else f"row {number}"

    def _remark(self, text: str, rows: np.ndarray, **fields: Any) -> Remark:
        first = rows[:ROWS_LISTED]
        parts = [["", *self.parts][part] for part in first // _PART] if first[-1] > _PART else []
        return Remark(text, file_rows(first).tolist(), len(rows), parts=parts, **fields)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def leave_out(self, rows: ArrayLike, reason: str, routine: bool = False) -> None:
        if len(distinct := np.unique(rows)):
            self.set_aside.append(self._remark(reason, distinct, routine=routine))

    def doubt(self, rows: ArrayLike, text: str, key: str = "", value: str = "") -> None:
        if len(distinct := np.unique(rows)):
            self.doubts.append(self._remark(text, distinct, key=key, value=value))

    @contextmanager
    def about(self, role: str) -> Iterator[None]:
        """Doubts raised within concern this role alone."""
        before = len(self.doubts)
        yield
        self.doubts[before:] = [replace(doubt, role=role) for doubt in self.doubts[before:]]

    def answer(self, key: str, options: Iterable[str]) -> str | None:
        """The user's answer to this question, if there is one."""
        given = self.choices.answers.get(key)
        if given is not None and given not in (allowed := list(options)):
            raise InputError(f'"{given}" does not answer {key}.', f"Use one of: {', '.join(allowed)}.")
        return given

    def ask(self, key: str, text: str, options: Mapping[str, str]) -> str:
        """The user's answer. Without one the question stays open, and the first option serves the preview."""
        if (given := self.answer(key, options)) is not None:
            return given
        self.pose(key, text, options)
        return next(iter(options))

    def pose(self, key: str, text: str, options: Mapping[str, str]) -> None:
        if all(question.key != key for question in self.questions):
            self.questions.append(Question(key, text, dict(options)))

    def assume(self, key: str, text: str, options: Mapping[str, str], assumed: str) -> str:
        """The user's answer, or else `assumed`, which is then reported with the way to change it."""
        if (given := self.answer(key, options)) is not None:
            return given
        if all(assumption.key != key for assumption in self.assumptions):
            self.assumptions.append(Question(key, text, dict(options), assumed))
        return assumed

    def extend(self, other: "Findings", prefix: str = "") -> None:
        self.notes += [prefix + note for note in other.notes]
        for mine, theirs in ((self.set_aside, other.set_aside), (self.doubts, other.doubts)):
            mine += [replace(remark, text=prefix + remark.text) for remark in theirs]
        for asked, further in ((self.assumptions, other.assumptions), (self.questions, other.questions)):
            asked += [question for question in further if question.key not in {one.key for one in asked}]
