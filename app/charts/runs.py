"""Charts of a run or a preview. Each takes the regulations to draw with their colours, `current` first."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from app.charts.findings import WHOLE, Scope, amount
from app.charts.theme import MUTED, TEMPLATE, band, figure, plain, translucent
from app.charts.units import BOOKLET_MM, Units, shown, titled
from engine.decision import Results
from engine.projection import CAUSES_OF_DEATH
from engine.study import CURRENT, EXPECTED, METRICS

Colours = Mapping[str, str]
MOST_BANDS = 3


def fan_chart(results: Results, colours: Colours, metric: str, **choices: Any) -> go.Figure:
    """`fan_data` as a figure."""
    return go.Figure(fan_data(results, colours, metric, **choices))


def fan_data(
    results: Results,
    colours: Colours,
    metric: str,
    *,
    hypothesis: str = EXPECTED,
    scopes: Sequence[Scope] = (WHOLE,),
    across: int = 3,
    units: Units = "metric",
) -> dict[str, Any]:
    """The mean by year, in the range of the middle 80% of futures. Several scopes get a panel each.

    It is plain data, because Plotly takes longer to check a figure than a preview takes to run.
    """
    about = METRICS[metric]
    factor, traces = shown(about.unit, units).factor, []
    for panel, scope in enumerate(scopes):
        axes = {"xaxis": f"x{_suffix(panel)}", "yaxis": f"y{_suffix(panel)}"}
        bands, lines = [], []
        for regulation, colour in colours.items():
            series = results.series(metric, regulation, hypothesis, **scope.of(metric))
            name = plain(regulation)
            column = f"{plain(scope.name)}: {name}" if len(scopes) > 1 else name
            year = series.year.tolist()
            low, mean, high = ((values * factor).tolist() for values in (series.q10, series.mean, series.q90))
            if len(colours) <= MOST_BANDS:
                edges = band(year, low, high, name=column, colour=colour)
                bands += [edge | {"legendgroup": name} for edge in edges]
            line = {
                "type": "scatter",
                "x": year,
                "y": mean,
                "mode": "lines",
                "line": _stroke(regulation, colour),
            }
            lines.append(line | {"name": name, "meta": column, "legendgroup": name, "showlegend": panel == 0})
        traces += [trace | axes for trace in bands + lines]
    years = {"dtick": 1} if results.years < 8 else {}
    if len(scopes) > 1:
        frame = _panels(scopes, across, shown(about.unit, units).unit, years)
    else:
        frame = {
            "xaxis": years | {"title": {"text": "Years from now"}},
            "yaxis": {"rangemode": "tozero", "title": {"text": titled(about.label, about.unit, units)}},
            "showlegend": True,
        }
    return {"data": traces, "layout": {"template": TEMPLATE, "hovermode": "x unified", **frame}}


def mark_level(fan: dict[str, Any], level: float, panels: int) -> None:
    """Draws a dashed line across each panel of a fan's data."""
    line = {"color": MUTED, "dash": "dash", "width": 1}
    across = {"type": "line", "x0": 0, "x1": 1, "y0": level, "y1": level, "line": line}
    fan["layout"]["shapes"] = [
        across | {"xref": f"x{at} domain", "yref": f"y{at}"} for at in map(_suffix, range(panels))
    ]


def length_chart(
    results: Results,
    colours: Colours,
    *,
    hypothesis: str = EXPECTED,
    population: str | None = None,
    units: Units = "metric",
) -> go.Figure:
    """The fish caught in the last year as lines, and those legally kept as bars."""
    edges = results.length_edges_mm * shown(BOOKLET_MM, units).factor
    middles, traces = (edges[:-1] + edges[1:]) / 2, []
    for regulation, colour in colours.items():
        caught, kept = results.catch_lengths(regulation, hypothesis, population=population)
        line = {"mode": "lines", "line": _stroke(regulation, colour) | {"shape": "hvh"}}
        traces.append({"x": middles, "y": caught, "name": f"{plain(regulation)}: caught", **line})
        bars = {"type": "bar", "marker": {"color": translucent(colour, 0.45), "line": {"width": 0}}}
        traces.append({"x": middles, "y": kept, "name": f"{plain(regulation)}: kept", **bars})
    length = titled("Length", BOOKLET_MM, units)
    return figure(traces, x=length, y="Fish a year", barmode="overlay", bargap=0, hovermode="x unified")


