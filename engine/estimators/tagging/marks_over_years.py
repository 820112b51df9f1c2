"""Abundance of a steady population from marks added over years (Chudnow, equations 4.2 to 4.5).

Recruits replace deaths, so there are always N fish, of which M' = (M + newly marked) x survival carry a mark.
Marked and unmarked catches are Poisson with a capture rate for each year. Once that rate is maximised out,
the recaptures in each catch are binomial with the share M / N.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from pydantic import Field

from engine.errors import InputError
from engine.estimators.charts import Chart, Line, Points
from engine.estimators.declaration import Method, Options
from engine.estimators.regression import chi_square_p
from engine.estimators.result import DRAWS, Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.tagging.options import FAMILY
from engine.estimators.tagging.uses import SET_SCALE
from engine.estimators.wording import counted, percent, with_interval
from engine.normal import Z95


class YearlyMarkOptions(Options):
    survival: float = Field(
        gt=0,
        lt=1,
        title="Yearly survival of marked fish (share)",
        description="With the mark still on. The survival methods give it as survival over a year.",
    )
    survival_se: float = Field(
        0, ge=0, le=0.3, title="Its standard error", description="It widens the interval of abundance."
    )
    marked: Literal["auto", "newly-marked", "released"] = Field(
        "auto",
        title="The marked column counts",
        description="The fish newly marked in that year, or all marked fish released. auto takes the first, "
        "and asks if the numbers do not fit it.",
    )


@dataclass(frozen=True)
class Catches:
    years: np.ndarray
    added: np.ndarray
    caught: np.ndarray
    recaptured: np.ndarray

    def at_large(self, survival: np.ndarray) -> np.ndarray:
        """[survival, occasion]: marked fish alive before each catch."""
        elapsed = self.years[:, None] - self.years
        return ((elapsed > 0) * survival[:, None, None] ** np.abs(elapsed)) @ self.added


def _catches(sample: Sample, options: YearlyMarkOptions) -> Catches:
    if "date" in sample.rows and sample.rows["date"].notna().all():
        dates = pd.to_datetime(sample.rows["date"])
        years = (dates.dt.year + (dates.dt.dayofyear - 1) / 365.25).to_numpy()
    else:
        years = sample.numbers("year" if sample.has("year") else "occasion")
    if np.isnan(years).any():
        raise InputError("A row has no date, year or occasion.", "Give every row the year of its catch.")
    marked, caught, recaptured = map(sample.numbers, ("marked", "caught", "recaptured"))
    recaptured = np.where(years == years.min(), np.nan_to_num(recaptured), recaptured)
    if np.isnan(recaptured).any() or (sample.has("marked") and np.isnan(marked[years < years.max()]).any()):
        raise InputError("A count of marked or recaptured fish is blank.", "Enter it, with 0 for none.")
    unmarked = caught - recaptured
    added = (
        np.nan_to_num(marked) - recaptured * (options.marked == "released")
        if sample.has("marked")
        else unmarked
    )
    if options.marked == "auto" and (added > unmarked).any():
        raise InputError(
            f"In {years[added > unmarked][0]:.0f} more fish are marked than were caught unmarked.",
            "Say what the column counts: released, or newly-marked if some were marked elsewhere.",
            "marked",
        )
    added = np.where(years == years.max(), 0, added)
    times, position = np.unique(years, return_inverse=True)
    catches = Catches(times, *(np.bincount(position, counts) for counts in (added, caught, recaptured)))
    ever_marked = catches.added.cumsum() - catches.added
    if (wrong := (unmarked < 0) | (added < 0) | (catches.recaptured > ever_marked)[position]).any():
        raise InputError(
            f"In {years[wrong][0]:.0f} there are more recaptures than fish caught, released or marked "
            "before.",
            "Check those counts.",
        )
    if not ever_marked @ catches.caught > 0:
        raise InputError(
            "No fish were caught in a year after any were marked.", "Use chapman within one year."
        )
    return catches


def _profile(catches: Catches, numbers: np.ndarray, survival: float, se: float) -> np.ndarray:
    """The log-likelihood of each abundance, at the survival that suits it and its standard error best."""
    strays = np.linspace(-4, 4, 81) if se else np.zeros(1)
    survivals = scipy.special.expit(scipy.special.logit(survival) + strays * se / (survival * (1 - survival)))
    heights = np.full(len(numbers), -np.inf)
    for stray, marks in zip(strays, catches.at_large(survivals), strict=True):
        share = np.minimum(marks / numbers[:, None], 1 - 1e-9)
        fit = scipy.special.xlogy(catches.recaptured, share) + (
            catches.caught - catches.recaptured
        ) * np.log1p(-share)
        heights = np.maximum(heights, fit.sum(-1) - stray**2 / 2)
    return heights


def fit(sample: Sample, options: YearlyMarkOptions) -> Fit:
    catches = _catches(sample, options)
    marks, recaptures = catches.at_large(np.array([options.survival]))[0], catches.recaptured.sum()
    fewest = max(catches.caught.max(), marks.max())
    rough = max(marks @ catches.caught / max(recaptures, 1), fewest)
    numbers = np.unique(
        np.r_[np.geomspace(fewest, 1e4 * rough, 2000), rough * np.geomspace(0.5, 2, 2000)].clip(fewest)
    )
    heights = _profile(catches, numbers, options.survival, options.survival_se)
    best = numbers[heights.argmax()]
    # The signed root of the deviance is close to standard normal, which gives both the limits and the draws.
    root = np.sign(numbers - best) * np.sqrt(2 * (heights.max() - heights))
    lower, upper, *draws = np.interp(np.r_[-Z95, Z95, sample.rng.normal(size=DRAWS)], root, numbers)
    if not recaptures:
        return Fit(
            values=[Value(parameter="N", unit="fish", lower=lower)],
            sentence=f"At least {lower:,.0f} fish; with no recaptures there is no upper limit.",
            warnings=["There were no recaptures, so there is no estimate and no upper limit."],
        )
    number = Value.from_draws("N", np.round(draws, 2), unit="fish", value=best, lower=lower, upper=upper)
    warnings = [f"With only {counted(recaptures, 'recapture')}, the estimate is loose."] * bool(
        recaptures < 7
    )
    used = (marks > 0) & (catches.caught > 0)
    share, caught, again = (
        np.minimum(marks[used] / best, 0.999),
        catches.caught[used],
        catches.recaptured[used],
    )
    misfit = ((again - caught * share) ** 2 / (caught * share * (1 - share))).sum()
    if used.sum() > 2 and chi_square_p(misfit, used.sum() - 1) < 0.01:
        warnings.append(
            "The marked share of the catch does not follow the marks at large. The population may not be "
            "steady, or survival may differ from that given."
        )
    layers = [
        Points(name="Observed", x=catches.years[used], y=again / caught),
        Line(name="Expected by the model", x=catches.years, y=marks / best),
    ]
    return Fit(
        values=[number],
        sentence=f"About {with_interval(number)}, from {counted(recaptures, 'recapture')}, if "
        f"{percent(options.survival)} of marked fish survive each year.",
        warnings=warnings,
        charts=[Chart(title="Marked share of each catch", x="Year", y="Share marked", layers=[*layers])],
    )


METHOD = Method(
    name="marks-over-years",
    title="Abundance from marks added over years",
    family=FAMILY,
    question="How many fish does a steady population hold, from marks added and recaptured year after year?",
    inputs={"marks": ("caught",)},
    parameters={"N": "Abundance"},
    fit=fit,
    options=YearlyMarkOptions,
    by=("site", "species"),
    uses=(SET_SCALE,),
    assumptions=(
        "The population is steady: recruits replace the fish that die.",
        "Marked fish mix with the rest and are as easy to catch. The estimate is of the fish that they "
        "mix with.",
        "Rows without dates are a year apart for each step of the occasion.",
        "Where the survey does not say which fish were marked, every unmarked fish caught was.",
    ),
    source="Chudnow, dissertation on upper Fraser bull trout, chapter 4",
    order=40,
)
