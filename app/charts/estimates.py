"""An estimate in figures, rows and a chart. Its values are already in the reader's units."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from app.charts import theme
from app.charts.numbers import MISSING, change
from app.charts.sentences import in_units
from app.charts.units import Units, quantity
from engine.estimators import find_method
from engine.estimators.before_and_after import Change, Outcome
from engine.estimators.result import Estimate, Value, group_name
from engine.estimators.wording import rounded
from engine.study.fields import extras

MOST_NAMED = 40


def signed(number: float | None) -> str:
    return MISSING if number is None else rounded(number).replace("-", "−", number < 0)


def figures(value: Value) -> tuple[str, str]:
    """A value and its interval."""
    lower, upper = signed(value.lower), signed(value.upper)
    if value.lower is None:
        interval = MISSING if value.upper is None else f"at most {upper}"
    else:
        interval = f"{lower} to {'no limit' if value.upper is None else upper}"
    return signed(value.value), interval


def value_title(value: Value) -> str:
    return f"{value.label} ({value.unit})" if value.unit else value.label


def option_rows(result: Estimate, units: Units) -> list[list[str]]:
    def worded(value: Any, unit: str) -> str:
        if isinstance(value, list):
            return ", ".join(worded(one, unit) for one in value)
        if isinstance(value, bool):
            return "Yes" if value else "No"
        return quantity(value, unit, units, 6) if unit and not isinstance(value, str) else str(value)

    return [
        [field.title or name, worded(value, extras(field).get("unit", ""))]
        for name, field in find_method(result.method).options.model_fields.items()
        if (value := result.options.get(name)) not in (None, "", [])
    ]


def change_rows(changes: Sequence[Change], units: Units) -> list[list[str]]:
    return [[one.label, in_units(one.before, units), in_units(one.after, units)] for one in changes]


def outcome_rows(outcomes: Sequence[Outcome], units: Units) -> list[list[str]]:
    several = len({one.population for one in outcomes}) > 1
    return [
        [
            f"{one.label}, {one.population}" if several else one.label,
            quantity(one.before, one.unit, units),
            quantity(one.after, one.unit, units),
            change(one.after / one.before - 1 if one.before else None),
        ]
        for one in outcomes
    ]


def short_names(result: Estimate) -> list[str]:
    """Each group without the labels that all share, or its date where all are of one year."""
    groups, columns = [fit.group for fit in result.fits], list(result.by)
    for spare in result.by:
        rest = [column for column in columns if column != spare]
        alone = (
            len({str(group.get(spare))[:4] if spare == "date" else group.get(spare) for group in groups}) == 1
        )
        if rest and alone and len({tuple(map(group.get, rest)) for group in groups}) == len(groups):
            columns = rest
    return [group_name({column: group.get(column) for column in columns}) for group in groups]


def headline(result: Estimate) -> list[tuple[int, str, Value]]:
    """Each group's position, short name and first value."""
    named = enumerate(zip(short_names(result), result.fits, strict=True))
    return [(place, name, fit.values[0]) for place, (name, fit) in named if fit.values]


def overview(result: Estimate) -> tuple[go.Figure, int] | None:
    """The groups' estimates side by side with their intervals, and the height that they need."""
    rows = [row for row in headline(result) if row[2].value is not None and not row[2].at]
    if not 1 < len(rows) <= MOST_NAMED:
        return None
    values = [value for _, _, value in rows]
    names = [theme.plain(name) for _, name, _ in rows]
    middle = [value.value for value in values]
    reach = {
        "array": [0 if v.upper is None else v.upper - v.value for v in values],
        "arrayminus": [0 if v.lower is None else v.value - v.lower for v in values],
    }
    title = theme.plain(value_title(values[0]))
    points = {
        "type": "scatter",
        "mode": "markers",
        "name": title,
        "x": middle,
        "y": names,
        "marker": {
            "size": 9,
            "symbol": ["triangle-right-open" if v.upper is None else "circle" for v in values],
        },
        "error_x": reach | {"type": "data", "symmetric": False, "thickness": 1.5, "width": 0},
    }
    drawing = theme.figure([points], x=title, yaxis={"type": "category", "autorange": "reversed"})
    return drawing.update_xaxes(showgrid=True), 80 + 24 * len(rows)
