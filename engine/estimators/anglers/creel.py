"""What interviews say about a trip: catch and release rates, its length, and how unevenly the catch falls."""

import numpy as np
import scipy

from engine.estimators.anglers._interviews import catch_rate, complete_interviews, ratio_of_means
from engine.estimators.anglers._matched_uses import MATCH_CATCH_RATE
from engine.estimators.anglers._uses import SET_RELEASE, SET_TRIPS
from engine.estimators.charts import Bars, Chart, Line
from engine.estimators.declaration import Method, Options
from engine.estimators.regression import PROFILE_DROP, positive_value, t95, wilson
from engine.estimators.result import Fit, Value
from engine.estimators.sample import Sample
from engine.estimators.solvers import crossing, maximise
from engine.estimators.wording import counted, percent, with_interval

_FEW_INTERVIEWS, _LONGEST_BAR = 30, 15
_MOST_UNEVEN, _EVEN = np.log(0.01), np.log(1e4)


def _rate(parameter: str, label: str, unit: str, value: float, se: float, trips: int) -> Value:
    return positive_value(parameter, value, se, t95(trips - 1), label=label, unit=unit)


def _release_rate(caught: np.ndarray, kept: np.ndarray) -> Value:
    """Fish of one party share a fate, so the interval rests on the effective sample size."""
    share, se = ratio_of_means(caught - kept, caught)
    lower, upper = wilson(share, share * (1 - share) / se**2 if se > 0 else len(caught))
    return Value(parameter="release_rate", value=share, se=se, lower=lower, upper=upper)


def _log_chance(catch: np.ndarray, mean: np.ndarray, size: np.ndarray) -> np.ndarray:
    """The negative binomial, by its mean and size."""
    ways = -scipy.special.betaln(size, catch + 1) - np.log(catch + size)
    return ways - size * np.log1p(mean / size) + scipy.special.xlogy(catch, mean / (mean + size))


def _evenness(catches: np.ndarray, anglers: np.ndarray) -> Value:
    """The negative binomial size of one angler's catch a trip. A party's catch is the sum of its members'."""
    (catch, party), trips = np.unique([catches, anglers], axis=1, return_counts=True)
    mean = catches.sum() / anglers.sum()

    def height(log_size: np.ndarray) -> np.ndarray:
        return _log_chance(catch, mean * party, np.exp(log_size)[..., None] * party) @ trips

    low, high = np.array([_MOST_UNEVEN]), np.array([_EVEN])
    best = maximise(height, low, high)
    lower, upper = (crossing(height, height(best) - PROFILE_DROP, best, end)[0] for end in (low, high))
    value, upper = (np.exp(log) if log < _EVEN - 0.01 else np.inf for log in (best[0], upper))
    label = "Evenness of catch a trip (negative binomial size; blank if as even as chance)"
    return Value(parameter="catch_clumping", label=label, value=value, lower=np.exp(lower), upper=upper)


def _trips_chart(catches: np.ndarray, anglers: np.ndarray, size: float | None) -> Chart:
    last = int(min(catches.max() + 1, _LONGEST_BAR))
    fish, names = np.arange(last), [*map(str, range(last)), f"{last} or more"]
    mean = catches.sum() / anglers.sum()
    expected = np.exp(_log_chance(fish[:, None], mean * anglers, (size or np.exp(_EVEN)) * anglers)).sum(
        axis=1
    )
    observed = Bars(
        name="Interviews", x=names, y=np.bincount(np.minimum(catches, last).astype(int), minlength=last + 1)
    )
    model = Line(name="Expected by the model", x=names, y=[*expected, len(catches) - expected.sum()])
    return Chart(title="Catch of each party", x="Fish caught", y="Finished trips", layers=[observed, model])


def _trip_values(sample: Sample) -> tuple[list[Value], list[Chart]]:
    finished = sample.numbers("complete") != 0
    if finished.sum() < 2:
        sample.warnings.append("Too few trips were finished to give their length or their catch.")
        return [], []
    if not sample.has("anglers"):
        sample.warnings.append("The size of each party is not recorded, so each counts as one angler.")
    anglers = np.fmax(sample.numbers("anglers"), 1)[finished]
    catches, hours = sample.numbers("caught")[finished], sample.numbers("angler_hours")[finished]
    values = [
        _rate("trip_hours", "Length of a trip", "hours", *ratio_of_means(hours, anglers), len(hours)),
        _rate(
            "catch_per_trip", "Catch a trip", "fish an angler", *ratio_of_means(catches, anglers), len(hours)
        ),
    ]
    if not catches.any():
        return values, []
    values.append(_evenness(catches, anglers))
    return values, [_trips_chart(catches, anglers, values[-1].value)]


def fit(sample: Sample, options: Options) -> Fit:
    caught, kept, hours = (sample.numbers(column) for column in ("caught", "kept", "angler_hours"))
    rate, se, estimator = catch_rate(sample)
    values = [_rate("catch_rate", "", "fish an hour", rate, se, len(hours))]
    if not caught.any():
        values[0].lower, values[0].upper = 0.0, -np.log(0.025) / hours.sum()
    sentence = f"Anglers caught {with_interval(values[0])}"
    if (known := (caught > 0) & ~np.isnan(kept)).any():
        values.append(_release_rate(caught[known], kept[known]))
        sentence += f" and released {percent(values[-1].value)}"
    trip_values, charts = _trip_values(sample)
    effort = Value(
        parameter="hours_sampled", label="Effort in these interviews", unit="hours", value=hours.sum()
    )
    few = (
        [f"{counted(len(hours), 'interview')} cannot pin these down."] if len(hours) < _FEW_INTERVIEWS else []
    )
    return Fit(
        values=[*values, *trip_values, effort],
        sentence=f"{sentence}, over {counted(len(hours), 'interview')} ({estimator}).",
        warnings=few,
        charts=charts,
    )


METHOD = Method(
    name="creel",
    title="Creel: catch and release rates",
    family="Anglers",
    order=1,
    question="How much does an angler catch, keep and release, and how long is a trip?",
    inputs={"creel": ()},
    parameters={"catch_rate": "Catch rate", "release_rate": "Share released"},
    by=("species",),
    prepare=lambda sample, _: complete_interviews(sample),
    fit=fit,
    uses=(SET_TRIPS, MATCH_CATCH_RATE, SET_RELEASE),
    assumptions=(
        "The parties interviewed are a random draw from all, and report their hours and released fish truly.",
        "Every interview counts towards every species, as a catch of zero where the species is not listed.",
        "Trips are finished unless marked otherwise. Where most are not, the catch rate is the "
        "mean of ratios.",
        "The share released includes fish that the rules required to be released.",
    ),
    source="Pollock, Jones and Brown (1994), Angler survey methods and their applications in "
    "fisheries management.",
)
