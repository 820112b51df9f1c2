"""A run's regulations judged by objectives: the ranking, and how sure it is."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import permutations, product
from typing import Any

import numpy as np

from engine.decision.recovery import years_to_recovery
from engine.decision.results import Results
from engine.decision.scoring import Cells, Scale, dominance, goodness, misses, ranked, ranks, signs
from engine.decision.trials import jackknife_error, known, leave_one_out
from engine.errors import InputError
from engine.projection.arrays import Array
from engine.study import Objective
from engine.study.reading import suggest


@dataclass(frozen=True)
class Outcome:
    """One regulation on one objective, or on the score."""

    value: float | None  # Expected over the hypotheses.
    se: float | None
    worst_case: float | None  # Under the hypothesis that suits it least.
    regret: float | None  # The most by which another regulation does better under any one hypothesis.
    expected_regret: float | None
    meets_threshold: bool = True
    population: str | None = None  # The one that fares worst, for an objective that is for every population.


@dataclass(frozen=True)
class Standing:
    regulation: str
    rank: int  # Equal regulations share one.
    score: Outcome  # 0 is worst on every objective, and 1 best on every one.
    objectives: dict[str, Outcome]
    broken: list[str]  # The objectives whose thresholds it misses.
    dominated_by: list[str]


@dataclass(frozen=True)
class Chance:
    """Shares of paired futures, over all hypotheses by their weights."""

    wins: float
    ties: float
    se: float | None
    replicates: int


class Ranking:
    """`values` is [regulation, objective], in the order of the run. `standings` is from best to worst."""

    def __init__(self, results: Results, objectives: Sequence[Objective]) -> None:
        self.results, self.objectives = results, list(objectives)
        cells = Cells(objectives, results.scopes)
        summary = results.summary[:, :, cells.metrics, cells.scopes]
        deciding = cells.deciding(summary[:, -1])
        self._populations = cells.scopes[deciding]
        self.values: Array = cells.read(summary[:, -1])
        self.errors: Array = cells.read(
            results.summary_se[:, -1, cells.metrics, cells.scopes], summary[:, -1]
        )
        self.scale = Scale.of(self.objectives, self.values)
        self.scores = self.scale.score(self.values)

        believed = np.flatnonzero(results.weights)
        self._weights = np.array(results.weights)[believed]
        self._by_hypothesis = cells.read(summary[:, believed]).swapaxes(0, 1)
        samples = results.samples[:, :, cells.metrics, cells.scopes][:, believed].astype(float)
        # [hypothesis, replicate, regulation, objective]
        self._futures = np.take_along_axis(samples.transpose(1, 3, 0, 2), deciding[None, None], -1)
        self._future_scores = self.scale.score(self._futures)
        self.standings = self._standings()

    def chance(self, first: str, second: str, objective: str | None = None) -> Chance:
        """How often `first` beats `second` in the same future, on the score or on one objective."""
        pair = [_position(name, self.results.regulations, "regulation") for name in (first, second)]
        if objective is None:
            merit = self._future_scores
        else:
            at = _position(objective, [one.name for one in self.objectives], "objective")
            merit = np.nan_to_num(self._futures[..., at] * signs(self.objectives)[at], nan=-np.inf)
        mine, theirs = merit[..., pair[0]], merit[..., pair[1]]
        level = np.isclose(mine, theirs, rtol=1e-6, atol=1e-12)  # Samples are kept in single precision.
        wins = self._weights @ ((mine > theirs) & ~level)
        return Chance(float(wins.mean()), float((self._weights @ level).mean()), _error(wins), len(wins))

    def lead(self, first: str, second: str) -> tuple[float, float | None]:
        """How far `first` scores above `second`, and the Monte Carlo error of that paired difference."""
        one, other = (_position(name, self.results.regulations, "regulation") for name in (first, second))
        scores = np.tensordot(self._weights, self._future_scores, 1)
        gap = float(self.scores[one] - self.scores[other])
        return gap, _error(scores[:, one] - scores[:, other], self.results.replicates)

    def to_json(self, spr_threshold: float) -> dict[str, Any]:
        """The standings, with the chance for every pair and each population's years to recovery."""
        names, populations = self.results.regulations, self.results.scopes.populations
        return {
            "objectives": [one.model_dump() for one in self.objectives],
            "ranking": [asdict(one) for one in self.standings],
            "chances": [
                {"regulation": first, "against": second} | asdict(self.chance(first, second))
                for first, second in permutations(names, 2)
            ],
            "recovery": [
                {"regulation": name, "population": own}
                | asdict(years_to_recovery(self.results, name, own, spr_threshold))
                for name, own in product(names, populations)
            ],
            "replicates": self.results.replicates,
            "warnings": self.results.warnings,
        }

    def _standings(self) -> list[Standing]:
        names, missed = self.results.regulations, misses(self.objectives, self.values)
        shortfalls = missed.sum(1)
        # A regulation that misses a threshold cannot put one that meets them all out of the running.
        beats = dominance(goodness(self.objectives, self.values)) & (shortfalls[:, None] <= shortfalls)
        errors = self._score_errors()
        by_hypothesis = self.scale.score(self._by_hypothesis)
        order = ranked(self.scores, shortfalls).tolist()
        places = ranks(self.scores, shortfalls)
        return [
            Standing(
                regulation=names[at],
                rank=places[at],
                score=Outcome(
                    float(self.scores[at]),
                    known(errors[at]),
                    *self._downside(by_hypothesis, at, 1),
                    meets_threshold=not shortfalls[at],
                ),
                objectives={
                    one.name: self._outcome(at, column, not missed[at, column])
                    for column, one in enumerate(self.objectives)
                },
                broken=[one.name for one, miss in zip(self.objectives, missed[at], strict=True) if miss],
                dominated_by=[names[other] for other in order if beats[other, at]],
            )
            for at in order
        ]

    def _score_errors(self) -> Array:
        """By the jackknife, since the worst and the best, which set the scale, are simulated too."""
        futures = np.tensordot(self._weights, self._futures, 1)
        if len(futures) < 2:
            return np.full(len(self.scores), np.nan)
        shifts = leave_one_out(np.moveaxis(futures, 0, -1))
        scores = [Scale.of(self.objectives, one).score(one) for one in self.values + shifts[1:] - shifts[0]]
        return jackknife_error(np.array(scores)) * np.sqrt(len(futures) / self.results.replicates)

    def _outcome(self, at: int, column: int, meets: bool) -> Outcome:
        scope = self.results.scopes.all[self._populations[at, column]]
        return Outcome(
            known(self.values[at, column]),
            known(self.errors[at, column]),
            *self._downside(self._by_hypothesis[..., column], at, signs(self.objectives)[column]),
            meets_threshold=meets,
            population=scope.population if self.objectives[column].every_population else None,
        )

    def _downside(
        self, values: Array, at: int, sign: float
    ) -> tuple[float | None, float | None, float | None]:
        """The worst case, the largest regret and the expected regret, from [hypothesis, regulation]."""
        good = values * sign
        regret = np.fmax.reduce(good, axis=1) - good[:, at]
        return known(good[:, at].min() * sign), known(regret.max()), known(self._weights @ regret)


def _error(values: Array, replicates: int | None = None) -> float | None:
    """Of a mean over `replicates`, of which these are the first."""
    return float(values.std(ddof=1) / np.sqrt(replicates or len(values))) if len(values) > 1 else None


def _position(name: str, names: list[str], what: str) -> int:
    if name not in names:
        raise InputError(f"There is no {what} “{name}”.", suggest(name, names))
    return names.index(name)
