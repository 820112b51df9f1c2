"""Von Bertalanffy growth with a yearly wave, from the gains of tagged fish.

L2 = Linf - (Linf - L1) exp(-k (t2 - t1 + S(t2) - S(t1))),   S(t) = swing / (2 pi) sin(2 pi (t - peak))
"""

import dataclasses
import datetime
from typing import Any

import numpy as np
import pandas as pd
import scipy

from engine.ecology.questions import CYCLES, PAUL
from engine.errors import InputError
from engine.estimators.charts import Band, Chart, Line, Points
from engine.estimators.declaration import Method, Options
from engine.estimators.ecology._into_study import TAGGED_GROWTH
from engine.estimators.ecology._recaptures import DAYS_A_YEAR, intervals
from engine.estimators.ecology._regression import Regression, inverse_information, likelihood_ratio
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted, percent, rounded

FEWEST_FISH = 10


def growing_time(start: Any, end: Any, cosine: Any, sine: Any) -> Any:
    """Years of average growth between two times, when the rate is 1 + cosine cos 2πt + sine sin 2πt."""
    a, b = 2 * np.pi * start, 2 * np.pi * end
    return end - start + (cosine * (np.sin(b) - np.sin(a)) - sine * (np.cos(b) - np.cos(a))) / (2 * np.pi)


def gain(length: Any, time: Any, rate: Any, k: Any) -> Any:
    """Growth in mm. It is written in `rate` = k Linf, which young fish determine even when Linf is loose."""
    return (rate - k * length) * time * scipy.special.exprel(-k * time)


def _fit_gains(fish: pd.DataFrame, seasonal: bool) -> Regression:
    """Coefficients: rate, k, and the wave's cosine and sine. Errors allow for repeat captures of a fish."""
    length, start, end, gained = (fish[c].to_numpy(float) for c in ("length_mm", "start", "end", "gain"))

    def misses(values: np.ndarray) -> np.ndarray:
        return (
            gain(length, growing_time(start, end, *values[2:]) if seasonal else end - start, *values[:2])
            - gained
        )

    guess = [gained.sum() / (end - start).sum() + 0.2 * length.mean(), 0.2, 0, 0][: 4 if seasonal else 2]
    best = scipy.optimize.least_squares(misses, guess, x_scale="jac")
    bread = inverse_information(best.jac)
    scores = pd.DataFrame(best.jac * best.fun[:, None]).groupby(fish["tag"].to_numpy()).sum().to_numpy()
    spare = len(scores) - len(guess)
    dispersion = max(2 * best.cost / (len(fish) - len(guess)), 1e-12)
    covariance = bread @ scores.T @ scores @ bread * len(scores) / spare
    return Regression(best.x, covariance / dispersion, best.fun + gained, 2 * best.cost, dispersion, spare)


