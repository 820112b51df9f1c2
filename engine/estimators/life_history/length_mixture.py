"""Ages from lengths alone: a mixture of normal curves whose means lie on a growth curve."""

from dataclasses import dataclass

import numpy as np
import scipy
from pydantic import Field

from engine.errors import InputError
from engine.estimators.charts import Chart, Histogram, Layer, Line
from engine.estimators.declaration import Method
from engine.estimators.life_history._fish import BY_SPECIES, FishOptions, keep_measured, keep_sex
from engine.estimators.regression import curvature, joint_draws
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, percent, rounded

_LEAST_FISH, _MOST_TRIED, _BINS = 30, 6, 90
# On lengths over their mean: log first mean, log first step, ratio of steps, log first SD, its power.
_SHAPE_BOUNDS = [(-3.0, 1.0), (-4.0, 1.5), (0.3, 1.0), (-5.0, 0.0), (0.0, 1.2)]
_SHAPE = len(_SHAPE_BOUNDS)


class MixtureOptions(FishOptions):
    ages: int | None = Field(
        None, ge=1, le=10, title="Number of ages", description="Blank tries 1 to 6 and takes the best by BIC."
    )
    first_age: int = Field(
        0, ge=0, title="Age of the smallest fish (years)", description="Lengths cannot show this."
    )


@dataclass(frozen=True)
class Mixture:
    point: np.ndarray
    cost: float
    bic: float


