"""The yearly change in redd or index counts: quasi-Poisson, log-linear in year, a level for each site."""

import numpy as np
import pandas as pd
from pydantic import Field

from engine.errors import InputError
from engine.estimators.charts import Chart, fitted_curve
from engine.estimators.declaration import Method, Options
from engine.estimators.regression import t95
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.solvers import maximise
from engine.estimators.wording import column_words, counted, percent

_LEAST_YEARS, _FEW_YEARS, _STEEPEST = 3, 10, 3.0


class TrendOptions(Options):
    first_year: int | None = Field(None, title="First year to use")
    last_year: int | None = Field(None, title="Last year to use")


def prepare(sample: Sample, options: TrendOptions) -> None:
    sample.drop(~(sample.numbers("count") >= 0), "count is negative or not a number")
    if options.first_year:
        sample.drop(sample.numbers("year") < options.first_year, f"the year is before {options.first_year}")
    if options.last_year:
        sample.drop(sample.numbers("year") > options.last_year, f"the year is after {options.last_year}")


def _exposure(sample: Sample) -> tuple[np.ndarray, str]:
    """The length or effort behind each count, relative to the usual, where every count has one."""
    for column in ("reach_m", "area_m2", "effort"):
        sizes = sample.numbers(column)
        if (sizes > 0).all() and np.ptp(sizes):
            return sizes / np.median(sizes), f", allowing for {column_words(column)}"
        if len(np.unique(sizes[sizes > 0])) > 1:
            sample.warnings.append(
                f"{column_words(column)} differs and is missing for some counts, "
                "so the trend does not allow for it."
            )
    return np.ones(len(sample.rows)), ""


def _expected(
    slope: float, years: np.ndarray, counts: np.ndarray, site: np.ndarray, exposure: np.ndarray
) -> np.ndarray:
    """Given the slope, each site's level is the one that reproduces its total."""
    shape = exposure * np.exp(slope * years)
    return shape * (np.bincount(site, counts) / np.bincount(site, shape))[site]


def fit(sample: Sample, options: TrendOptions) -> Fit:
    if sample.has("site"):
        sample.drop(
            sample.rows.assign(count=sample.numbers("count"))
            .groupby("site", dropna=False)["count"]
            .transform("sum")
            .eq(0)
            & bool(sample.numbers("count").any()),
            "the site never had a count above zero",
        )
    calendar, counts = sample.numbers("year"), sample.numbers("count")
    site = (
        pd.factorize(sample.rows["site"], use_na_sentinel=False)[0]
        if sample.has("site")
        else np.zeros(len(counts), int)
    )
    distinct, year = np.unique(calendar, return_inverse=True)
    degrees = len(counts) - site.max() - 2
    if len(distinct) < _LEAST_YEARS or degrees < 1:
        raise InputError(
            f"{counted(len(distinct), 'year')} of counts cannot show a trend.", "It takes at least 3."
        )
    if not counts.any():
        raise InputError("Every count is zero, so there is no trend to measure.")
    (exposure, allowing), years = _exposure(sample), calendar - calendar.mean()

    def height(slopes: np.ndarray) -> np.ndarray:
        return np.array([[counts @ np.log(_expected(s, years, counts, site, exposure)) for s in slopes[0]]])

    steepest = np.array([min(_STEEPEST, 300 / np.ptp(years))])
    slope = maximise(height, -steepest, steepest)[0]
    if abs(slope) > 0.99 * steepest[0]:
        raise InputError("Nearly all that was counted fell in the first or last year, so no rate fits.")
    expected = _expected(slope, years, counts, site, exposure)
    centred = years - (np.bincount(site, expected * years) / np.bincount(site, expected))[site]
    dispersion = ((counts - expected) ** 2 / expected).sum() / degrees
    seen, due = np.bincount(year, counts), np.bincount(year, expected)
    # Sites share good and bad years, so the yearly totals may scatter more than single counts do.
    shared = ((seen - due) ** 2 / due).sum() / (len(distinct) - 2)
    whole = float((counts % 1 == 0).all())  # Counts scatter at least as Poisson; an index has no such floor.
    se = np.sqrt(max(dispersion, shared, whole) / (expected @ centred**2))
    half = t95(min(degrees, len(distinct) - 2)) * se

    values = []
    for parameter, label, span in (
        ("change", "", 1),
        ("total_change", "Change over the whole series", np.ptp(years)),
    ):
        value, lower, upper = 100 * np.expm1(span * np.array([slope, slope - half, slope + half]))
        figures = {"value": value, "se": (100 + value) * span * se, "lower": lower, "upper": upper}
        values.append(
            Value(parameter=parameter, label=label, unit="% a year" if span == 1 else "%", **figures)
        )
    grid = distinct - calendar.mean()
    curve = (
        np.exp(slope * grid)
        * (np.bincount(site, counts) / np.bincount(site, exposure * np.exp(slope * years))).sum()
    )
    level_variance = max(dispersion, shared, whole) / counts.sum()
    width = half / se * np.sqrt(level_variance + (se * (grid - expected @ years / counts.sum())) ** 2)
    layers = fitted_curve(
        distinct, curve * seen / due, distinct, curve, curve * np.exp([-width, width]), "Counts"
    )
    note = "Sites not counted in a year are filled in from the others." if site.max() else ""
    return Fit(
        values=values,
        sentence=_sentence(values[0], distinct, allowing),
        warnings=_warnings(distinct, (seen - due) / np.sqrt(due)),
        charts=[Chart(title="Counts over the years", x="Year", y="Count", layers=layers, note=note)],
    )


def _sentence(change: Value, years: np.ndarray, allowing: str) -> str:
    span = f"From {years[0]:.0f} to {years[-1]:.0f}{allowing},"
    interval = f"95% interval {change.lower:+.1f}% to {change.upper:+.1f}%"
    if change.lower <= 0 <= change.upper:
        return f"{span} the counts show no clear trend: {change.value:+.1f}% a year ({interval})."
    return (
        f"{span} the counts {'rose' if change.value > 0 else 'fell'} "
        f"{percent(abs(change.value) / 100)} a year ({interval})."
    )


def _warnings(years: np.ndarray, residuals: np.ndarray) -> list[str]:
    if len(years) < _FEW_YEARS:
        return [f"{len(years)} years are too few to tell a trend from a cycle."]
    if residuals[1:] @ residuals[:-1] > 2 / np.sqrt(len(years)) * (residuals @ residuals) > 1e-9:
        return [
            "High and low years come in runs, so one steady rate fits poorly and the interval is too narrow."
        ]
    return []


METHOD = Method(
    name="trend",
    title="Trend in counts",
    family="Trends",
    question="Are redd, spawner or index counts rising or falling, and how fast?",
    inputs={"counts": ("year", "count")},
    parameters={"change": "Yearly change"},
    options=TrendOptions,
    by=("site", "species"),
    prepare=prepare,
    fit=fit,
    assumptions=(
        "A count is the same share of the population every year. A year that was not counted is left "
        "out, not zero.",
        "The population changes by a steady percentage a year. Sites in one group share it, each at "
        "its own level.",
        "The regression is quasi-Poisson, so the interval follows the scatter of the counts.",
    ),
    source="McCullagh and Nelder (1989), Generalized linear models, chapter 6.",
)
