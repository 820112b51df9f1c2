"""What the accounts of all the tools are made of."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from textwrap import wrap
from typing import Any

from app.charts.numbers import MISSING, number
from app.charts.theme import plain
from app.charts.units import Units, shown, titled
from engine.decision.trials import Mean
from engine.study import METRICS, Objective, Regulation, Rule, Study, describe_regulation

ERRORS = "± is the simulation's own error: how far a figure could move with other random numbers."
_SHADES = ("#12807f", "#8fd0cb", "#7b8794", "#b9c4c2")
_HATCHES = ("", "", "/", ".", "x")
# The axes of a chart of level bars, the first on top.
SIDEWAYS: dict[str, Any] = {
    "xaxis": {"showgrid": True},
    "yaxis": {"autorange": "reversed", "showgrid": False, "type": "category"},
}


@dataclass(frozen=True)
class View:
    """The study and options that a tool ran on, and how the reader wants to see its result."""

    study: Study
    options: Any = None
    units: Units = "metric"
    focus: tuple[str | None, str | None] = (None, None)  # Objectives, for a chart with room for two.

    def words(self, rules: Sequence[Rule]) -> str:
        return describe_regulation(
            Regulation(name="shown", rules=list(rules)), self.study.fishery, self.units
        )


@dataclass(frozen=True)
class Table:
    title: str
    head: list[str]
    rows: list[list[str]]
    proposals: Sequence[int] = ()  # For each row, its position among the result's `proposals`.
    about: str = ""  # What must be known to read it.


@dataclass(frozen=True)
class Told:
    sentence: str
    tables: list[Table]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Chart:
    title: str
    figure: Any
    caption: str = ""
    height: int = 340


class Reading:
    """An objective's values as a reader sees them."""

    def __init__(self, objective: Objective, units: Units) -> None:
        unit = METRICS[objective.metric].unit
        self.name, self.title = objective.name, titled(objective.name, unit, units)
        self.unit, self.factor = shown(unit, units).unit, shown(unit, units).factor
        self.sign = 1 if objective.direction == "maximize" else -1
        self.change_unit = "points" if self.unit == "%" else self.unit

    def scaled(self, value: float | None) -> float | None:
        return None if value is None else value * self.factor

    def value(self, value: float | None, digits: int = 3) -> str:
        """Rounding noise, and the trace of a stock that has died out, read as 0."""
        return MISSING if value is None else number(round(value * self.factor, 6), digits)

    def amount(self, value: float | None) -> str:
        if value is not None and self.unit == "fish":
            value = round(value, 1)  # What is left of a vanished stock reads as none.
        text = self.value(value, 2 if self.unit == "%" and abs(value or 0) < 0.1 else 3)
        return text if value is None else f"{text}%" if self.unit == "%" else f"{text} {self.unit}"

    def mean(self, mean: Mean) -> str:
        """A share has one decimal, which shows how near a threshold it is, and is never rounded to 0."""
        if self.unit != "%" or mean.value is None:
            return with_error(self.value(mean.value), self.value(mean.se, 1))
        if 1e-9 < mean.value < 5e-4:
            return "<0.1"
        return with_error(self.value(round(mean.value, 3), 4), self.value(mean.se, 1))

    def change(self, mean: Mean, base: float | None = None) -> str:
        """With its sign. One that would not show in the base's own figure is left at that."""
        if 0 < abs(mean.value or 0) < 2e-4 * abs(base or 0):
            return "0"
        text = self.value(mean.value, 2)
        return with_error(f"+{text}" if text[0].isdigit() and text != "0" else text, self.value(mean.se, 1))


def wrapped(text: str, width: int = 22) -> str:
    """Users' text as a label of several lines."""
    return "<br>".join(map(plain, wrap(text, width, break_on_hyphens=False)))


def most_lines(labels: Sequence[str]) -> int:
    return max(label.count("<br>") + 1 for label in labels)


def shaded(place: int) -> dict[str, Any]:
    """A bar's marker. What is not a regulation takes shades and hatches, since colours stand for those."""
    hatch = {"shape": _HATCHES[place % len(_HATCHES)], "fillmode": "overlay"}
    return {"color": _SHADES[place % len(_SHADES)], "pattern": hatch, "line": {"width": 0}}


def with_error(value: str, error: str) -> str:
    return value if error in ("0", MISSING) or value == MISSING else f"{value} ± {error}"


def is_clear(change: Mean, base: float | None) -> bool:
    """Whether a change stands out from the simulation's noise, and from rounding."""
    return abs(change.value or 0) > max(2 * (change.se or 0), 1e-5 * abs(base or 0), 1e-8)


def lowered(words: str) -> str:
    """For the middle of a sentence. An abbreviation keeps its capitals."""
    return words[:1].lower() + words[1:] if words[1:2].islower() else words


def threshold_words(objective: Objective, units: Units) -> str:
    bound = "at least" if objective.direction == "maximize" else "at most"
    everyone = " for every population" * objective.every_population
    return (
        f"{lowered(objective.name)} {bound} {Reading(objective, units).amount(objective.threshold)}{everyone}"
    )
