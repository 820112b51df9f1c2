"""Ricker's curve for one population, R = a S exp(-b S), fitted as a line in ln(R / S)."""

import numpy as np

from engine.estimators.declaration import Options
from engine.estimators.recruitment import _stock_recruit as stock_recruit
from engine.estimators.regression import fit_line, line_value, log_value
from engine.estimators.result import Fit
from engine.estimators.sample import Sample


def ricker(stock: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a * stock * np.exp(-b * stock)


def fit(sample: Sample, options: Options) -> Fit:
    stock, recruits = stock_recruit.series_of(sample)
    line = fit_line(stock, np.log(recruits / stock), things="brood years")
    log_a, slopes = line.draws(sample.rng)
    a = log_value("a", line.intercept, float(line.se_at(0)), line.multiplier, draws=np.exp(log_a))
    b = line_value("b", -line.slope, line.slope_se, line.multiplier, unit="per unit of stock", draws=-slopes)
    warnings = (
        ["These years do not show that recruits per spawner fall as the stock grows."] if b.lower <= 0 else []
    )
    return stock_recruit.curve_fit(sample, ricker, a, b, warnings)


METHOD = stock_recruit.method(
    name="ricker",
    title="Stock and recruits (Ricker)",
    order=1,
    question="How many recruits does a stock give, if crowding can make them fewer?",
    fit=fit,
    assumptions=("The curve is R = a S exp(-b S), in the survey's own units.", *stock_recruit.ASSUMPTIONS),
    source="Ricker (1954), Stock and recruitment.",
)