def components(point: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Shares, means and SDs by age. Steps that shrink by a constant ratio are von Bertalanffy growth."""
    first, step, ratio, sd, power = point[:_SHAPE]
    odds = np.exp(np.append(0, point[_SHAPE:]))
    steps = np.exp(step) * ratio ** np.arange(len(odds))
    means = np.exp(first) + np.cumsum(steps) - steps
    return odds / odds.sum(), means, np.exp(sd) * (means / means[0]) ** power


def bin_chances(point: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The chance that a fish is of each age and in each bin, as (bin, age)."""
    shares, means, sds = components(point)
    return shares * np.diff(scipy.special.ndtr((edges[:, None] - means) / sds), axis=0) + 1e-12


def _cost(point: np.ndarray, edges: np.ndarray, fish: np.ndarray) -> float:
    return float(-fish @ np.log(bin_chances(point, edges).sum(axis=1)))


def _shown(ages: int) -> np.ndarray:
    """Which parameters this many ages can show: one age has no step, and two no ratio."""
    return np.array([True, ages > 1, ages > 2, True, ages > 1, *[True] * (ages - 1)])


def fit_mixture(edges: np.ndarray, fish: np.ndarray, ages: int) -> Mixture:
    """The best of several starts, spread over where the youngest and the oldest means might lie."""
    ladder, fits = np.cumsum(fish) / fish.sum(), []
    bounds = [*_SHAPE_BOUNDS, *[(-8.0, 8.0)] * (ages - 1)]
    for young, old in ((0.02, 0.98), (0.2, 0.995), (0.2, 0.9), (0.05, 0.7)):
        first, last = edges[1:][np.searchsorted(ladder, [young, old])]
        step = max(last - first, 0.05) / max((0.8 ** np.arange(ages - 1)).sum(), 1)
        start = [np.log(first), np.log(step), 0.8, np.log(step / 4), 0.5, *-0.5 * np.arange(1, ages)]
        found = scipy.optimize.minimize(
            _cost, start, (edges, fish / fish.sum()), method="L-BFGS-B", bounds=bounds
        )
        fits.append((found.fun * fish.sum(), found.x))
    cost, point = min(fits, key=lambda pair: pair[0])
    return Mixture(point, cost, 2 * cost + _shown(ages).sum() * np.log(fish.sum()))


def _uncertain_points(
    mixture: Mixture, edges: np.ndarray, fish: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Draws of the parameters, as (draw, parameter). A weak prior holds those that lengths do not show."""
    bends, axes = np.linalg.eigh(curvature(lambda point: _cost(point, edges, fish), mixture.point))
    points = joint_draws(mixture.point, (axes / (np.maximum(bends, 0) + 1)) @ axes.T, rng).T
    points[:, :_SHAPE] = np.clip(points[:, :_SHAPE], *np.transpose(_SHAPE_BOUNDS))
    return points


def _bins(lengths: np.ndarray) -> np.ndarray:
    """Edges in mm. Each bin holds a whole number of the steps that the fish were measured to."""
    step = next((step for step in (10, 5) if (lengths % step == 0).all()), 1)
    width = step * max(np.ceil(np.ptp(lengths) / _BINS / step), 1)
    return np.floor(lengths.min()) - step / 2 + width * np.arange(np.ptp(lengths) // width + 3)


def prepare(sample: Sample, options: MixtureOptions) -> None:
    keep_measured(sample, "length_mm")
    keep_sex(sample, options)


def fit(sample: Sample, options: MixtureOptions) -> Fit:
    lengths, counts = sample.numbers("length_mm"), sample.counts()
    if counts.sum() < _LEAST_FISH or len(np.unique(lengths)) < 8:
        cause = (
            f"{counted(counts.sum(), 'fish', 'fish')} of {counted(len(np.unique(lengths)), 'length')} "
            "cannot show ages."
        )
        raise InputError(cause, f"It takes at least {_LEAST_FISH} fish of many lengths, and better 200.")
    scale, edges_mm = np.average(lengths, weights=counts), _bins(lengths)
    edges, fish = edges_mm / scale, np.histogram(lengths, edges_mm, weights=counts)[0]
    tried = {
        n: fit_mixture(edges, fish, n)
        for n in ([options.ages] if options.ages else range(1, _MOST_TRIED + 1))
    }
    best = min(tried.values(), key=lambda mixture: mixture.bic)
    shares, means, sds = components(best.point)
    ages = options.first_age + np.arange(len(shares))

    points = _uncertain_points(best, edges, fish, sample.rng)
    drawn = np.array([components(point) for point in points])  # (draw, share or mean or SD, age)
    chances = np.array([bin_chances(point, edges) for point in points])
    assigned = sample.rng.multinomial(
        np.round(fish).astype(int), chances / chances.sum(axis=2, keepdims=True)
    ).sum(axis=1)
    values = []
    for i, age in enumerate(ages):
        at = {"age": age}
        values += [
            Value.from_draws("proportion", drawn[:, 0, i], value=shares[i], at=at),
            Value.from_draws(
                "fish", assigned[:, i], value=assigned[:, i].mean(), at=at, label="Fish assigned", unit="fish"
            ),
            Value.from_draws(
                "mean_length_mm", scale * drawn[:, 1, i], value=scale * means[i], at=at, unit="mm"
            ),
        ]
    warnings = []
    if (blurred := np.diff(means) < sds[1:] + sds[:-1]).any():
        warnings.append(
            f"From age {ages[blurred.argmax()]} on, the lengths overlap too much to tell the ages apart well."
        )
    if sample.has("date") and sample.rows["date"].dt.day_of_year.std() > 30:
        warnings.append(
            "The fish were caught months apart and grew in between, which blurs the ages. Group by date."
        )
    models = [(n, m.bic - best.bic, "yes" if m is best else "") for n, m in tried.items()]
    return Fit(
        values=values,
        sentence=f"The lengths show {counted(len(ages), 'age')}. Taking the smallest fish as age "
        f"{ages[0]}, they "
        f"average {rounded(scale * means[0])} mm and make up {percent(shares[0])} of the sample.",
        warnings=warnings,
        charts=[_chart(edges_mm, fish, fish.sum() * bin_chances(best.point, edges), ages)],
        tables=[Table(title="Models tried", columns=["Ages", "BIC above the best", "Chosen"], rows=models)],
    )


def _chart(edges_mm: np.ndarray, fish: np.ndarray, expected: np.ndarray, ages: np.ndarray) -> Chart:
    middles = (edges_mm[1:] + edges_mm[:-1]) / 2
    layers: list[Layer] = [Histogram(name="Measured", edges=edges_mm, heights=fish)]
    layers += [Line(name=f"Age {age}", x=middles, y=expected[:, i]) for i, age in enumerate(ages)]
    return Chart(title="Lengths, and the ages within them", x="Length (mm)", y="Fish", layers=layers)


METHOD = Method(
    name="length-mixture",
    title="Ages from lengths",
    family="Life history",
    order=8,
    question="How many fish are of each age, when none were aged?",
    inputs={"fish": ("length_mm",)},
    parameters={"proportion": "Share of the fish", "mean_length_mm": "Mean length"},
    options=MixtureOptions,
    by=BY_SPECIES,
    prepare=prepare,
    fit=fit,
    assumptions=(
        "Lengths at each age are normal, their means follow a growth curve, and their spread grows "
        "with the mean.",
        "The fish were measured at one time of year. Old ages overlap and merge; check them against a "
        "few aged fish.",
        "Each fish is given an age at random by its length, 1,000 times, each time under a fresh "
        "draw of the fit.",
    ),
    source="Paul (2000), doctoral thesis on bull trout recruitment, section 2.2.4.",
)
