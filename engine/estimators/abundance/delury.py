"""DeLury's depletion: the log of the catch rate falls with the effort so far, ln(C / f) = ln(q N) - q E."""

import numpy as np

from engine.errors import InputError
from engine.estimators.abundance import _depletion as depletion
from engine.estimators.charts import Chart, fitted_curve
from engine.estimators.regression import fit_line
from engine.estimators.result import Fit
from engine.estimators.sample import Sample


def fit(sample: Sample, options: depletion.DepletionOptions) -> Fit:
    passes, efforts = depletion.series_of(sample, options)
    if not passes.catches.all():
        raise InputError("A pass caught nothing, and a catch rate of zero has no logarithm.", "Use leslie.")
    spent, rates = depletion.so_far(efforts, options), passes.catches / efforts
    line = fit_line(spent, np.log(rates), things="passes")
    number = np.exp(line.intercept) / -line.slope
    slopes = np.array([number, number / -line.slope])
    intercepts, declines = line.draws(sample.rng)
    draws = np.where(declines < 0, np.exp(intercepts) / -declines, np.inf)
    lower, upper = np.quantile(draws, [0.025, 0.975], method="nearest")
    grid = np.linspace(0, spent.max(), 40)
    chart = Chart(
        title="Catch rate against the effort so far",
        x="Effort so far",
        y="Catch per unit of effort",
        layers=fitted_curve(spent, rates, grid, np.exp(line.at(grid)), np.exp(line.band(grid))),
        log_y=True,
    )
    se = np.sqrt(max(slopes @ line.covariance @ slopes, 0))
    return depletion.depletion_fit(passes, line, number, se, (lower, upper), chart)


METHOD = depletion.method(
    name="delury",
    title="Depletion (DeLury)",
    order=9,
    question="How many fish were there, from how the catch rate fell as effort mounted?",
    fit=fit,
    assumptions=(*depletion.ASSUMPTIONS, "One unit of effort takes only a small share of the fish."),
    source="DeLury (1947), as modified in Ricker (1975), Computation and interpretation of biological "
    "statistics of fish populations, chapter 6.",
)
