"""Charts as plain data. A method says what to show; one renderer decides how it looks.

Layers that share a `name` share a colour and one legend entry.
"""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, Field

from engine.estimators.plain import Cells, Grid

MOST_POINTS = 2000


class Points(BaseModel):
    """Observations, or estimates with `lower` and `upper` as error bars."""

    mark: Literal["points"] = "points"
    name: str = ""
    x: Cells
    y: Cells
    lower: Cells = []
    upper: Cells = []
    text: Cells = []
    hollow: bool = False  # For points that the fit left out.

    @classmethod
    def thinned(cls, x: Any, y: Any, name: str = "") -> "Points":
        """At most `MOST_POINTS` points, evenly spaced through the rows."""
        x, y = np.asarray(x), np.asarray(y)
        if len(x) > MOST_POINTS:
            name = f"{name} ({MOST_POINTS:,} of {len(x):,} shown)"
            chosen = np.linspace(0, len(x) - 1, MOST_POINTS).astype(int)
            x, y = x[chosen], y[chosen]
        return cls(name=name, x=x, y=y)


class Line(BaseModel):
    mark: Literal["line"] = "line"
    name: str = ""
    x: Cells
    y: Cells
    dashed: bool = False


class Band(BaseModel):
    mark: Literal["band"] = "band"
    name: str = ""
    x: Cells
    lower: Cells
    upper: Cells


class Bars(BaseModel):
    mark: Literal["bars"] = "bars"
    name: str = ""
    x: Cells
    y: Cells
    lower: Cells = []
    upper: Cells = []


class Histogram(BaseModel):
    """Bins already counted: `edges` is one longer than `heights`."""

    mark: Literal["histogram"] = "histogram"
    name: str = ""
    edges: Cells
    heights: Cells

    @classmethod
    def of(cls, values: Any, name: str = "", **binning: Any) -> "Histogram":
        """Count `values`; `binning` goes to `numpy.histogram` (bins, weights, density)."""
        heights, edges = np.histogram(values, **{"bins": 30, **binning})
        return cls(name=name, edges=edges, heights=heights)


class HeatMap(BaseModel):
    """`z[row][column]`, with rows along `y`. `name` titles the colour scale.

    With `categories`, `z` holds indexes into them, and each gets one flat colour.
    """

    mark: Literal["heat_map"] = "heat_map"
    name: str = ""
    x: Cells
    y: Cells
    z: Grid
    categories: list[str] = []


class Flows(BaseModel):
    """`amount[i]` moves from `source[i]` to `target[i]`. It stands alone in its chart."""

    mark: Literal["flows"] = "flows"
    name: str = ""
    source: Cells
    target: Cells
    amount: Cells


Layer = Annotated[Points | Line | Band | Bars | Histogram | HeatMap | Flows, Field(discriminator="mark")]


class Chart(BaseModel):
    """`x` and `y` are axis titles, in words with their unit."""

    title: str
    x: str = ""
    y: str = ""
    layers: list[Layer]
    log_x: bool = False
    log_y: bool = False
    stacked: bool = False
    note: str = ""


def curve_in_band(grid: Any, curve: Any, band: Any) -> list[Layer]:
    """A fitted curve over `grid`, in its (lower, upper) band."""
    name = "Fit, with its 95% interval"
    return [Band(name=name, x=grid, lower=band[0], upper=band[1]), Line(name=name, x=grid, y=curve)]


def fitted_curve(x: Any, y: Any, grid: Any, curve: Any, band: Any, name: str = "Observed") -> list[Layer]:
    """The usual picture of a fit: the observations, and the curve in its band."""
    return [Points.thinned(x, y, name), *curve_in_band(grid, curve, band)]
