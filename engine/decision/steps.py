"""One more fish, one more centimetre, one more week: what each small step from a regulation does."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from engine.decision.amendments import tidied, with_rule
from engine.decision.options import FromRegulation, measure, replicates_setting
from engine.decision.scoring import objectives_of
from engine.decision.trials import Mean, Trial, check_work, means_of, rule_hypotheses
from engine.projection.arrays import Array
from engine.study import Fishery, Objective, Regulation, Rule, Study
from engine.study import rules as kinds
from engine.study.calendar import DAYS, days_between, shift_day
from engine.study.conflicts import areas_of, days_of
from engine.study.fields import setting
from engine.study.rules import AnyRule
from engine.work import Mapper, in_process

_AMOUNTS = ("hours", "fish", "scale")


class StepOptions(FromRegulation):
    length_mm: float = setting("Step in length", default=10, unit="mm", ge=1, le=500)
    days: int = setting("Step in time", default=7, unit="days", ge=1, le=90)
    replicates: int = replicates_setting()

    def check(self, study: Study) -> None:
        super().check(study)
        check_work(study, self.replicates, 1 + len(neighbours(study, self)))


@dataclass(frozen=True)
class Neighbour:
    words: str  # `{length}` stands for the step in length, which readers see in their own units.
    rule: Rule  # The rule as the step leaves it.
    rules: list[Rule]  # The whole regulation.


@dataclass(frozen=True)
class Step(Neighbour):
    changes: dict[str, Mean]  # Paired with the starting regulation.


@dataclass(frozen=True)
class Steps:
    objectives: list[Objective]
    start: dict[str, Mean]
    steps: list[Step]
    warnings: list[str]

    @property
    def proposals(self) -> list[Step]:
        return self.steps


def small_steps(study: Study, options: StepOptions, mapper: Mapper = in_process) -> Steps:
    """Each neighbour's change in the study's objectives, and in adults and harvest."""
    options.check(study)
    objectives = list(objectives_of(study))
    for metric in ("adults", "harvest"):
        if not any(one.metric == metric or one.name == measure(study, metric).name for one in objectives):
            objectives.append(measure(study, metric))
    near = neighbours(study, options)
    trial = Trial.of(study, objectives, options.replicates)
    choices = [
        study.regulation(options.regulation),
        *(Regulation(name="step", rules=one.rules) for one in near),
    ]
    start, *others = trial.by_objective(trial.sample(choices, mapper))
    steps = [
        Step(one.words, one.rule, one.rules, means_of(objectives, _change(own, start)))
        for one, own in zip(near, others, strict=True)
    ]
    return Steps(objectives, means_of(objectives, start), steps, rule_hypotheses(study, options.regulation))


def _change(own: Array, start: Array) -> Array:
    """A step that binds no fish changes nothing, though rounding may differ among regulations abreast."""
    return np.where(np.isclose(own, start, rtol=1e-10, atol=0), 0, own - start)


def neighbours(study: Study, options: StepOptions) -> list[Neighbour]:
    """Each regulation that differs by one step in one rule."""
    regulation, fishery = study.regulation(options.regulation), study.fishery
    found = []
    for position, rule in enumerate(regulation.rules):
        others = regulation.rules[:position] + regulation.rules[position + 1 :]
        for words, changes in _moves(rule, options):
            try:
                kind = kinds.Bag if changes.get("kind") else type(rule)
                moved = kind(**{key: value for key, value in rule if key in kind.model_fields} | changes)
            except ValidationError:  # The step would pass a limit, or empty a slot.
                continue
            amended = with_rule(regulation.model_copy(update={"rules": others}), moved, fishery)
            found.append(Neighbour(words, moved, tidied(amended, fishery).rules))
    if closure := _busiest_days(regulation, fishery, options.days):
        words = f"Closed for {_period(options.days)} of the most effort"
        found.append(Neighbour(words, closure, with_rule(regulation, closure, fishery).rules))
    return found


def _period(days: int) -> str:
    return {1: "one day", 7: "one week"}.get(days, f"{days} days")


def _moves(rule: AnyRule, options: StepOptions) -> Iterator[tuple[str, dict[str, Any]]]:
    def both(field: str, step: float, up: str, down: str) -> Iterator[tuple[str, dict[str, Any]]]:
        if (value := getattr(rule, field, None)) is not None:
            yield from ((up, {field: value + step}), (down, {field: value - step}))

    if isinstance(rule, kinds.Release) and rule.first_day is None:
        yield "One fish a day in place of none", {"kind": "bag", "limit": 1}
    yield from both("limit", 1, "One more fish", "One fish fewer")
    if isinstance(rule, kinds.Bag) and rule.over_mm is not None:
        yield from both("over_limit", 1, "One more large fish", "One large fish fewer")
    protected = getattr(rule, "protected", False)
    for field, name in (
        ("min_mm", "Foot of the slot" if protected else "Minimum length"),
        ("max_mm", "Top of the slot" if protected else "Maximum length"),
        ("over_mm", "Length of a large fish"),
    ):
        if getattr(rule, field, None):
            yield from both(field, options.length_mm, f"{name} up {{length}}", f"{name} down {{length}}")
    if isinstance(rule, kinds.Release | kinds.Closure | kinds.OpenDates) and rule.first_day and rule.last_day:
        span, period = days_between(rule.first_day, rule.last_day).sum(), _period(options.days)
        for field, verb, day, outward in (
            ("first_day", "Starts", rule.first_day, -1),
            ("last_day", "Ends", rule.last_day, 1),
        ):
            for sign, when in ((-1, "earlier"), (1, "later")):
                if 0 < span + sign * outward * options.days <= DAYS:  # Else the dates would cross.
                    yield f"{verb} {period} {when}", {field: shift_day(day, sign * options.days)}
    if isinstance(rule, kinds.Removal) or (isinstance(rule, kinds.Closure) and rule.share < 1):
        yield from both("share", 0.1, "10 points more", "10 points less")
    for field in _AMOUNTS:
        if amount := getattr(rule, field, None):
            yield from both(field, amount / 10, "10% more", "10% less")


def _busiest_days(regulation: Regulation, fishery: Fishery, days: int) -> kinds.Closure | None:
    """A closure of the stretch with most effort, among those that no dated rule closes anywhere."""
    # Put into water that is closed all year, a closed week would open the other weeks.
    shut = [rule for rule in regulation.rules if isinstance(rule, kinds.Closure) and rule.first_day is None]
    areas = [
        name
        for name in fishery.area_names
        if not any(rule.share == 1 and name in areas_of(rule, fishery) for rule in shut)
    ]
    effort = fishery.effort_by_day().sum(0)
    for rule in regulation.rules:
        if isinstance(rule, kinds.Closure | kinds.OpenDates) and rule.first_day:
            effort = np.where(days_of(rule), -np.inf, effort)
    stretches = sum(np.roll(effort, -day) for day in range(days))
    if not (areas and np.max(stretches) > 0):
        return None
    busiest = np.flatnonzero(stretches >= np.max(stretches) * (1 - 1e-9))
    first = int(busiest[len(busiest) // 2])
    return kinds.Closure(
        areas=areas if shut else [],
        first_day=shift_day("01-01", first),
        last_day=shift_day("01-01", first + days - 1),
    )
