"""Tries every candidate of a search space, and finds those that no other beats on every objective.

The best of thousands is partly the luckiest. So the finalists are run again on fresh replicates, and every
number reported comes from those.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.decision.levers import Candidates, check_space, space_of
from engine.decision.moments import Moments
from engine.decision.options import Options
from engine.decision.scoring import Scale, frontier, goodness, misses, objectives_of, ranked, signs
from engine.decision.trials import Choice, Trial, known, rule_hypotheses
from engine.errors import InputError
from engine.projection.arrays import Array, Indices
from engine.study import CURRENT, Objective, Rule, SearchSpace, Study, describe_regulation
from engine.study.fields import setting
from engine.work import Mapper, in_process

FEWEST_FINALISTS = 50
NEAREST_SHOWN = 5
_SIFTED_A_TASK = 2000


class SearchOptions(Options):
    replicates: int | None = setting(
        "Replicates", "For each candidate. Empty means as the search space says.", None, ge=1, le=10_000
    )

    def space(self, study: Study) -> SearchSpace:
        space = space_of(study)
        return space.model_copy(update={"replicates": self.replicates or space.replicates})

    def check(self, study: Study) -> None:
        check_space(study, self.space(study))


@dataclass(frozen=True)
class Point:
    regulation: str  # In booklet words.
    rules: list[Rule]
    objectives: dict[str, float | None]
    errors: dict[str, float | None]
    score: float
    broken: list[str]  # The objectives whose thresholds it misses.
    beats_current: bool  # No worse on any objective that has weight, and better on one.


@dataclass(frozen=True)
class Search:
    evaluated: int
    frontier: list[Point]  # By score, the best first. Empty if nothing meets the thresholds.
    nearest: list[Point]  # Then, those that miss them least.
    existing: dict[str, Point]  # The study's own regulations, on the same fresh replicates.
    feasible: int  # Candidates that met the thresholds in the first round.
    finalists: int
    replicates: int
    fresh_replicates: int
    warnings: list[str]

    @property
    def proposals(self) -> list[Point]:
        return self.frontier or self.nearest


def search_regulations(
    study: Study, options: SearchOptions | None = None, mapper: Mapper = in_process
) -> Search:
    """The frontier of the study's search space, or of a default one, by the study's objectives."""
    space, objectives = (options or SearchOptions()).space(study), objectives_of(study)
    check_space(study, space)
    candidates = Candidates(study, space)
    numbers = _distinct(candidates, mapper)
    trial = Trial.of(study, objectives, space.replicates)
    values, errors = _round(trial, candidates, numbers, mapper, 0.8)
    feasible = int((~misses(objectives, values).any(1)).sum())

    finalists = numbers[choose_finalists(objectives, values, errors)]
    fresh = space.replicates * min(max(len(numbers) // (4 * len(finalists)), 1), 5)
    trial = replace(trial, replicates=range(space.replicates, space.replicates + fresh))
    entries = [*study.regulation_names, *finalists.tolist()]
    values, errors = _round(trial, candidates, entries, mapper, 0.17)

    own, missed, good = len(study.regulations), misses(objectives, values), goodness(objectives, values)
    passed = own + np.flatnonzero(~missed[own:].any(1))
    best = passed[frontier(good[passed])]
    scores = Scale.of(objectives, values[best] if len(best) > 1 else values).score(values)
    order = ranked(scores, missed.sum(1))
    now = good[study.regulation_names.index(CURRENT)]

    def point(at: int) -> Point:
        regulation = study.regulations[at] if at < own else candidates.regulation(finalists[at - own])
        names = [one.name for one in objectives]
        return Point(
            regulation=describe_regulation(regulation, study.fishery),
            rules=regulation.rules,
            objectives=dict(zip(names, map(known, values[at]), strict=True)),
            errors=dict(zip(names, map(known, errors[at]), strict=True)),
            score=float(scores[at]),
            broken=[name for name, miss in zip(names, missed[at], strict=True) if miss],
            beats_current=bool((good[at] >= now).all() and (good[at] > now).any()),
        )

    return Search(
        evaluated=len(numbers),
        frontier=[point(at) for at in order[np.isin(order, best)]],
        nearest=[] if len(best) else [point(at) for at in order[order >= own][:NEAREST_SHOWN]],
        existing={name: point(at) for at, name in enumerate(study.regulation_names)},
        feasible=feasible,
        finalists=len(finalists),
        replicates=space.replicates,
        fresh_replicates=fresh,
        warnings=rule_hypotheses(study, space.base),
    )


def choose_finalists(objectives: Sequence[Objective], values: Array, errors: Array) -> Indices:
    """The frontier, as it is and as it would be if every threshold were two errors easier or harder.

    To a small field it adds the next best, and then the nearest misses.
    """
    good, chosen = goodness(objectives, values), np.zeros(len(values), dtype=bool)
    margin = 2 * np.nan_to_num(errors) * signs(objectives)
    for luck in (margin, -margin, 0):
        passed = np.flatnonzero(~misses(objectives, values + luck).any(1))
        chosen[passed[frontier(good[passed])]] = True
    shortfalls = misses(objectives, values).sum(1)
    while chosen.sum() < FEWEST_FINALISTS and len(left := np.flatnonzero(~chosen & (shortfalls == 0))):
        chosen[left[frontier(good[left])]] = True
    left = np.flatnonzero(~chosen)
    chosen[left[np.argsort(shortfalls[left], kind="stable")][: max(FEWEST_FINALISTS - chosen.sum(), 0)]] = (
        True
    )
    return np.flatnonzero(chosen)


def _distinct(candidates: Candidates, mapper: Mapper) -> Indices:
    """The numbers of the different regulations that can run, those with the fewest rules first."""
    everything = range(len(candidates))
    tasks = [(candidates, everything[at : at + _SIFTED_A_TASK]) for at in everything[::_SIFTED_A_TASK]]
    prints = np.concatenate(list(mapper(_fingerprints, tasks, share=0.03)))
    prints, numbers = np.unique(prints, return_index=True)
    if prints[-1] < 0 and (fault := candidates.fault(candidates.regulation(0))):
        raise InputError(f"No candidate can run. {fault.cause}", fault.mend, "search.levers")
    rules = prints[prints >= 0] >> 56
    return numbers[prints >= 0][np.lexsort((numbers[prints >= 0], rules))]


def _fingerprints(task: tuple[Candidates, range]) -> Indices:
    return np.array(task[0].fingerprints(task[1]), dtype=np.int64)


Entries = Sequence[int | str] | Indices  # Numbers of candidates, and names of the study's regulations.


def _round(trial: Trial, candidates: Candidates, entries: Entries, mapper: Mapper, share: float) -> Array:
    """The means and their errors: [2, entry, objective]."""
    size = trial.choices_a_task
    tasks = [(trial, candidates, entries[at : at + size]) for at in range(0, len(entries), size)]
    return np.concatenate(list(mapper(_summaries, tasks, share=share)), axis=1)


def _summaries(task: tuple[Trial, Candidates, Entries]) -> Array:
    trial, candidates, entries = task
    choices: list[Choice] = [one if isinstance(one, str) else candidates.regulation(one) for one in entries]
    moments = Moments.of(trial.by_objective(replace(trial, choices=choices).samples()))
    return np.stack([moments.mean, moments.standard_error])