def deaths_chart(
    results: Results, colours: Colours, *, hypothesis: str = EXPECTED, scope: Scope = WHOLE
) -> go.Figure:
    """Deaths by the hand of people. Natural deaths would dwarf them, so they are left to a table."""
    dead = {name: results.deaths(name, hypothesis, **scope.of("adults")) for name in colours}
    causes = [cause for cause in CAUSES_OF_DEATH if cause != "natural"]
    causes = [cause for cause in causes if any(fish[cause] > 0 for fish in dead.values())] or causes
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(name),
            "y": [CAUSES_OF_DEATH[cause] for cause in causes],
            "x": [fish[cause] for cause in causes],
            "marker": {"color": colours[name], "line": {"width": 0}},
            "text": [amount("adults", fish[cause]).replace("<", "&lt;") for cause in causes],
            "textposition": "outside",
            "cliponaxis": False,
        }
        for name, fish in dead.items()
    ]
    axes: dict[str, Any] = {
        "xaxis": {"showgrid": True, "rangemode": "tozero"},
        "yaxis": {"autorange": "reversed", "showgrid": False},
    }
    return figure(traces, x="Fish a year", showlegend=True, margin={"r": 40}, **axes)


def trade_off_chart(
    results: Results,
    colours: Colours,
    fish: str = "adults",
    anglers: str = "satisfaction",
    *,
    hypothesis: str = EXPECTED,
    scope: Scope = WHOLE,
    units: Units = "metric",
) -> go.Figure:
    """A metric of the fish against one of the angling, with the middle 80% of futures as whiskers."""
    traces = []
    for place, (regulation, colour) in enumerate(colours.items()):
        point: dict[str, Any] = {"name": plain(regulation), "mode": "markers"}
        for axis, metric in (("x", anglers), ("y", fish)):
            found = results.figure(metric, regulation, hypothesis, **scope.of(metric))
            factor = shown(METRICS[metric].unit, units).factor
            point[axis] = [None if found.value is None else found.value * factor]
            if METRICS[metric].yearly and found.value is not None and None not in (found.q10, found.q90):
                above, below = (found.q90 or 0) - found.value, found.value - (found.q10 or 0)
                whisker = {"array": [above * factor], "arrayminus": [below * factor]}
                point[f"error_{axis}"] = whisker | {"color": translucent(colour, 0.45), "width": 0}
        traces.append(point | {"marker": {"color": colour, "size": 14, "symbol": place % 8}})
    x, y = (titled(METRICS[metric].label, METRICS[metric].unit, units) for metric in (anglers, fish))
    return figure(traces, x=x, y=y, showlegend=True, xaxis={"showgrid": True})


def _stroke(regulation: str, colour: str) -> dict[str, Any]:
    return (
        {"color": colour, "width": 2, "dash": "dot"}
        if regulation == CURRENT
        else {"color": colour, "width": 2.5}
    )


def _suffix(panel: int) -> str:
    return str(panel + 1) if panel else ""


def _panels(scopes: Sequence[Scope], across: int, unit: str, years: dict[str, int]) -> dict[str, Any]:
    rows = math.ceil(len(scopes) / across)
    layout: dict[str, Any] = {
        "grid": {"rows": rows, "columns": across, "pattern": "independent", "ygap": 0.32, "xgap": 0.2},
        "annotations": [],
        "legend": {"y": 1, "yref": "container", "yanchor": "top"},
        "margin": {"t": 52},
    }
    for panel, scope in enumerate(scopes):
        at, lowest = _suffix(panel), panel >= len(scopes) - across
        layout[f"xaxis{at}"] = years | {"title": {"text": "Years from now" if lowest else ""}}
        layout[f"yaxis{at}"] = {
            "rangemode": "tozero",
            "title": {"text": "" if panel % across else unit},
        }
        corner = {"xref": f"x{at} domain", "yref": f"y{at} domain", "x": 0, "y": 1, "yanchor": "bottom"}
        words = f"Area {scope.name}" if scope.split == "area" and len(scope.name) <= 2 else scope.name
        layout["annotations"].append(
            corner | {"text": plain(words), "showarrow": False, "font": {"color": MUTED}}
        )
    return layout
