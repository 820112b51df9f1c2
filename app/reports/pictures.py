"""Draws the pages' Plotly figures as pictures, with Matplotlib, since Plotly itself would need a browser.

It knows lines, markers, bands, whiskers, bars and grids of panels, and refuses any other kind of trace.
"""

import html
import io
import warnings
from collections.abc import Sequence
from threading import Lock
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from plotly import graph_objects as go

from app.charts.numbers import number
from app.charts.theme import ACCENT, GRID, INK, MUTED

INCHES_WIDE = 6.6
MARKERS = "osDPX^v<"  # Plotly's first eight symbols.
DASHES: dict[str | None, Any] = {"dot": ":", "dash": "--", "dashdot": "-."}
STYLE: Any = {
    "font.size": 8,
    "text.parse_math": False,  # A name with two dollar signs is not a formula.
    "text.color": INK,
    "svg.fonttype": "none",  # Labels stay text, to be searched and edited.
    "svg.hashsalt": "headwater",
    "axes.edgecolor": GRID,
    "axes.labelcolor": MUTED,
    "axes.axisbelow": True,
    **{f"axes.spines.{side}": False for side in ("top", "right", "left")},
    **{f"{axis}tick.{name}": value for axis in "xy" for name, value in (("color", MUTED), ("major.size", 0))},
}

_drawing = Lock()  # Matplotlib's settings belong to the whole process.


def pictures(figure: go.Figure, inches_tall: float, formats: Sequence[str]) -> list[bytes]:
    """The figure as each of "png" and "svg"."""
    with _drawing, rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        drawn, files = redrawn(figure, inches_tall), [io.BytesIO() for _ in formats]
        for file, kind in zip(files, formats, strict=True):
            blank = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
            drawn.savefig(file, format=kind, dpi=200, metadata=blank)
            drawn.set_layout_engine("none")  # Laying it out is the slow part, and once is enough.
        return [file.getvalue() for file in files]


def redrawn(figure: go.Figure, inches_tall: float) -> Figure:
    layout, sheet = figure.layout, Figure((INCHES_WIDE, inches_tall), layout="constrained")
    panels: dict[str, list[Any]] = {}
    for trace in figure.data:
        if trace.type not in ("scatter", "bar"):
            raise NotImplementedError(f"A report cannot draw a {trace.type} trace.")
        panels.setdefault((trace.xaxis or "x")[1:], []).append(trace)
    keys: list[tuple[Any, str]] = []
    for suffix, traces in panels.items():
        axes = sheet.add_subplot(layout.grid.rows or 1, layout.grid.columns or 1, int(suffix or 1))
        keys += _bars(axes, [trace for trace in traces if trace.type == "bar"], layout.barmode)
        keys += _scatters(axes, [trace for trace in traces if trace.type == "scatter"])
        for letter in "xy":
            name = f"{letter}axis{suffix}"
            _frame(axes, letter, layout[name] if name in layout else go.layout.XAxis())
        titles = [note.text for note in layout.annotations if note.xref == f"x{suffix} domain"]
        axes.set_title(_words(" ".join(titles)), loc="left", fontsize=8, fontweight="bold")
    if keys and layout.showlegend is not False:
        handles, labels = zip(*keys, strict=True)
        across = max(1, 95 // (max(map(len, labels)) + 8))
        sheet.legend(handles, labels, loc="outside upper left", ncols=across, frameon=False)
    return sheet


def _scatters(axes: Axes, traces: list[go.Scatter]) -> list[tuple[Any, str]]:
    keys, below = [], np.empty(0)
    for trace in traces:
        x, y = _numbers(trace.x), _numbers(trace.y)
        if trace.fill == "tonexty":
            axes.fill_between(x, below, y, color=_colour(trace.fillcolor), linewidth=0)
        below, mode, line = y, trace.mode or "lines", trace.line
        for letter, whisker in (("x", trace.error_x), ("y", trace.error_y)):
            if whisker.array is not None:
                above = _numbers(whisker.array)
                under = above if whisker.arrayminus is None else _numbers(whisker.arrayminus)
                middle, at, rule = (x, y, axes.hlines) if letter == "x" else (y, x, axes.vlines)
                rule(at, middle - under, middle + above, colors=[_colour(whisker.color)], linewidth=1.2)
        if line.width != 0:
            (handle,) = axes.plot(
                x,
                y,
                color=_colour(line.color or trace.marker.color),
                linewidth=0.7 * (line.width or 2),
                linestyle=DASHES.get(line.dash, "-") if "lines" in mode else "",
                drawstyle="steps-mid" if line.shape == "hvh" else "default",
                marker=MARKERS[_symbol(trace.marker.symbol)] if "markers" in mode else "",
                markersize=0.55 * (trace.marker.size or 6),
                clip_on=False,
            )
            keys += _key(handle, trace)
    return keys


def _bars(axes: Axes, traces: list[go.Bar], mode: str | None) -> list[tuple[Any, str]]:
    keys, abreast = [], 1 if mode == "overlay" else len(traces)
    for place, trace in enumerate(traces):
        lying = trace.orientation == "h"
        along, lengths = (trace.y, trace.x) if lying else (trace.x, trace.y)
        named = isinstance(along[0], str)
        at = np.arange(len(along), dtype=float) if named else _numbers(along)
        width = 0.8 * (np.diff(at).min() if len(at) > 1 else 1) / abreast
        colours = trace.marker.color if isinstance(trace.marker.color, tuple) else [trace.marker.color]
        draw: Any = axes.barh if lying else axes.bar
        offset = (place % abreast - (abreast - 1) / 2) * width
        bars = draw(at + offset, _numbers(lengths), width, color=list(map(_colour, colours)))
        if named:
            (axes.set_yticks if lying else axes.set_xticks)(at, list(map(_words, along)))
        if trace.textposition == "outside":
            axes.bar_label(bars, [number(length) for length in lengths], padding=2, color=MUTED, fontsize=7)
        keys += _key(bars, trace)
    return keys


def _frame(axes: Axes, letter: str, settings: Any) -> None:
    axis = axes.xaxis if letter == "x" else axes.yaxis
    axis.set_label_text(_words(settings.title.text))
    if isinstance(axis.get_major_locator(), MaxNLocator):  # Else it has named places.
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=settings.dtick == 1))
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(round(value, 10), 6)))
        if letter == "y" if settings.showgrid is None else settings.showgrid:
            axis.grid(color=GRID)
    if settings.rangemode == "tozero":
        low, high = axis.get_data_interval()
        axes.set(**{f"{letter}lim": (min(low, 0), 1.06 * high if high > 0 else 1)})
    axis.set_inverted(settings.autorange == "reversed")


def _key(handle: Any, trace: Any) -> list[tuple[Any, str]]:
    return [(handle, _words(trace.name))] if trace.name and trace.showlegend is not False else []


def _words(label: str | None) -> str:
    """Undoes `theme.plain`. A long name is cut, or it would squeeze the plot away."""
    text = html.unescape((label or "").replace("<br>", " "))
    return text if len(text) <= 60 else f"{text[:59]}…"


def _numbers(values: Any) -> Any:
    return np.array(values, dtype=float)


def _symbol(symbol: Any) -> int:
    return symbol % len(MARKERS) if isinstance(symbol, int) else 0


def _colour(css: str | None) -> Any:
    if css and css.startswith("rgba("):
        *channels, opacity = map(float, css[5:-1].split(","))
        return (*(channel / 255 for channel in channels), opacity)
    return css or ACCENT
