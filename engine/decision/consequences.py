"""The options before a meeting: regulations from stored runs, and proposals from the floor."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.decision.amendments import with_rules
from engine.decision.ranking import Ranking
from engine.decision.results import Results
from engine.decision.scoring import objectives_of
from engine.errors import InputError
from engine.projection.arrays import Array
from engine.study import (
    CURRENT,
    METRICS,
    Objective,
    Regulation,
    Study,
    differences,
    set_by_hypotheses,
    set_values,
)
from engine.study.rules import AnyRule

_MAY_DIFFER = ("name", "description", "notes", "objectives", "search", "regulations")
_SCOPE_AXES = dict.fromkeys(("summary", "summary_se", "change_se", "series_mean", "deaths_by_cause"), -1)
_SCOPE_AXES |= dict.fromkeys(("summary_quantiles", "samples", "series_quantiles"), -2)


@dataclass(frozen=True)
class Consequence:
    """One option on one objective."""

    value: float | None
    q10: float | None
    q90: float | None
    better: float  # The share of futures in which it does better than `current`.
    worse: float
    meets_threshold: bool
    population: str | None  # The one that fares worst, for an objective that is for every population.


@dataclass(frozen=True)
class Option:
    name: str
    rules: list[str]  # In booklet words.
    consequences: list[Consequence]  # In the order of the objectives.
    position: int  # Among the regulations that it was chosen from, where `current` is 0.


def consequences(ranking: Ranking, regulation: str) -> list[Consequence]:
    standing = next(one for one in ranking.standings if one.regulation == regulation)

    def on(objective: Objective) -> Consequence:
        outcome = standing.objectives[objective.name]
        population = outcome.population or objective.population
        figure = ranking.results.figure(
            objective.metric, regulation, population=population, area=objective.area, angler=objective.angler
        )
        chance = ranking.chance(regulation, CURRENT, objective.name)
        # The weights of hypotheses add up to 1 only nearly, and "every future" must be exactly 1.
        better, worse = round(chance.wins, 9), round(1 - chance.wins - chance.ties, 9)
        return Consequence(
            outcome.value, figure.q10, figure.q90, better, worse, outcome.meets_threshold, outcome.population
        )

    return [on(objective) for objective in ranking.objectives]


def values_of(options: Sequence[Option]) -> Array:
    """[option, objective], with NaN where there is no value."""
    return np.array([[one.value for one in option.consequences] for option in options], dtype=float)


def possible_objectives(study: Study) -> dict[str, Objective]:
    """By name: the study's own, then every metric in total and for each population."""
    found = {objective.name: objective for objective in objectives_of(study)}
    populations = study.fishery.population_names
    for metric in METRICS.values():
        split = "population" in metric.splits and len(populations) > 1
        for population in (None, *(populations if split else ())):
            name = f"{metric.label} ({population or 'all populations'})"[:120] if split else metric.label
            direction = "maximize" if metric.better == "higher" else "minimize"
            settings = {"name": name, "metric": metric.name, "direction": direction, "population": population}
            found.setdefault(name, Objective.model_validate(settings))
    return found


def unlike_assumptions(first: Study, second: Study) -> list[str]:
    """What would make a comparison of two runs' regulations unfair, in words."""
    sampling = ("projection.seed", "projection.replicates")
    labels = [
        difference.label
        for difference in differences(first, second)
        if difference.path.partition(".")[0] not in _MAY_DIFFER and difference.path not in sampling
    ]
    same_start = first.regulation(CURRENT).rules == second.regulation(CURRENT).rules
    return labels if same_start else ["the current regulation", *labels]


def with_proposal(study: Study, base: str, rules: Sequence[AnyRule], name: str) -> Study:
    """The study with `base`, amended, as its last regulation, and without those that nothing refers to."""
    uncertain = list(set_by_hypotheses(study))

    def is_uncertain(regulation: str) -> bool:
        return any(f"{path}.".startswith(f"regulations.{regulation}.") for path in uncertain)

    if is_uncertain(base):
        cause = f"The hypotheses change the rules of “{base}”, and a proposal would lose those changes."
        raise InputError(cause, "Start from another option, or add the proposal to the study and run it.")
    kept = [one for one in study.regulations if one.name == CURRENT or is_uncertain(one.name)]
    # On their own first: this refuses an unknown area or species, and rules that contradict each other.
    alone = Regulation(name=name, rules=list(rules))
    set_values(study, {"regulations": [*kept, alone], "search": None})
    amended = with_rules(study.regulation(base), rules, study.fishery)
    return set_values(
        study, {"regulations": [*kept, Regulation(name=name, rules=amended.rules)], "search": None}
    )


def joined(parts: Sequence[tuple[Results, str, str]]) -> Results:
    """Regulations from runs on the same assumptions, as one run. A part is (results, old name, new name)."""
    narrowest = min((results for results, _, _ in parts), key=lambda results: len(results.scopes.all))
    sampled = min(results.samples.shape[-1] for results, _, _ in parts)

    def taken(results: Results, regulation: str, array: str) -> Array:
        values = getattr(results, array)[results.regulations.index(regulation)]
        values = values[..., :sampled] if array == "samples" else values
        if array not in _SCOPE_AXES:
            return values
        return values.take(
            [results.scopes.all.index(one) for one in narrowest.scopes.all], _SCOPE_AXES[array]
        )

    arrays: dict[str, Any] = {
        array: np.stack([taken(results, regulation, array) for results, regulation, _ in parts])
        for array in (*_SCOPE_AXES, "lengths")
    }
    return replace(parts[0][0], regulations=[name for _, _, name in parts], scopes=narrowest.scopes, **arrays)
