"""Several runs side by side."""

from collections.abc import Mapping

import plotly.graph_objects as go

from app.charts.decision.parts import Table
from app.charts.findings import HEADLINE, WHOLE, Scope, amount, change_of, unit_of
from app.charts.theme import band, figure, plain
from app.charts.units import Units, shown, titled
from engine.decision import Results
from engine.study import METRICS
from engine.study.booklet import listed

DASHES = ("dot", "solid", "dash", "dashdot", "longdash", "longdashdot")


def runs_chart(
    runs: Mapping[str, Results], regulation: str, colour: str, metric: str, scope: Scope, units: Units
) -> go.Figure:
    """One regulation in each run. It keeps its colour, so the runs differ by their dashes."""
    about, traces = METRICS[metric], []
    factor = shown(about.unit, units).factor
    for place, (label, results) in enumerate(runs.items()):
        series, name = results.series(metric, regulation, **scope.of(metric)), plain(label)
        if len(runs) == 2:
            traces += band(series.year, series.q10 * factor, series.q90 * factor, name=name, colour=colour)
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


def runs_sentence(
    runs: Mapping[str, Results], regulation: str, metric: str, scope: Scope, units: Units
) -> str:
    unit, whose = unit_of(metric, units), f" for {scope.name}" * bool(scope.of(metric))
    amounts = [
        f"{amount(metric, value, units)} {unit}".strip() for value in _means(runs, regulation, metric, scope)
    ]
    each = listed([f"{figure} in {label}" for figure, label in zip(amounts, runs, strict=True)])
    return f"Under “{regulation}”, {METRICS[metric].label.lower()}{whose} would average {each}."


def runs_table(runs: Mapping[str, Results], regulation: str, scope: Scope, units: Units) -> Table:
    """The headline metrics in each run. With two runs, the change from the first too."""

    def row(metric: str) -> list[str]:
        label, unit, values = (
            METRICS[metric].label,
            unit_of(metric, units),
            _means(runs, regulation, metric, scope),
        )
        cells = [f"{label} ({unit})" if unit else label, *(amount(metric, value, units) for value in values)]
        if len(values) != 2:
            return cells
        first, second = values
        return [
            *cells,
            change_of(metric, first, None if first is None or second is None else second - first, units),
        ]

    head = [f"Average year, {scope.name or 'whole fishery'}", *runs, *["Change"] * (len(runs) == 2)]
    return Table("Results", head, [row(metric) for metric in HEADLINE if scope == WHOLE or scope.of(metric)])


def _means(runs: Mapping[str, Results], regulation: str, metric: str, scope: Scope) -> list[float | None]:
    return [results.figure(metric, regulation, **scope.of(metric)).value for results in runs.values()]
