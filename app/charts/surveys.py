"""The first look at a survey."""

from typing import Any

import plotly.graph_objects as go

from app.charts.sentences import title_in
from app.charts.theme import figure, plain
from app.charts.units import Units

_TRACES: dict[str, dict[str, Any]] = {
    "bars": {"type": "bar", "marker": {"line": {"width": 0}}},
    "lines": {"type": "scatter", "mode": "lines+markers"},
    "points": {"type": "scatter", "mode": "markers", "marker": {"size": 6, "opacity": 0.7}},
}


def overview_figure(plot: dict[str, Any], units: Units = "metric") -> go.Figure:
    """`plot` is one of the `plots` of a survey's preview."""
    (x_title, x_factor), (y_title, y_factor) = title_in(plot["x"], units), title_in(plot["y"], units)
    traces = [
        {
            **_TRACES[plot["mark"]],
            "name": plain(series["name"]),
            "x": [plain(x) if isinstance(x, str) else x * x_factor for x in series["x"]],
            "y": [y * y_factor for y in series["y"]],
        }
        for series in plot["series"]
    ]
    drawn = figure(traces, x=x_title, y=y_title, barmode="stack", bargap=0.08, showlegend=len(traces) > 1)
    drawn.update_layout(legend_traceorder="normal")
    if plot["x"] in ("Pass", "Year", "Occasion", "Age (years)"):
        steps = len({x for series in plot["series"] for x in series["x"]})
        drawn.update_xaxes(separatethousands=False, hoverformat="~f", dtick=1 if steps <= 12 else None)
    elif plot["x"] in ("Site", "Species"):
        drawn.update_xaxes(type="category")
    elif plot["x"] == "Date":
        drawn.update_xaxes(hoverformat="%Y-%m-%d")
    return drawn