def fit(sample: Sample, _: Options) -> Fit:
    fish = intervals(sample)
    if (tags := fish["tag"].nunique()) < FEWEST_FISH:
        raise InputError(
            f"Only {counted(tags, 'tagged fish', 'tagged fish')} came back on a later day.",
            f"It takes at least {FEWEST_FISH}.",
        )
    start = (fish["date"].dt.day_of_year - 1) / DAYS_A_YEAR
    fish = fish.assign(
        start=start, end=start + fish["years"], gain=fish["next_length_mm"] - fish["length_mm"]
    )
    if pd.concat([fish["date"], fish["next_date"]]).dt.month.nunique() < 3:
        raise InputError(
            "The fish were caught in fewer than three months of the year, which cannot show a season.",
            "Add captures from other months.",
        )
    model = _fit_gains(fish, seasonal=True)
    draws = model.draws(sample.rng)
    rate, k, cosine, sine = model.coefficients
    peak = np.arctan2(sine, cosine) / (2 * np.pi) % 1
    peaks = peak + (np.arctan2(draws[:, 3], draws[:, 2]) / (2 * np.pi) - peak + 0.5) % 1 - 0.5
    swing = Value.from_draws("swing", np.hypot(draws[:, 2], draws[:, 3]), value=np.hypot(cosine, sine))
    speed = model.value(1, "k", unit="a year", draws=draws[:, 1])
    linf, warnings = Value(parameter="linf_mm", unit="mm"), []
    if speed.lower > 0:
        linf = Value.from_draws("linf_mm", draws[:, 0] / draws[:, 1], value=rate / k, unit="mm")
    else:
        warnings.append("Linf is not determined: growth does not clearly slow with length in these fish.")
    if swing.lower > 1:
        warnings.append(
            "The swing is above 1, so the curve shrinks in winter: growth stops for longer than one "
            "wave allows."
        )
    p = likelihood_ratio(_fit_gains(fish, seasonal=False), dataclasses.replace(model, spare=tags - 4), 2)
    day = datetime.date(2001, 1, 1) + datetime.timedelta(days=int(peak * 365))
    best_half = min(1.0, 0.5 + swing.value / np.pi)
    return Fit(
        values=[
            linf,
            speed,
            swing,
            Value.from_draws("peak_day", 1 + DAYS_A_YEAR * peaks, value=1 + DAYS_A_YEAR * peak),
            Value(parameter="p_no_season", label="P-value, growth is the same all year", value=p),
        ],
        sentence=f"Growth peaks about {day.day} {day:%B}, and {percent(best_half)} of a year's growth "
        "falls in "
        "the six months around it."
        if p < 0.05
        else f"These {tags} fish do not show that growth changes with the season.",
        warnings=warnings,
        charts=_charts(fish, model, draws),
    )


def _charts(fish: pd.DataFrame, model: Regression, draws: np.ndarray) -> list[Chart]:
    rate, k, cosine, sine = model.coefficients
    typical, smallest = fish["length_mm"].quantile([0.5, 0.05]).tolist()
    year = np.linspace(0, 1, 73)

    def daily(values: np.ndarray) -> np.ndarray:
        wave = 1 + values[..., 2:3] * np.cos(2 * np.pi * year) + values[..., 3:4] * np.sin(2 * np.pi * year)
        return (values[..., 0:1] - values[..., 1:2] * typical) * wave / 12

    lower, upper = np.quantile(daily(draws), [0.025, 0.975], axis=0)
    short = fish[fish["years"] < 0.3]
    middle = (short["start"] + short["end"]) / 2 % 1
    years = np.linspace(0, 4, 200)
    reach = [0, fish["gain"].max()]
    return [
        Chart(
            title="Growth through the year",
            x="Day of the year",
            y="Growth (mm a month)",
            layers=[
                Points.thinned(
                    365 * middle, short["gain"] / short["years"] / 12, "Fish caught again within 110 days"
                ),
                Band(name=f"A {rounded(typical)} mm fish", x=365 * year, lower=lower, upper=upper),
                Line(name=f"A {rounded(typical)} mm fish", x=365 * year, y=daily(model.coefficients)),
            ],
        ),
        Chart(
            title=f"A fish of {rounded(smallest)} mm on 1 January",
            x="Years",
            y="Length (mm)",
            layers=[
                Line(x=years, y=smallest + gain(smallest, growing_time(0, years, cosine, sine), rate, k))
            ],
        ),
        Chart(
            title="Measured against fitted growth",
            x="Fitted (mm)",
            y="Measured (mm)",
            layers=[
                Points.thinned(model.fitted, fish["gain"], "Recaptures"),
                Line(name="Equal", x=reach, y=reach, dashed=True),
            ],
        ),
    ]


METHOD = Method(
    name="seasonal-growth",
    title="Seasonal growth from tags",
    family=CYCLES,
    question="When in the year do these fish grow?",
    inputs={"fish": ("tag", "date", "length_mm")},
    parameters={
        "linf_mm": "Length that fish approach",
        "k": "Growth coefficient",
        "swing": "Seasonal swing (at 1, growth just stops in winter)",
        "peak_day": "Day of the year with the fastest growth",
    },
    fit=fit,
    by=("species",),
    uses=(TAGGED_GROWTH,),
    assumptions=(
        "All fish follow one curve. Where they differ much, or lengths are noisy, Linf runs low and k high.",
        "Tags do not slow growth, and every year has the same season.",
    ),
    source=f"{PAUL}, equation 4.16",
    order=2,
)
