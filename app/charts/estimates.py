"""One parameter across the groups of an estimate."""

import plotly.graph_objects as go

from app.charts import theme
from app.charts.units import Units, shown
from engine.estimators.result import Estimate, Value, group_name

MOST_NAMED = 40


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


def overview(result: Estimate, units: Units) -> tuple[go.Figure, int] | None:
    """The groups' estimates side by side with their intervals, and the height that they need."""
    rows = [row for row in headline(result) if row[2].value is not None and not row[2].at]
    if not 1 < len(rows) <= MOST_NAMED:
        return None
    display, values = shown(rows[0][2].unit, units), [value for _, _, value in rows]
    names = [theme.plain(name) for _, name, _ in rows]
    middle = [value.value * display.factor for value in values]
    reach = {
        "array": [0 if v.upper is None else (v.upper - v.value) * display.factor for v in values],
        "arrayminus": [0 if v.lower is None else (v.value - v.lower) * display.factor for v in values],
    }
    title = theme.plain(f"{values[0].label} ({display.unit})" if display.unit else values[0].label)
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
