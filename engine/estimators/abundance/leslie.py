"""Leslie's depletion: the catch rate falls in a straight line with the catch so far, C / f = q (N - K)."""

import numpy as np

from engine.estimators.abundance import _depletion as depletion
from engine.estimators.charts import Chart, fitted_curve
from engine.estimators.regression import fit_line
from engine.estimators.result import Fit
from engine.estimators.sample import Sample


def fit(sample: Sample, options: depletion.DepletionOptions) -> Fit:
    passes, efforts = depletion.series_of(sample, options)
    removed, rates = depletion.so_far(passes.catches, options), passes.catches / efforts
    line = fit_line(removed, rates, things="passes")
    number, se, lower, upper = line.solve(0)
    grid = np.linspace(0, np.clip(number, removed.max(), 3 * removed.max()), 40)
    chart = Chart(
        title="Catch rate against the catch so far",
        x="Removed so far (fish)",
        y="Catch per unit of effort",
        layers=fitted_curve(removed, rates, grid, line.at(grid), np.maximum(line.band(grid), 0)),
    )
    return depletion.depletion_fit(passes, line, number, se, (lower, upper), chart)


METHOD = depletion.method(
    name="leslie",
    title="Depletion (Leslie)",
    order=8,
    question="How many fish were there, from how the catch rate fell as fish were removed?",
    fit=fit,
    assumptions=(
        *depletion.ASSUMPTIONS,
        "The interval is Fieller's, for the point where the line meets zero.",
    ),
    source="Leslie and Davis (1939), as modified in Ricker (1975), Computation and interpretation of "
    "biological statistics of fish populations, chapter 6.",
)
