"""The first look at a survey."""

from typing import Any

import plotly.graph_objects as go

from app.charts.theme import figure, plain

_TRACES: dict[str, dict[str, Any]] = {
    "bars": {"type": "bar", "marker": {"line": {"width": 0}}},
    "lines": {"type": "scatter", "mode": "lines+markers"},
    "points": {"type": "scatter", "mode": "markers", "marker": {"size": 6, "opacity": 0.7}},
}


def overview_figure(plot: dict[str, Any]) -> go.Figure:
    """`plot` is one of the `plots` of a survey's preview."""
    traces = [
        _TRACES[plot["mark"]]
        | {
            "name": plain(series["name"]),
            "x": [plain(x) if isinstance(x, str) else x for x in series["x"]],
            "y": series["y"],
        }
        for series in plot["series"]
    ]
    drawn = figure(traces, x=plot["x"], y=plot["y"], barmode="stack", bargap=0.08, showlegend=len(traces) > 1)
    drawn.update_layout(legend_traceorder="normal")
    if plot["x"] in ("Pass", "Year", "Occasion", "Age (years)"):
        steps = len({x for series in plot["series"] for x in series["x"]})
        drawn.update_xaxes(separatethousands=False, hoverformat="~f", dtick=1 if steps <= 12 else None)
    elif plot["x"] in ("Site", "Species"):
        drawn.update_xaxes(type="category")
    elif plot["x"] == "Date":
        drawn.update_xaxes(hoverformat="%Y-%m-%d")
    return drawn
