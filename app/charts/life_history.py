"""A population's curves at its best estimates."""

import plotly.graph_objects as go

from app.charts.theme import ACCENT, WARNING, band, figure
from app.charts.units import Units, shown, titled
from engine.projection import Curves

LINE = {"mode": "lines", "line": {"color": ACCENT, "width": 2.5}, "showlegend": False}
SHARES = {"range": [0, 103]}


def life_history_charts(curves: Curves, units: Units = "metric") -> dict[str, go.Figure]:
    """By title."""
    factor, length = shown("mm", units).factor, titled("Length", "mm", units)
    spread = band(
        curves.age, curves.length_q10_mm * factor, curves.length_q90_mm * factor, name="Length", colour=ACCENT
    )
    growth = [*spread, LINE | {"x": curves.age, "y": curves.length_mm * factor, "name": "Length"}]
    if curves.mature_at_length is None:
        maturity, along = {"x": curves.age, "y": 100 * curves.mature}, "Age (years)"
    else:
        maturity, along = {"x": curves.grid_mm * factor, "y": 100 * curves.mature_at_length}, length
    biting = {"x": curves.grid_mm * factor, "y": 100 * curves.vulnerability_at_length}
    unfished = {"x": [curves.unfished_eggs], "y": [curves.unfished_recruits], "name": "With no fishing"}
    recruitment = [
        LINE | {"x": curves.eggs, "y": curves.recruits, "name": "Recruits"},
        unfished | {"mode": "markers", "marker": {"color": WARNING, "size": 9}},
    ]
    return {
        "Growth": figure(growth, x="Age (years)", y=length, yaxis={"rangemode": "tozero"}),
        "Maturity": figure([LINE | maturity], x=along, y="Mature (%)", yaxis=SHARES),
        "Vulnerability": figure([LINE | biting], x=length, y="Readiness to bite (%)", yaxis=SHARES),
        "Recruitment": figure(
            recruitment, x="Eggs laid", y="Recruits", xaxis={"exponentformat": "B"}, showlegend=True
        ),
    }
