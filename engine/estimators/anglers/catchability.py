"""Catchability from catch, effort and vulnerable abundance: Poisson C = q E V, under a flat prior."""

import numpy as np
import scipy

from engine.errors import InputError
from engine.estimators.anglers._uses import SET_CATCHABILITY
from engine.estimators.charts import Chart, Line, Points
from engine.estimators.declaration import Method, Options
from engine.estimators.regression import chi_square_p
from engine.estimators.result import DRAWS, Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import with_interval


def prepare(sample: Sample, options: Options) -> None:
    for column in ("effort", "vulnerable"):
        sample.drop(~(sample.numbers(column) > 0), f"{column} is not above zero")


def _quantiles(shape: np.ndarray, rate: np.ndarray, share: float) -> np.ndarray:
    return scipy.special.gammaincinv(shape, share) / rate


def fit(sample: Sample, options: Options) -> Fit:
    catches, exposures = sample.numbers("catch"), sample.numbers("effort") * sample.numbers("vulnerable")
    if not np.isfinite(catches).all():
        raise InputError("A catch is not a number.", "Correct it.")
    shape, rate = catches.sum() + 1, exposures.sum()
    best, draws = catches.sum() / rate, sample.rng.gamma(shape, 1 / rate, DRAWS)
    lower, upper = min(_quantiles(shape, rate, 0.025), best), _quantiles(shape, rate, 0.975)
    q = Value(
        parameter="q",
        unit="per hour",
        value=best,
        se=np.sqrt(shape) / rate,
        lower=lower,
        upper=upper,
        draws=draws,
    )
    hours = {"value": 1 / best, "se": q.se / best**2, "lower": 1 / upper, "upper": 1 / lower}
    effort = Value(parameter="effort_to_catch_all", unit="hours", **hours)
    warnings = [] if best else ["No fish were caught, so only an upper limit on catchability is known."]
    misfit = ((catches - best * exposures) ** 2 / (best * exposures)).sum()
    if best and len(catches) > 1 and chi_square_p(misfit, len(catches) - 1) < 0.01:
        warnings.append(
            "Catchability differs between seasons by more than chance, so the interval is too narrow."
        )

    grid = np.linspace(_quantiles(shape, rate, 1e-4), _quantiles(shape, rate, 1 - 1e-4), 80)
    heights = (shape - 1) * np.log(grid) - rate * grid
    belief = Line(name="Posterior", x=grid, y=np.exp(heights - heights.max()))
    years = sample.numbers("year") if sample.has("year") else np.arange(1, len(catches) + 1)
    limits = {
        "lower": _quantiles(catches + 1, exposures, 0.025),
        "upper": _quantiles(catches + 1, exposures, 0.975),
    }
    each = Points(name="Each season", x=years, y=catches / exposures, **limits)
    overall = Line(name="All together", x=[np.nanmin(years), np.nanmax(years)], y=[best, best], dashed=True)
    return Fit(
        values=[q, effort],
        sentence=f"Anglers make as many catches as there are vulnerable fish in {with_interval(effort)}."
        if best
        else "No fish were caught.",
        warnings=warnings,
        charts=[
            Chart(
                title="What catchability could be",
                x="Catchability (per hour)",
                y="Relative belief",
                layers=[belief],
            ),
            Chart(
                title="Catchability by season", x="Year", y="Catchability (per hour)", layers=[each, overall]
            ),
        ],
    )


METHOD = Method(
    name="catchability",
    title="Catchability",
    family="Anglers",
    order=4,
    question="What share of the vulnerable fish does an hour of angling catch?",
    inputs={"catch_effort": ("catch", "effort", "vulnerable")},
    parameters={"q": "Catchability", "effort_to_catch_all": "Effort to catch every vulnerable fish once"},
    by=("species",),
    prepare=prepare,
    fit=fit,
    uses=(SET_CATCHABILITY,),
    assumptions=(
        "Effort, in hours, and the number of vulnerable fish are known exactly; only the catch is "
        "left to chance.",
        "Catchability is the same in every season, however many fish there are.",
        "The value is the peak of the posterior, Gamma(catch + 1, effort x vulnerable); the interval is "
        "its middle 95%.",
    ),
    source="Paul, Post and Stelfox (2003), Can anglers influence the abundance of native and nonnative "
    "salmonids in a stream from the Canadian Rocky Mountains?, equation 4.",
)
