"""Von Bertalanffy growth by least squares, L = Linf (1 - exp(-K (age - t0))).

For a given K the curve is a straight line in exp(-K age), so the search is over K alone and cannot get lost.
"""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.estimators.charts import Chart, Points, fitted_curve
from engine.estimators.declaration import Method
from engine.estimators.life_history._fish import BY_SPECIES, FishOptions, keep_measured, keep_sex, strays
from engine.estimators.life_history._uses import SET_GROWTH
from engine.estimators.regression import refitted
from engine.estimators.result import DRAWS, Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.solvers import maximise
from engine.estimators.wording import counted, percent, rounded, with_interval

_SLOWEST, _FASTEST = 1e-3, 5.0
_MOST_AGES = 100
_PARAMETERS = {
    "linf_mm": "Greatest mean length (Linf)",
    "k": "Growth rate (K)",
    "t0": "Age at length zero (t0)",
}


class GrowthOptions(FishOptions):
    t0: float | None = Field(
        None,
        ge=-10,
        le=5,
        title="Fix t0 at (years)",
        description="Helps when young fish are missing. Blank fits it.",
    )
    min_age: float | None = Field(None, ge=0, title="Youngest age to use (years)")
    max_age: float | None = Field(None, gt=0, title="Oldest age to use (years)")


@dataclass(frozen=True)
class Curves:
    """One element a fitted sample."""

    linf_mm: np.ndarray
    k: np.ndarray
    t0: np.ndarray

    def at(self, ages: np.ndarray) -> np.ndarray:
        return self.linf_mm[:, None] * -np.expm1(-self.k[:, None] * (ages - self.t0[:, None]))


