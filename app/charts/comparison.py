"""Several runs side by side."""

from collections.abc import Mapping

import plotly.graph_objects as go

from app.charts.findings import Scope
from app.charts.theme import band, figure, plain
from app.charts.units import Units, shown, titled
from engine.decision import Results
from engine.study import METRICS

DASHES = ("dot", "solid", "dash", "dashdot", "longdash", "longdashdot")


def runs_chart(
    runs: Mapping[str, Results], regulation: str, colour: str, metric: str, scope: Scope, units: Units
) -> go.Figure:
    """One regulation in each run that has it. It keeps its colour, so the runs differ by their dashes."""
    about, traces = METRICS[metric], []
    factor = shown(about.unit, units).factor
    for place, (label, results) in enumerate(runs.items()):
        if regulation in results.regulations:
            series, name = results.series(metric, regulation, **scope.of(metric)), plain(label)
            if len(runs) == 2:
                traces += band(
                    series.year, series.q10 * factor, series.q90 * factor, name=name, colour=colour
                )
            line = {"color": colour, "width": 2.5, "dash": DASHES[place % len(DASHES)]}
            traces.append(
                {"x": series.year, "y": series.mean * factor, "name": name, "mode": "lines", "line": line}
            )
    title = titled(about.label, about.unit, units)
    return figure(
        traces,
        x="Years from now",
        y=title,
        showlegend=True,
        hovermode="x unified",
        yaxis={"rangemode": "tozero"},
    )
