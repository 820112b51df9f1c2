"""The one result type of every method."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import BaseModel

from engine.estimators.charts import Chart
from engine.estimators.plain import Cells, Grid, Labels, Number
from engine.estimators.wording import column_words, rounded

if TYPE_CHECKING:
    import pandas as pd

DRAWS = 1000


class Value(BaseModel):
    """One estimated quantity with its standard error and 95% interval. None means "not determined".

    `at` tells apart the values of one parameter within a fit, such as {"age": 3} or {"from": "A", "to": "B"}.
    `draws` are joint: the same position in every value of a fit belongs to the same draw.
    """

    parameter: str
    label: str = ""
    unit: str = ""
    value: Number = None
    se: Number = None
    lower: Number = None
    upper: Number = None
    at: Labels = {}
    draws: Cells = []

    @classmethod
    def from_draws(cls, parameter: str, draws: Any, **fields: Any) -> Value:
        """Median, standard deviation and central interval of the draws; `fields` may replace any of them."""
        draws = np.asarray(draws, dtype=float)
        lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975])
        summary = {"value": median, "se": draws.std(ddof=1), "lower": lower, "upper": upper, "draws": draws}
        return cls(parameter=parameter, **{**summary, **fields})


class Table(BaseModel):
    """A further table of results, such as an age-length key or a model comparison."""

    title: str
    columns: list[str]
    rows: Grid
    note: str = ""

    @classmethod
    def of(cls, title: str, frame: pd.DataFrame, note: str = "") -> Table:
        columns = [str(column) for column in frame.columns]
        return cls(title=title, columns=columns, rows=frame.itertuples(index=False), note=note)


class Convergence(BaseModel):
    """Whether a fit can be trusted to have found its answer, and why, in plain words."""

    converged: bool
    verdict: str
    r_hat: Number = None
    effective_draws: Number = None
    divergences: int | None = None


class Fit(BaseModel):
    """A method's result on one group. The runner fills in `group` and `failure`.

    `warnings` holds only what is wrong with this data. `details` is JSON that the method's own `Use` needs.
    """

    values: list[Value] = []
    sentence: str = ""
    warnings: list[str] = []
    charts: list[Chart] = []
    tables: list[Table] = []
    convergence: Convergence | None = None
    details: dict[str, Any] = {}
    group: Labels = {}
    failure: str = ""

    @property
    def name(self) -> str:
        return group_name(self.group)

    def get(self, parameter: str, **at: Any) -> Value | None:
        """The first value of this parameter whose `at` includes the given labels."""
        found = (v for v in self.values if v.parameter == parameter and at.items() <= v.at.items())
        return next(found, None)

    def __getitem__(self, parameter: str) -> Value:
        value = self.get(parameter)
        if value is None:
            raise KeyError(parameter)
        return value


class SetAside(BaseModel):
    """Rows that a method could not use. `examples` are the first few, as numbered in the file."""

    reason: str
    rows: int
    examples: Cells = []

    def __str__(self) -> str:
        return f"{self.rows:,} {'row was' if self.rows == 1 else 'rows were'} set aside: {self.reason}."


class Estimate(BaseModel):
    """One method's result on a survey: a fit for each group."""

    method: str
    options: dict[str, Any]
    by: list[str]
    fits: list[Fit]
    set_aside: list[SetAside] = []
    survey_warnings: list[str] = []

    @property
    def sentence(self) -> str:
        if len(self.fits) == 1:
            return self.fits[0].sentence
        firsts = [fit.values[0] for fit in self.fits if fit.values and fit.values[0].value is not None]
        grouping = ", ".join(column.replace("_", " ") for column in self.by)
        sentence = f"{len(firsts):,} of {len(self.fits):,} groups (by {grouping}) gave an estimate."
        if len(firsts) < 2 or any(value.at for value in firsts):
            return sentence
        least, most = (rounded(end(value.value for value in firsts)) for end in (min, max))
        return f"{sentence} {firsts[0].label} runs from {least} to {most} {firsts[0].unit}".strip() + "."

    @property
    def warnings(self) -> list[str]:
        """Everything wrong with this data, each group's warnings under its name."""
        found = [*self.survey_warnings, *map(str, self.set_aside)]
        for fit in self.fits:
            unsettled = [fit.convergence.verdict] if fit.convergence and not fit.convergence.converged else []
            for warning in dict.fromkeys([*fit.warnings, *unsettled]):
                found.append(f"{fit.name}: {warning}" if fit.group else warning)
        return found

    def to_json(self) -> dict[str, Any]:
        """The public form, as `headwater estimate --json` prints it."""
        fields = {"parameter", "value", "se", "lower", "upper"}
        estimates = [
            {"group": {**fit.group, **value.at}, **value.model_dump(include=fields)}
            for fit in self.fits
            for value in fit.values
        ]
        return {"estimates": estimates, "warnings": self.warnings}


def group_name(group: dict[str, Any]) -> str:
    """A group in words: "site A, 2024-08-27, Brook Trout"."""
    self_evident = ("species", "date", "year", "size_class", "length_class", "term", "of")

    def named(column: str, label: Any) -> str:
        if label is None:
            return f"no {column_words(column)}"
        return str(label) if column in self_evident else f"{column_words(column)} {label}"

    return ", ".join(named(column, label) for column, label in group.items())
