"""What the fit may change. Each unknown is a standard normal score, which its prior turns into a value."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from engine.decision.calibration.past import is_fitted, without_earlier_fit
from engine.decision.calibration.request import Free, HistoryRequest
from engine.errors import InputError
from engine.normal import Z95
from engine.projection.arrays import Array
from engine.projection.draws import quantiles
from engine.study import Parameter, Place, Study, find, parameters, set_by_hypotheses, set_values

_MOST_FREE = 60
# How many times too high or too low a value with no stated uncertainty may be.
_DOUBT = {
    "unfished_recruits": 10,
    "most_recruits": 10,
    "eggs_for_half": 10,
    "compensation_ratio": 5,
    "starting_share": 20,
}
_GROWTH_DOUBT, _USUAL_DOUBT, _SHARE_DOUBT_LOGIT = 1.5, 3, 1.5
_NO_EFFECT = ("recruitment.sd", "recruitment.autocorrelation", "recruitment_correlation", "angling.trophy_mm")


@dataclass(frozen=True)
class Unknown:
    path: str
    label: str
    unit: str
    before: float
    prior: Parameter
    limits: tuple[float, float]

    def values(self, scores: Array) -> Array:
        return quantiles(self.prior, scipy.special.ndtr(np.clip(scores, -7, 7)), self.limits)


@dataclass(frozen=True)
class YearClasses:
    """Lognormal with mean 1, each year leaning on the one before."""

    population: str
    years: int
    sd: float
    memory: float
    observed: bool

    @property
    def paths(self) -> list[str]:
        return [f"fishery.history.years.{year}.recruitment.{self.population}" for year in range(self.years)]

    def values(self, scores: Array) -> Array:
        """`scores` and the result are [year, member]."""
        shocks = scores.copy()
        for year in range(1, self.years):
            shocks[year] = self.memory * shocks[year - 1] + np.sqrt(1 - self.memory**2) * shocks[year]
        return np.exp(self.sd * shocks - self.sd**2 / 2).clip(1e-4, 1e4)


def _can_be_freed(study: Study) -> list[Place]:
    return [
        place
        for place in parameters(study)
        if not place.path.endswith(_NO_EFFECT) and not place.path.startswith("fishery.history.years.")
    ]


def unknowns(study: Study, request: HistoryRequest) -> list[Unknown]:
    allowed, found = {place.path for place in _can_be_freed(study)}, {}
    for free in request.free:
        places = [place for place in find(study, free.path) if place.path in allowed]
        if not places:
            mend = "Name a number of the fishery that has a value and shapes its past."
            raise InputError(f"{free.path} cannot be fitted.", mend, "free")
        for place in places:
            prior = _prior(study, place, free)
            found[place.path] = Unknown(
                place.path, place.label, place.unit, place.value.value, prior, place.limits
            )
    if len(found) > _MOST_FREE:
        raise InputError(
            f"{len(found)} parameters are too many to fit.", f"Free at most {_MOST_FREE}.", "free"
        )
    return list(found.values())


def year_classes(study: Study, request: HistoryRequest) -> list[YearClasses]:
    assert study.fishery.history is not None
    watched = {series.population for series in request.series}
    return [
        YearClasses(
            stock.name,
            len(study.fishery.history.years),
            stock.recruitment.sd.value,
            stock.recruitment.autocorrelation.value,
            observed=bool({stock.name, None} & watched),
        )
        for stock in study.fishery.populations
        if request.year_classes and stock.recruitment.sd.value
    ]


def _prior(study: Study, place: Place, free: Free) -> Parameter:
    """The user's range; else the parameter's own uncertainty; else a wide range about its value."""
    (low, high), own = place.limits, place.value
    if free.lower is not None and free.upper is not None:
        if not low <= free.lower < free.upper <= high:
            raise InputError(f"{place.label} lies between {low:g} and {high:g}.", "Narrow its range.", "free")
        return _spanning(free.lower, free.upper, place)
    if not is_fitted(own):
        for joint in (joint for joint in study.fishery.draws if place.path in joint.paths):
            lower, upper = np.quantile(np.array(joint.rows)[:, joint.paths.index(place.path)], [0.025, 0.975])
            if lower < upper:
                return _spanning(lower, upper, place)
        if own.distribution != "fixed":
            return own
    if _is_share(place) and 0 < own.value < 1:
        lower, upper = scipy.special.expit(
            scipy.special.logit(own.value) + np.array([-1, 1]) * _SHARE_DOUBT_LOGIT
        )
        return _spanning(lower, upper, place)
    if own.value <= 0 or _is_share(place):
        raise InputError(
            f"{place.label} is {own.value:g}, which suggests no range.", "Give its likely range.", "free"
        )
    usual = _GROWTH_DOUBT if ".growth." in place.path or place.unit == "mm" else _USUAL_DOUBT
    doubt = next((factor for name, factor in _DOUBT.items() if name in place.steps), usual)
    return _spanning(own.value / doubt, own.value * doubt, place)


def _is_share(place: Place) -> bool:
    return place.unit == "share" and place.limits[1] <= 1


def _spanning(lower: float, upper: float, place: Place) -> Parameter:
    middle, sd = (lower + upper) / 2, (upper - lower) / (2 * Z95)
    if _is_share(place) and 0 < lower < upper < 1:
        # The beta that is near normal in the logit, with its median half way between the ends' logits.
        ends = scipy.special.logit([lower, upper])
        a, b = (1 + np.exp([ends.mean(), -ends.mean()])) / (np.ptp(ends) / (2 * Z95)) ** 2 + 1 / 3
        return Parameter(value=a / (a + b), distribution="beta", sd=np.sqrt(a * b / (a + b + 1)) / (a + b))
    if _is_share(place):
        return Parameter(value=middle, distribution="uniform", lower=lower, upper=upper)
    if lower > 0:
        return Parameter(
            value=(lower * upper) ** 0.5, distribution="lognormal", sd=np.log(upper / lower) / (2 * Z95)
        )
    return Parameter(value=middle, distribution="normal", sd=sd)


@dataclass(frozen=True)
class Freeable:
    """A parameter that may be fitted, with the 95% range that it has unless the user gives one."""

    path: str
    label: str
    unit: str
    value: float
    lower: float | None
    upper: float | None


def freeable(study: Study) -> list[Freeable]:
    study = without_earlier_fit(study)
    history: dict[str, Any] = (
        study.fishery.history.model_dump() if study.fishery.history else {"years": [{"year": 2000}]}
    )
    shares = dict.fromkeys(study.fishery.population_names, 1.0) | history.get("starting_share", {})
    study = set_values(study, {"fishery.history": history | {"starting_share": shares}})
    replaced, found = set_by_hypotheses(study), []
    for place in (place for place in _can_be_freed(study) if place.path not in replaced):
        try:
            ends = quantiles(
                _prior(study, place, Free(path=place.path)), np.array([0.025, 0.975]), place.limits
            )
            lower, upper = ends.tolist()
        except InputError:
            lower = upper = None
        found.append(Freeable(place.path, place.label, place.unit, place.value.value, lower, upper))
    return found
