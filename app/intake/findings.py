"""What the reader has to tell the user, and what it has to ask."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from app.intake.choices import Choices, flag
from engine.errors import InputError, Problem
from engine.study.booklet import listed

ROWS_LISTED = 200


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

    @property
    def where(self) -> str:
        shown = ", ".join(map(str, self.rows[:5]))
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

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def leave_out(self, rows: ArrayLike, reason: str, routine: bool = False) -> None:
        if len(distinct := np.unique(rows)):
            self.set_aside.append(Remark(reason, distinct[:ROWS_LISTED].tolist(), len(distinct), routine))

    def doubt(self, rows: ArrayLike, text: str, key: str = "", value: str = "") -> None:
        if len(distinct := np.unique(rows)):
            self.doubts.append(
                Remark(text, distinct[:ROWS_LISTED].tolist(), len(distinct), False, key, value)
            )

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
        self.assumptions += other.assumptions
        self.questions += other.questions
