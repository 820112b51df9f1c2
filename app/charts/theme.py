"""One look for every chart. Figures are drawn for white paper; the page's CSS recolours them in the dark."""

import html
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from engine.study import Study

INK = "#1c2b2d"
MUTED = "#566568"
GRID = "#e6e8e4"
ACCENT = "#14898a"
CURRENT = "#7b8794"
WARNING = "#c2571a"
# After Okabe and Ito: distinct under the common kinds of colour blindness, on light and on dark.
PALETTE = ("#1a80c4", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#7b61c9", "#56b4e9", "#999933")
COLOUR_NAMES = ("Blue", "Red", "Green", "Pink", "Orange", "Violet", "Sky blue", "Olive")
SEQUENTIAL = "Viridis"
FONT = "Inter, system-ui, Arial, sans-serif"

_AXIS = {
    "gridcolor": GRID,
    "linecolor": GRID,
    "zerolinecolor": GRID,
    "automargin": True,
    "ticklabelstandoff": 4,
    "separatethousands": True,
    "exponentformat": "none",
    "hoverformat": ",.3~r",
    "tickfont": {"color": MUTED},
    "title": {"standoff": 10, "font": {"size": 12, "color": MUTED}},
}
TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 12, "color": INK},
        "colorway": PALETTE,
        "colorscale": {"sequential": SEQUENTIAL},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 8, "r": 12, "t": 12, "b": 8},
        "xaxis": _AXIS | {"showgrid": False, "showline": True, "hoverformat": ",.4~r"},
        "yaxis": _AXIS,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"font": {"family": FONT}, "namelength": -1},
        "dragmode": False,
    }
}


def figure(traces: Sequence[Any] = (), *, x: str = "", y: str = "", **layout: Any) -> go.Figure:
    """A figure in the house style, with its axis titles. `layout` takes any of Plotly's layout settings."""
    drawn = go.Figure(list(traces), {"template": TEMPLATE, "xaxis_title_text": x, "yaxis_title_text": y})
    return drawn.update_layout(layout) if layout else drawn


def plain(text: object) -> str:
    """Users' text as a Plotly label, where tags, `%{...}` and `$...$` would otherwise be read as markup."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def regulation_colour(number: int) -> str:
    return PALETTE[(number - 1) % len(PALETTE)] if number else CURRENT


def regulation_colours(study: Study) -> dict[str, str]:
    """Each regulation's colour, `current` first. Pass the whole study, so that colours never shift."""
    numbers = sorted(study.regulation_colours.items(), key=lambda pair: pair[1] > 0)
    return {name: regulation_colour(number) for name, number in numbers}


def translucent(colour: str, opacity: float = 0.16) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def band(x: Any, lower: Any, upper: Any, *, name: str, colour: str) -> list[dict[str, Any]]:
    """The two traces of a shaded range. `name` is that of the line it belongs to, already `plain`."""
    edge = {
        "type": "scatter",
        "x": x,
        "mode": "lines",
        "line": {"width": 0, "color": colour},
        "legendgroup": name,
        "showlegend": False,
        "hoverinfo": "skip",
    }
    return [
        edge | {"y": lower, "name": f"{name}, low"},
        edge | {"y": upper, "name": f"{name}, high", "fill": "tonexty", "fillcolor": translucent(colour)},
    ]
