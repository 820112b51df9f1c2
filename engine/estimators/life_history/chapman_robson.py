"""Survival from the mean age of the fully recruited catch."""

import numpy as np

from engine.estimators.charts import Line
from engine.estimators.life_history import _mortality as mortality
from engine.estimators.regression import log_value, t95
from engine.estimators.result import DRAWS, Fit, Value
from engine.estimators.sample import Sample
from engine.normal import Z95


def _dispersion(catches: np.ndarray, expected: np.ndarray, telling: np.ndarray) -> float:
    """Pearson's chi-square over its degrees of freedom, at the `telling` ages."""
    misfit = ((catches - expected)[telling] ** 2 / expected[telling]).sum()
    return misfit / (telling.sum() - 2) if telling.sum() > 2 else np.nan


def fit(sample: Sample, options: mortality.MortalityOptions) -> Fit:
    catch = mortality.catch_at_age(sample, options, least_ages=2)
    aged, warnings = catch.aged[catch.used], []
    # Fish aged by their length shape the curve, but only those whose age was read make it more certain.
    share_aged = aged.sum() / catch.catches[catch.used].sum()
    catches = share_aged * catch.catches[catch.used]
    years = np.arange(len(catches))
    n, total = catches.sum(), catches @ years
    rates = bool((np.abs(aged - np.round(aged)) > 1e-9).any())
    if rates:
        # The small-sample terms need a count of fish. Without them the estimate is the same in any unit.
        survival = total / (n + total)
        z = -np.log(survival)
        warnings.append(
            "The catches are rates, not counts of fish, so the interval rests on their scatter alone."
        )
    else:
        survival = total / (n + total - 1)
        z = -np.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    expected = n * (1 - survival) * survival**years
    if rates:
        dispersion, multiplier = _dispersion(catches, expected, years >= 0), t95(len(years) - 2)
    else:
        dispersion, multiplier = np.fmax(_dispersion(catches, expected, expected >= 1), 1), Z95
    if survival ** len(years) > 0.1:
        warnings.append(
            "Many fish should be older than the last age used. If they were missed, Z is too high."
        )
    log_se = (1 - survival) / np.sqrt(n * survival) * np.sqrt(dispersion) / z
    draws = (
        z * np.exp(log_se * multiplier / Z95 * sample.rng.standard_normal(DRAWS))
        if np.isfinite(log_se)
        else []
    )
    rate = log_value("z", np.log(z), log_se, multiplier, unit="per year", draws=draws)
    lower, upper = np.exp(-z * np.exp(np.array([1, -1]) * multiplier * log_se))
    lives = Value(parameter="survival", value=survival, se=survival * z * log_se, lower=lower, upper=upper)
    chart = catch.chart(
        [Line(name="Expected by the model", x=catch.ages[catch.used], y=expected / share_aged)]
    )
    return Fit(values=[rate, lives], sentence=catch.sentence(rate, lives), warnings=warnings, charts=[chart])


METHOD = mortality.method(
    name="chapman-robson",
    title="Mortality (Chapman-Robson)",
    order=5,
    question="What share of the fish die each year, from the mean age of the catch?",
    fit=fit,
    assumptions=(
        *mortality.ASSUMPTIONS,
        "Z is corrected for bias, and its interval is widened where the ages scatter more than "
        "chance allows.",
    ),
    source="Chapman and Robson (1960), The analysis of a catch curve; Smith and others (2012), "
    "Recommendations for catch-curve analysis.",
)
