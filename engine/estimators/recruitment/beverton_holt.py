"""Beverton and Holt's curve for one population, R = a S / (1 + b S), by least squares on log recruits."""

import numpy as np

from engine.estimators.declaration import Options
from engine.estimators.recruitment import _stock_recruit as stock_recruit
from engine.estimators.regression import refitted, t95
from engine.estimators.result import DRAWS, Fit
from engine.estimators.sample import Sample
from engine.estimators.solvers import maximise

_STRAIGHT, _FLAT = (
    1e-6,
    1e4,
)  # Values of b S at which the curve can no longer be told from a line, or a level.


def beverton_holt(stock: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a * stock / (1 + b * stock)


def _best(stock: np.ndarray, log_recruits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """a and b for each row of `log_recruits`. Given b, ln a is a mean, so the search is over b alone."""

    def log_a(log_b: np.ndarray) -> np.ndarray:
        return log_recruits[:, None, :] - np.log(stock) + np.log1p(np.exp(log_b)[..., None] * stock)

    low, high = (
        np.full(len(log_recruits), np.log(b)) for b in (_STRAIGHT / stock.max(), _FLAT / stock.min())
    )
    log_b = maximise(lambda log_b: -log_a(log_b).var(axis=-1), low, high, rounds=14)
    return np.exp(log_a(log_b[:, None])[:, 0].mean(axis=-1)), np.exp(log_b)


def fit(sample: Sample, options: Options) -> Fit:
    stock, recruits = stock_recruit.series_of(sample)
    (a,), (b,) = _best(stock, np.log(recruits)[None, :])
    expected, degrees = np.log(beverton_holt(stock, a, b)), len(stock) - 2
    squares = ((np.log(recruits) - expected) ** 2).sum()
    sds = np.sqrt(squares / sample.rng.chisquare(degrees, (DRAWS, 1)))
    a_draws, b_draws = _best(stock, expected + sds * sample.rng.standard_normal((DRAWS, len(stock))))
    values = (
        refitted("a", a, a_draws),
        refitted("b", b, b_draws, unit="per unit of stock"),
    )

    allowed, warnings = squares * (1 + t95(degrees) ** 2 / degrees), []
    if len(stock) * np.log(recruits / stock).var() <= allowed:
        warnings.append("These years do not show that recruits per spawner fall as the stock grows.")
    level = (
        len(stock) * np.log(recruits).var() <= allowed
        or np.quantile(b_draws, 0.975) * stock.min() > _FLAT / 10
    )
    if level:
        warnings.append(
            "Recruits may not fall at all at the lowest stocks seen, so a and b have no upper limit."
        )
    result = stock_recruit.curve_fit(sample, beverton_holt, *values, warnings)
    most = refitted("most_recruits", a / b, a_draws / b_draws, label="Most recruits (a / b)")
    if np.quantile(b_draws, 0.025) * stock.max() < 1e-3:
        most.upper = most.se = None
        most.value = None if b * stock.max() < 1e-3 else most.value
    result.values.append(most)
    if level:
        for value in values:
            value.upper = value.se = None
            value.value = None if b * stock.min() > _FLAT / 10 else value.value
        result.sentence = (
            "Recruitment hardly changes over the stocks seen, so its slope at low density is not determined."
        )
    return result


METHOD = stock_recruit.method(
    name="beverton-holt",
    title="Stock and recruits (Beverton-Holt)",
    order=2,
    question="How many recruits does a stock give, if they level off as it grows?",
    fit=fit,
    assumptions=(
        "The curve is R = a S / (1 + b S), in the survey's own units. Intervals come from 1,000 "
        "simulated refits.",
        *stock_recruit.ASSUMPTIONS,
    ),
    source="Beverton and Holt (1957), On the dynamics of exploited fish populations.",
)
