"""Taylor's power law, variance = a mean^b, among years at each site and among sites in each year."""

import numpy as np
import pandas as pd

from engine.ecology.questions import HABITAT, TALBOT
from engine.errors import InputError
from engine.estimators.charts import Chart, Line, Points
from engine.estimators.declaration import Method, Options
from engine.estimators.ecology._counts import by_site_and_year
from engine.estimators.ecology._regression import straight_line
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, with_interval

FEWEST = 3


def _law(sample: Sample, counts: pd.DataFrame, name: str, point: str) -> tuple[Value, Chart | None]:
    """One point for each row of `counts`."""
    moments = pd.DataFrame(
        {"mean": counts.mean(axis=1), "variance": counts.var(axis=1), "n": counts.count(axis=1)}
    )
    usable = moments[(moments["n"] >= FEWEST) & (moments["variance"] > 0)]
    if usable["mean"].nunique() < FEWEST:
        sample.warnings.append(
            f"No law in {name}: it takes {FEWEST} {point}s, each with {FEWEST} counts that differ."
        )
        return Value(parameter=f"b_{name}"), None
    if left := len(moments) - len(usable):
        sample.warnings.append(
            f"Left out of the law in {name}: {counted(left, point)}, always empty, unchanging or with "
            f"under {FEWEST} counts."
        )
    line = straight_line(np.log10(usable["mean"]), np.log10(usable["variance"]))
    ends = np.array([usable["mean"].min(), usable["mean"].max()])
    chart = Chart(
        title=f"In {name}: each point is a {point}",
        x="Mean count",
        y="Variance of the counts",
        log_x=True,
        log_y=True,
        layers=[
            Points(name="Counts", x=usable["mean"], y=usable["variance"], text=usable.index),
            Line(name="Counts", x=ends, y=10 ** line.coefficients[0] * ends ** line.coefficients[1]),
            Line(name="Chance alone", x=ends, y=ends, dashed=True),
        ],
    )
    return line.value(1, f"b_{name}"), chart


def fit(sample: Sample, _: Options) -> Fit:
    counts = by_site_and_year(sample)
    (time, by_site), (space, by_year) = (
        _law(sample, counts, "time", "site"),
        _law(sample, counts.T, "space", "year"),
    )
    if not (by_site or by_year):
        raise InputError(
            "Too few years or sites.", f"It takes at least {FEWEST} sites counted in {FEWEST} years."
        )
    parts = [
        f"{with_interval(value)} in {name}"
        for value, name in ((time, "time"), (space, "space"))
        if value.value is not None
    ]
    steadier = time.upper is not None and time.upper < 2
    meaning = (
        " Crowded sites are steadier for their size, so watching only the best sites would understate "
        "a change."
        if steadier
        else ""
    )
    return Fit(
        values=[time, space],
        sentence=f"Variance grows as the mean to the power {' and '.join(parts)}.{meaning}",
        charts=[chart for chart in (by_site, by_year) if chart],
    )


METHOD = Method(
    name="taylor",
    title="Taylor's power law",
    family=HABITAT,
    question="Do crowded sites vary less, for their size, than sparse ones?",
    inputs={"counts": ("site", "year", "count")},
    parameters={"b_time": "Power, among years at a site", "b_space": "Power, among sites in a year"},
    fit=fit,
    by=("species",),
    across=("site",),
    assumptions=(
        "A power of 1 is what chance alone gives; at 2, every site varies by the same share of its mean.",
        "Small counts pull the power towards 1, so a power under 2 does not prove density dependence.",
    ),
    source=f"{TALBOT}, chapter 3",
    order=2,
)