def fit_curves(
    ages: np.ndarray, means: np.ndarray, counts: np.ndarray, t0: float | None, rounds: int = 14
) -> Curves:
    """Fit each row of `means`, the mean lengths of `counts` fish at `ages`."""
    weights, origin = counts / counts.sum(), ages.min() if t0 is None else t0

    def line(k: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Length at the origin, growth still to come, and minus the mean squared error."""
        grown = -np.expm1(-k[..., None] * (ages - origin))
        mean_grown = grown @ weights if t0 is None else np.zeros(k.shape)
        mean_length = (means @ weights)[:, None] if t0 is None else np.zeros((len(means), 1))
        x, y = grown - mean_grown[..., None], (means - mean_length)[:, None, :]
        to_come = (x * y) @ weights / (x**2 @ weights)
        return mean_length - to_come * mean_grown, to_come, -((y - to_come[..., None] * x) ** 2 @ weights)

    low, high = (np.full(len(means), np.log(bound)) for bound in (_SLOWEST, _FASTEST))
    k = np.exp(maximise(lambda log_k: line(np.exp(log_k))[2], low, high, rounds))
    start, to_come, _ = (part[:, 0] for part in line(k[:, None]))
    return Curves(start + to_come, k, origin + np.log(to_come / (start + to_come)) / k)


def _by_age(
    ages: np.ndarray, lengths: np.ndarray, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    distinct, index = np.unique(ages, return_inverse=True)
    fish = np.bincount(index, counts)
    return distinct, np.bincount(index, counts * lengths) / fish, fish


def _refits(best: Curves, sample: Sample, t0: float | None) -> Curves:
    """A parametric bootstrap, in which the spread of lengths is a fitted power of the mean length."""
    ages, lengths, counts = sample.numbers("age"), sample.numbers("length_mm"), sample.counts()
    fitted = best.at(ages)[0]
    squares, log_size = (lengths - fitted) ** 2, np.log(np.maximum(fitted, 0.05 * fitted.max()))
    centred = log_size - np.average(log_size, weights=counts)
    power = min(np.linspace(0, 2, 9), key=lambda p: counts @ (squares * np.exp(-p * centred)))
    degrees = counts.sum() - (3 if t0 is None else 2)
    variances = counts @ (squares * np.exp(-power * centred)) / degrees * np.exp(power * centred)
    if len(np.unique(ages)) > _MOST_AGES:  # Fractional ages; the refits need no finer steps than these.
        step = np.ptp(ages) / _MOST_AGES
        ages = np.round(ages / step) * step
    distinct, variance, fish = _by_age(ages, variances, counts)
    noise = sample.rng.standard_normal((DRAWS, len(fish))) / np.sqrt(
        sample.rng.chisquare(degrees, (DRAWS, 1)) / degrees
    )
    return fit_curves(distinct, best.at(distinct) + noise * np.sqrt(variance / fish), fish, t0, rounds=6)


def prepare(sample: Sample, options: GrowthOptions) -> None:
    keep_measured(sample, "length_mm")
    keep_sex(sample, options)
    sample.drop(~(sample.numbers("age") >= 0), "age is negative or not a number")
    if options.min_age is not None:
        sample.drop(sample.numbers("age") < options.min_age, f"age is under {options.min_age:g}")
    if options.max_age is not None:
        sample.drop(sample.numbers("age") > options.max_age, f"age is over {options.max_age:g}")


def fit(sample: Sample, options: GrowthOptions) -> Fit:
    ages, lengths, counts = sample.numbers("age"), sample.numbers("length_mm"), sample.counts()
    distinct, means, fish = _by_age(ages, lengths, counts)
    free = 3 if options.t0 is None else 2
    if options.t0 is not None and options.t0 >= distinct[0]:
        raise InputError(
            f"t0 must be below the youngest age, {distinct[0]:g}.", "Lower it, or leave out that age."
        )
    if len(distinct) < free or counts.sum() <= free + 1:
        has = f"{counted(counts.sum(), 'fish', 'fish')} of {counted(len(distinct), 'age')}"
        return _undetermined(sample, f"the sample has only {has}. Add older fish.")
    best = fit_curves(distinct, means[None, :], fish, options.t0)
    if not (np.isfinite(best.t0[0]) and best.linf_mm[0] > 0):
        return _undetermined(sample, "these fish do not get longer with age. Check the ages and lengths.")
    refits = _refits(best, sample, options.t0)
    fitted = best.at(ages)[0]
    reached = fitted.max() / best.linf_mm[0]
    looseness = np.quantile(refits.linf_mm, 0.975) / best.linf_mm[0]
    if reached < 0.6 or looseness > (1.5 if reached < 0.8 else 2):
        return _undetermined(
            sample, "growth has not slowed enough by the oldest age sampled. Add older fish."
        )

    values = [
        _value(name, unit, best, refits)
        for name, unit in (("linf_mm", "mm"), ("k", "per year"), ("t0", "years"))
    ]
    warnings = []
    if reached < 0.8:
        warnings.append(
            f"Linf is not determined closely: the oldest fish have reached only {percent(reached)} of it."
        )
    if not np.mean(refits.k > 0.99 * _FASTEST) + np.mean(np.isnan(refits.t0)) < 0.025:
        warnings.append(
            "K and t0 are not determined: the fish had nearly stopped growing. Add young fish, or fix t0."
        )
        values[1:] = [Value(parameter="k", unit="per year"), Value(parameter="t0", unit="years")]
    sizes = np.maximum(fitted, 0.05 * fitted.max())
    usual = counts.copy()  # One mistyped length would swamp the spread.
    usual[strays(sample, lengths / sizes - 1, "growth curve")] = 0
    spread = np.sqrt(
        usual @ (lengths - fitted) ** 2 / (usual @ sizes**2) * counts.sum() / (counts.sum() - free)
    )
    values.append(Value(parameter="length_cv", label="Spread of length at an age (CV)", value=spread))
    grid = np.linspace(distinct[0], distinct[-1], 60)
    band = np.nanquantile(refits.at(grid), [0.025, 0.975], axis=0)
    return Fit(
        values=values,
        sentence=f"These {counts.sum():,.0f} fish grow towards {with_interval(values[0])}, "
        f"and average {rounded(fitted.max())} mm at age {distinct[-1]:g}.",
        warnings=warnings,
        charts=[_chart(fitted_curve(ages, lengths, grid, best.at(grid)[0], band, "Fish"))],
    )


def _value(name: str, unit: str, best: Curves, refits: Curves) -> Value:
    usable = np.isfinite(refits.t0) & (refits.linf_mm > 0)
    return refitted(name, getattr(best, name)[0], getattr(refits, name)[usable], unit=unit)


def _chart(layers: list) -> Chart:
    return Chart(title="Length at age", x="Age (years)", y="Length (mm)", layers=layers)


def _undetermined(sample: Sample, reason: str) -> Fit:
    verdict = f"Linf is not determined: {reason}"
    chart = _chart([Points.thinned(sample.numbers("age"), sample.numbers("length_mm"), "Fish")])
    return Fit(
        values=[Value(parameter=name) for name in _PARAMETERS],
        sentence=verdict,
        warnings=[verdict],
        charts=[chart],
    )


METHOD = Method(
    name="growth",
    title="Growth (von Bertalanffy)",
    family="Life history",
    order=1,
    question="How fast do the fish grow, and how large do they get?",
    inputs={"fish": ("length_mm", "age")},
    parameters=_PARAMETERS,
    options=GrowthOptions,
    by=BY_SPECIES,
    prepare=prepare,
    fit=fit,
    uses=(SET_GROWTH,),
    assumptions=(
        "Ages are read without error.",
        "The gear takes small and large fish of each age alike. If it misses small ones, K runs low.",
        "The curve is fitted by plain least squares. Intervals come from 1,000 refits to simulated samples.",
    ),
    source="Von Bertalanffy (1938), A quantitative theory of organic growth.",
)
