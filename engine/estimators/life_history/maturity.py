"""The share of fish that are mature, logistic in length or in age."""

from typing import Literal

import numpy as np
import scipy
from pydantic import Field

from engine.errors import InputError
from engine.estimators.charts import Chart, Points, curve_in_band
from engine.estimators.declaration import Method
from engine.estimators.life_history._fish import BY_SPECIES, FishOptions, keep_measured, keep_sex
from engine.estimators.life_history._uses import SET_MATURITY
from engine.estimators.regression import StraightLine, wilson
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import column_words, with_interval

# The column, its words and unit, and the names of the points at which 50% and 95% are mature.
_AXES = {
    "length": ("length_mm", "Length", "mm", "l50_mm", "l95_mm"),
    "age": ("age", "Age", "years", "a50", "a95"),
}


class MaturityOptions(FishOptions):
    against: Literal["length", "age"] = Field("length", title="Maturity by")


def fit_logistic(x: np.ndarray, mature: np.ndarray, counts: np.ndarray, firth: bool) -> StraightLine:
    """The log-odds of being mature. Firth's penalty keeps it finite where the two kinds do not overlap."""
    centre, scale = x.mean(), x.std()
    design, coefficients = np.column_stack([np.ones(len(x)), (x - centre) / scale]), np.zeros(2)
    for _ in range(500):
        chance = scipy.special.expit(design @ coefficients)
        weights = counts * chance * (1 - chance)
        covariance = np.linalg.inv(design.T * weights @ design)
        leverage = weights * ((design @ covariance) * design).sum(axis=1) if firth else 0
        step = covariance @ design.T @ (counts * (mature - chance) + leverage * (0.5 - chance))
        coefficients += step / max(1, np.abs(step).max() / 2)
        if np.abs(step).max() < 1e-9:
            break
    unscale = np.array([[1, -centre / scale], [0, 1 / scale]])
    intercept, slope = unscale @ coefficients
    return StraightLine(intercept, slope, unscale @ covariance @ unscale.T)


def prepare(sample: Sample, options: MaturityOptions) -> None:
    column = _AXES[options.against][0]
    if not sample.has(column):
        raise InputError(f"maturity by {options.against} needs {column}, which this survey does not have.")
    sample.drop(np.isnan(sample.numbers(column)), f"{column_words(column)} is blank")
    keep_measured(sample, *([column] if options.against == "length" else []))
    keep_sex(sample, options)


def _observed(x: np.ndarray, mature: np.ndarray, counts: np.ndarray) -> Points:
    """The share mature in about fifteen bins."""
    bins = np.unique(np.round((x - x.min()) / np.ptp(x) * 15), return_inverse=True)[1]
    fish = np.bincount(bins, counts)
    share = np.bincount(bins, counts * mature) / fish
    lower, upper = wilson(share, fish)
    return Points(name="Observed", x=np.bincount(bins, counts * x) / fish, y=share, lower=lower, upper=upper)


def fit(sample: Sample, options: MaturityOptions) -> Fit:
    column, word, unit, half, most = _AXES[options.against]
    x, mature, counts = sample.numbers(column), sample.numbers("mature") > 0, sample.counts()
    if mature.all() or not mature.any() or np.ptp(x) == 0:
        state = "mature" if mature.all() else "immature" if not mature.any() else f"of one {options.against}"
        raise InputError(
            f"All these fish are {state}, so maturing cannot be seen.", "Sample a wider range of sizes."
        )
    last_immature, first_mature = x[~mature].max(), x[mature].min()
    apart = last_immature <= first_mature
    line = fit_logistic(x, mature, counts, firth=apart or x[mature].max() <= x[~mature].min())
    if line.slope <= 0:
        raise InputError(
            f"The share mature does not rise with {options.against}.", "Check how maturity was coded."
        )
    intercepts, slopes = line.draws(sample.rng)
    intercepts, slopes = intercepts[slopes > 0], slopes[slopes > 0]
    values, warnings = [], []
    for parameter, share in ((half, 0.5), (most, 0.95)):
        log_odds = scipy.special.logit(share)
        value, se, lower, upper = line.solve(log_odds)
        figures = {
            "value": value,
            "se": se,
            "lower": lower,
            "upper": upper,
            "draws": (log_odds - intercepts) / slopes,
        }
        values.append(
            Value(parameter=parameter, label=f"{word} at which {share:.0%} are mature", unit=unit, **figures)
        )
    if apart:
        warnings.append(
            f"Immature fish (to {last_immature:g} {unit}) and mature ones (from {first_mature:g} "
            f"{unit}) do not "
            "overlap, so the steepness of the curve is not determined; a gentle one is fitted."
        )
    sentence = f"Half are mature at {with_interval(values[0])}, from {counts.sum():,.0f} fish."
    if values[0].lower is None and not apart:
        sentence = (
            f"Where these fish mature is not determined: the rise with {options.against} could be chance."
        )
        values = [Value(parameter=value.parameter, label=value.label, unit=unit) for value in values]
        warnings.append(sentence)
    elif not x.min() <= values[0].value <= x.max():
        warnings.append("The point at which half are mature lies outside the range sampled.")
    grid = np.linspace(x.min(), x.max(), 60)
    curve = curve_in_band(grid, scipy.special.expit(line.at(grid)), scipy.special.expit(line.band(grid)))
    layers = [_observed(x, mature, counts), *curve]
    return Fit(
        values=values,
        sentence=sentence,
        warnings=warnings,
        charts=[
            Chart(
                title=f"Maturity at {options.against}", x=f"{word} ({unit})", y="Share mature", layers=layers
            )
        ],
    )


METHOD = Method(
    name="maturity",
    title="Maturity",
    family="Life history",
    order=3,
    question="At what length, or age, do the fish first spawn?",
    inputs={"fish": ("mature",)},
    parameters={"l50_mm": "Length at which 50% are mature"},
    options=MaturityOptions,
    by=BY_SPECIES,
    prepare=prepare,
    fit=fit,
    uses=(SET_MATURITY,),
    assumptions=(
        "Mature and immature fish of one length were equally likely to be sampled, which fails on "
        "spawning grounds.",
        "Males often mature smaller. A fishery counts eggs, so use the females for it.",
        "The curve is a logistic regression, and the interval is Fieller's.",
    ),
    source="Chen and Paloheimo (1994), Estimating fish length and age at 50% maturity using a "
    "logistic type model.",
)
