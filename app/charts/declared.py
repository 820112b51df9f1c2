"""Draws any chart that an estimator or a model has declared as plain data."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from app.charts import theme
from app.charts.theme import plain
from engine.estimators.charts import Band, Bars, Chart, Flows, HeatMap, Histogram, Layer, Line, Points

Trace = dict[str, Any]
_CROWDED = 150  # Points, beyond which each is drawn small and faint.


def _plain(cells: Sequence[Any]) -> list[Any]:
    return [plain(cell) if isinstance(cell, str) else cell for cell in cells]


def figure(chart: Chart) -> go.Figure:
    """For another reader's units, pass the chart through `chart_in` first."""
    names = list(dict.fromkeys(layer.name for layer in chart.layers if not isinstance(layer, HeatMap)))
    over_map = any(isinstance(layer, HeatMap) for layer in chart.layers)
    traces, listed = [], set()
    for layer in chart.layers:
        colour = theme.PALETTE[names.index(layer.name) % len(theme.PALETTE)] if layer.name in names else ""
        drawn = _traces(layer, theme.INK if over_map else colour)
        if over_map and isinstance(layer, Points):  # The rim shows on any cell, and in a dark legend.
            drawn[0]["marker"] |= {"size": 11, "opacity": 1, "line": {"color": "#fff", "width": 1.5}}
        if isinstance(layer, Points | Line | Bars | Histogram):
            entry = bool(layer.name) and layer.name not in listed and (len(names) > 1 or over_map)
            drawn[0] |= {
                "name": plain(layer.name) or plain(chart.y),
                "legendgroup": plain(layer.name),
                "showlegend": entry,
            }
            listed.add(layer.name)
        traces += drawn
    overlaid = any(isinstance(layer, Histogram) for layer in chart.layers)
    drawing = theme.figure(
        traces,
        x=plain(chart.x),
        y=plain(chart.y),
        showlegend=True,
        barmode="stack" if chart.stacked else "overlay" if overlaid else "group",
    )
    drawing.update_xaxes(_axis_layout(chart.layers, "x", chart.log_x))
    return drawing.update_yaxes(_axis_layout(chart.layers, "y", chart.log_y))


def legend_entries(chart: Chart) -> int:
    names = {name for layer in chart.layers for name in getattr(layer, "categories", None) or [layer.name]}
    return len(names) if len(names) > 1 else 0


def _axis_layout(layers: Sequence[Layer], axis: str, log: bool) -> dict[str, Any]:
    cells = [cell for layer in layers for cell in getattr(layer, axis, ()) if cell is not None]
    if log:
        return {"type": "log", "tickformat": ",.3~r"}  # Or 200 and 500 would be marked 2 and 5.
    if any(isinstance(cell, str) and not re.match(r"\d{4}-\d\d-\d\d", cell) for cell in cells):
        return {"type": "category"}  # Or labels such as "1", "2" would be read as numbers.
    if not cells or isinstance(cells[0], str):
        return {"hoverformat": ""} if cells else {}
    layout: dict[str, Any] = {}
    if axis == "x" and all(1800 <= cell <= 2200 for cell in cells):
        layout |= {"separatethousands": False, "hoverformat": "d"}
    if all(cell == int(cell) for cell in cells) and 0 < max(cells) - min(cells) <= 6 and axis == "x":
        layout["dtick"] = 1
    return layout


