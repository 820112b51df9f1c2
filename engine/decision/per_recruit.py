"""Yield and spawning potential per recruit at equilibrium, against effort.

They come from the projection itself, with nothing random, so they hold every limit, bag and release death
that a run does. Each replicate of one block stands for one level of effort.
"""

from dataclasses import dataclass

import numpy as np

from engine.decision.options import FromRegulation
from engine.decision.scoring import objectives_of
from engine.decision.trials import Trial, check_work, known
from engine.errors import InputError
from engine.projection import Start, project
from engine.projection.arrays import TINY, Array
from engine.projection.start import start_settled
from engine.study import CURRENT, Parameter, Population, Regulation, Study, describe_rule
from engine.study.fields import Name, setting
from engine.study.metrics import METRIC_INDEX
from engine.study.population import Recruitment
from engine.study.rules import AnyRule, Effort, EffortCap, Habitat, Quota, Stocking
from engine.work import Mapper, in_process

LEVELS = 51
_YEARS = 400  # Enough for the slowest stock to settle.
_LEFT_OUT = EffortCap | Quota | Stocking | Habitat


class PerRecruitOptions(FromRegulation):
    hypothesis: Name | None = setting("Hypothesis", "Empty means the weighted mean of all.", None)
    most_hours: float | None = setting(
        "Highest effort", "Empty means five times what the regulation draws.", None,
        unit="hours a year", gt=0, le=1e10,
    )  # fmt: skip

    def check(self, study: Study) -> None:
        super().check(study)
        check_work(study, LEVELS, 2 * _YEARS // study.projection.years)


@dataclass(frozen=True)
class Curve:
    """The weighted mean over hypotheses at each effort, and the lowest and highest among them."""

    mean: list[float]
    low: list[float]
    high: list[float]


@dataclass(frozen=True)
class Stock:
    population: str
    recruit_age: int
    yield_per_recruit_kg: Curve
    spr: Curve
    yield_kg: Curve  # With recruits that answer to the eggs laid.
    hours_at_best_yield: float | None  # Of the yield per recruit. None if it is still rising, or nothing.
    hours_at_threshold: float | None  # Where SPR falls to the study's threshold.
    fams_factor: float | None  # exp(M t0): Ricker's yield over that of FAMS.


@dataclass(frozen=True)
class PerRecruit:
    hours: list[float]  # With every day open.
    usual_hours: float
    spr_threshold: float
    stocks: list[Stock]
    warnings: list[str]


def per_recruit_curves(study: Study, options: PerRecruitOptions, mapper: Mapper = in_process) -> PerRecruit:
    options.check(study)
    trial = Trial.of(study, objectives_of(study), 1, options.hypothesis)
    weights = np.array(trial.weights)
    tasks = [(one, options.regulation) for one in trial.studies]
    by_area = weights @ np.array(list(mapper(_usual_hours, tasks, share=0.2)))
    usual = float(by_area.sum())
    if not usual > 0:
        raise InputError("Nobody fishes under this regulation.", "Choose another.", "regulation")
    hours = np.linspace(0, options.most_hours or 5 * usual, LEVELS)
    grid = np.outer(by_area / usual, hours)
    curves = np.array(list(mapper(_curves, [(*task, grid) for task in tasks], share=0.8)))
    mean, threshold = np.tensordot(weights, curves, 1), study.projection.spr_threshold

    def stock(at: int, population: Population) -> Stock:
        ypr, spr, _ = mean[:, at]
        best, under = int(ypr.argmax()), np.flatnonzero(spr < threshold)
        crossing = slice(max(under[0] - 1, 0), under[0] + 1) if len(under) else None
        mortality = -np.log(population.survival.yearly.value)
        first, second, third = (
            Curve(mean[kind, at].tolist(), own.min(0).tolist(), own.max(0).tolist())
            for kind, own in enumerate(curves[:, :, at].swapaxes(0, 1))
        )
        return Stock(
            population.name,
            population.first_age,
            first,
            second,
            third,
            float(hours[best]) if 0 < best < LEVELS - 1 else None,
            float(np.interp(-threshold, -spr[crossing], hours[crossing])) if crossing else None,
            known(np.exp(mortality * population.growth.t0.value)),
        )

    rules = study.regulation(options.regulation).rules
    warnings = [
        f"“{describe_rule(rule, study.fishery)}” is left out: it has no steady state at a set effort."
        for rule in rules
        if not _lasting(rule)
    ]
    stocks = [stock(at, one) for at, one in enumerate(study.fishery.populations)]
    return PerRecruit(hours.tolist(), usual, threshold, stocks, warnings)


def _lasting(rule: AnyRule) -> bool:
    return not isinstance(rule, _LEFT_OUT) and rule.when is None and rule.to_year is None


def _usual_hours(task: tuple[Study, str]) -> Array:
    """The hours that anglers wish to fish in each area, before closures, in the run's last year."""
    study, name = task
    start = start_settled(study, None, range(1))
    rules = [rule for rule in study.regulation(name).rules if _lasting(rule)]

    def hours(start: Start, rules: list[AnyRule]) -> Array:
        series = project(start, Regulation(name=name, rules=rules)).series
        return series[-1, METRIC_INDEX["effort"], start.scopes.by_area, 0]

    fixed = start_settled(_steady(study, [], 1), None, range(1))
    set_hours = [rule for rule in rules if isinstance(rule, Effort)]
    wished, open_ = hours(fixed, [*set_hours]), hours(fixed, rules)
    if study.fishery.anglers.effort == "fixed":
        return wished
    return hours(start, rules) * wished / np.maximum(open_, TINY)


def _steady(study: Study, rules: list[AnyRule], years: int) -> Study:
    """The study with no past and fixed effort, burnt in under these rules."""
    anglers = study.fishery.anglers.model_copy(update={"effort": "fixed"})
    return study.model_copy(
        update={
            "fishery": study.fishery.model_copy(update={"anglers": anglers, "history": None}),
            "regulations": [Regulation(name=CURRENT, rules=rules)],
            "projection": study.projection.model_copy(update={"burn_in_years": years}),
        }
    )


def _curves(task: tuple[Study, str, Array]) -> Array:
    """[yield per recruit, SPR or yield; population; level]."""
    study, name, grid = task
    rules: list[AnyRule] = [
        rule.model_copy(update={"from_year": None})
        for rule in study.regulation(name).rules
        if _lasting(rule) and not isinstance(rule, Effort)
    ]
    study = _steady(study, rules, _YEARS)
    effort = {
        f"fishery.areas.{area}.effort_hours": own
        for area, own in zip(study.fishery.area_names, grid, strict=True)
    }
    answering = start_settled(study, None, range(LEVELS), effort)
    recruits = answering.model.unfished.recruits[:, 0]
    populations = [
        _always(one, float(own)) for one, own in zip(study.fishery.populations, recruits, strict=True)
    ]
    fishery = study.fishery.model_copy(update={"populations": populations})
    constant = start_settled(study.model_copy(update={"fishery": fishery}), None, range(LEVELS), effort)
    stocks, yield_kg = constant.scopes.by_population, METRIC_INDEX["yield_kg"]
    # A stock that cycles has no one yield, so take the mean of some further years.
    whole = project(answering, study.regulation(CURRENT)).summary[yield_kg, stocks]
    now = constant.past[-1]
    return np.stack([now[yield_kg, stocks] / recruits[:, None], now[METRIC_INDEX["spr"], stocks], whole])


def _always(population: Population, recruits: float) -> Population:
    """The population with its unfished recruits from any eggs at all, which the schema's limits forbid."""
    recruitment = Recruitment.model_validate(
        {"most_recruits": 1, "eggs_for_half": 1, "areas": population.recruitment.areas}
    ).model_copy(update={"most_recruits": Parameter(value=recruits), "eggs_for_half": Parameter(value=1e-40)})
    return population.model_copy(update={"recruitment": recruitment})