def _traces(layer: Layer, colour: str) -> list[Trace]:
    match layer:
        case Points():
            crowded = len(layer.x) > _CROWDED
            marker = {"color": colour, "size": 4 if crowded else 8, "opacity": 0.45 if crowded else 0.85}
            marker["symbol"] = "circle-open" if layer.hollow else "circle"
            points = {
                "type": "scatter",
                "mode": "markers",
                "x": _plain(layer.x),
                "y": _plain(layer.y),
                "marker": marker,
            }
            texts = [plain(text) for text in layer.text] or None
            return [points | {"text": texts} | _error_bars(layer, theme.translucent(colour, 0.5))]
        case Line():
            line = {"color": colour, "width": 2, "dash": "dash" if layer.dashed else "solid"}
            return [
                {"type": "scatter", "mode": "lines", "x": _plain(layer.x), "y": _plain(layer.y), "line": line}
            ]
        case Band():
            return theme.band(
                _plain(layer.x),
                _plain(layer.lower),
                _plain(layer.upper),
                name=plain(layer.name),
                colour=colour,
            )
        case Bars():
            bars = {
                "type": "bar",
                "x": _plain(layer.x),
                "y": _plain(layer.y),
                "marker": {"color": colour, "opacity": 0.8},
            }
            return [bars | _error_bars(layer, theme.MUTED)]
        case Histogram():
            edges = np.array(_plain(layer.edges), dtype=float)
            bins = {"x": ((edges[1:] + edges[:-1]) / 2).tolist(), "width": np.diff(edges).tolist()}
            return [
                {"type": "bar", "y": _plain(layer.heights), "marker": {"color": colour, "opacity": 0.55}}
                | bins
            ]
        case HeatMap():
            return _heat_map(layer)
        case Flows():
            return [_flows(layer)]


def _error_bars(layer: Points | Bars, colour: str) -> Trace:
    if not (layer.lower and layer.upper):
        return {}
    middle, lower, upper = (
        np.array(_plain(cells), dtype=float) for cells in (layer.y, layer.lower, layer.upper)
    )
    reach = {
        "array": np.nan_to_num(upper - middle).tolist(),
        "arrayminus": np.nan_to_num(middle - lower).tolist(),
    }
    return {
        "error_y": reach | {"type": "data", "symmetric": False, "color": colour, "thickness": 1.2, "width": 0}
    }


def _heat_map(layer: HeatMap) -> list[Trace]:
    cells: Trace = {
        "type": "heatmap",
        "x": _plain(layer.x),
        "y": _plain(layer.y),
        "z": layer.z,
        "name": plain(layer.name),
    }
    if not layer.categories:
        bar = {"title": {"text": plain(layer.name), "side": "right"}, "thickness": 12}
        return [cells | {"colorscale": theme.SEQUENTIAL, "colorbar": bar, "hoverongaps": False}]
    names, count = [plain(name) for name in layer.categories], len(layer.categories)
    colours = [theme.PALETTE[index % len(theme.PALETTE)] for index in range(count)]
    cells |= {
        "colorscale": [[(index + edge) / count, colours[index]] for index in range(count) for edge in (0, 1)],
        "zmin": -0.5,
        "zmax": count - 0.5,
        "showscale": False,
        "text": [["" if index is None else names[int(index)] for index in row] for row in layer.z],
        "hovertemplate": "%{x}, %{y}: %{text}<extra></extra>",
    }
    key = {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "showlegend": True}
    marks = [{"color": colour, "symbol": "square", "size": 12} for colour in colours]
    occurring = sorted({int(index) for row in layer.z for index in row if index is not None})
    return [cells, *(key | {"name": names[index], "marker": marks[index]} for index in occurring)]


def _flows(layer: Flows) -> Trace:
    """Places stand once on the left and once on the right, so that staying put is a flow too."""
    places = list(dict.fromkeys([*layer.source, *layer.target]))
    colours = [theme.PALETTE[index % len(theme.PALETTE)] for index in range(len(places))]
    sources = [places.index(place) for place in layer.source]
    link = {
        "source": sources,
        "target": [len(places) + places.index(place) for place in layer.target],
        "value": layer.amount,
        "color": [theme.translucent(colours[source], 0.35) for source in sources],
    }
    node = {"label": [plain(place) for place in places] * 2, "color": colours * 2, "line": {"width": 0}}
    return {"type": "sankey", "name": plain(layer.name), "node": node, "link": link, "valueformat": ",.3~r"}
