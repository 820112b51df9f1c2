"""How objectives turn values into a choice. Arrays of values end with the axes [regulation, objective]."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.projection import Scopes
from engine.projection.arrays import Array, Indices, Mask
from engine.study import METRICS, Objective, Study
from engine.study.metrics import METRIC_INDEX

LEAST_SWING = 0.05
_ALIKE = 1e-9  # Values closer than this share of their size differ by rounding alone.
_SIZE_OF_STOCK = ("abundance", "adults", "vulnerable", "eggs", "spr")

DEFAULT_OBJECTIVES = (
    Objective(name="Risk of overfishing", metric="p_spr_below", direction="minimize", every_population=True),
    Objective(name="Angler satisfaction", metric="satisfaction", direction="maximize"),
)


def objectives_of(study: Study) -> list[Objective]:
    """A study that states no objectives sets the risk to its weakest population against angling quality."""
    return study.objectives or list(DEFAULT_OBJECTIVES)


def unwanted(study: Study) -> set[str]:
    """The populations that an objective wants fewer of, such as an invader."""
    return {
        one.population
        for one in study.objectives
        if one.population and one.direction == "minimize" and one.metric in _SIZE_OF_STOCK
    }


def signs(objectives: Sequence[Objective]) -> Array:
    return np.array([1.0 if one.direction == "maximize" else -1.0 for one in objectives])


class Cells:
    """The (metric, scope) cells that objectives read. One "for every population" reads each population's."""

    def __init__(self, objectives: Sequence[Objective], scopes: Scopes) -> None:
        columns = [
            list(range(scopes.by_population.start, scopes.by_population.stop))
            if one.every_population
            else [scopes.index(one.population, one.area, one.angler)]
            for one in objectives
        ]
        self.owner = np.repeat(np.arange(len(objectives)), [len(own) for own in columns])
        self.metrics = np.array([METRIC_INDEX[one.metric] for one in objectives])[self.owner]
        self.scopes = np.concatenate(columns)
        self._signs = signs(objectives)

    def deciding(self, values: Array) -> Indices:
        """From [..., cell] to the cell that speaks for each objective: that of the worst population."""
        goodness = np.nan_to_num(values * self._signs[self.owner], nan=-np.inf)
        own = [np.flatnonzero(self.owner == at) for at in range(len(self._signs))]
        return np.stack([cells[goodness[..., cells].argmin(-1)] for cells in own], axis=-1)

    def read(self, values: Array, by: Array | None = None) -> Array:
        """From [..., cell] to [..., objective]. `by` holds the values that say which population is worst."""
        return np.take_along_axis(values, self.deciding(values if by is None else by), -1)


@dataclass(frozen=True)
class Scale:
    """Puts each objective between 0, its worst value among the regulations compared, and 1, its best.

    So a weight is the importance of the swing from worst to best. A value that is missing counts as worst.
    """

    objectives: Sequence[Objective]
    worst: Array
    best: Array

    @classmethod
    def of(cls, objectives: Sequence[Objective], values: Array, least_swing: float = LEAST_SWING) -> "Scale":
        """A swing is stretched to `least_swing` of the objective's size, or of certainty for a risk.

        Otherwise a difference too small to care about would carry its objective's whole weight.
        """
        sign = signs(objectives)
        worst, best = np.fmin.reduce(values * sign), np.fmax.reduce(values * sign)
        size = np.where(
            [not METRICS[one.metric].yearly for one in objectives], 1, np.fmax(abs(worst), abs(best))
        )
        return cls(objectives, np.minimum(worst, best - least_swing * size) * sign, best * sign)

    def scaled(self, values: Array) -> Array:
        """An objective on which all regulations are alike gives each of them 1."""
        swing = self.best - self.worst
        differs = np.abs(swing) > _ALIKE * np.abs(self.best)
        shares = np.where(differs, (values - self.worst) / np.where(differs, swing, 1), 1.0)
        return np.where(np.isnan(values), 0.0, shares)

    def score(self, values: Array, weights: ArrayLike | None = None) -> Array:
        """The weighted mean of the scaled values. Weights default to the objectives' own."""
        given = objective_weights(self.objectives) if weights is None else np.asarray(weights, dtype=float)
        return self.scaled(values) @ (given / given.sum())


def objective_weights(objectives: Sequence[Objective]) -> Array:
    """Shares that add up to 1. If no objective has weight, all count alike."""
    weights = np.array([one.weight for one in objectives], dtype=float)
    weights = weights if weights.any() else np.ones(len(weights))
    return weights / weights.sum()


def misses(objectives: Sequence[Objective], values: Array) -> Array:
    """How far each value is on the wrong side of its threshold, as a share of the larger of the two."""
    limits = np.array([np.nan if one.threshold is None else one.threshold for one in objectives])
    size = np.maximum(np.maximum(np.abs(limits), np.abs(values)), 1e-300)
    gap = np.nan_to_num((limits - values) * signs(objectives) / size, nan=1.0)
    return np.where(np.isnan(limits) | (gap <= _ALIKE), 0.0, gap)


def ranked(scores: Array, shortfalls: Array) -> Indices:
    """Regulations from best to worst: those that meet every threshold by score, then the nearest misses."""
    return np.lexsort((-scores.round(12), shortfalls.round(12)), axis=-1)


def ranks(scores: Array, shortfalls: Array) -> list[int]:
    """1 is best, and equals share a rank. A regulation that misses a threshold follows all that do not."""
    keys = list(zip(shortfalls.round(9).tolist(), scores.round(9).tolist(), strict=True))
    in_order = [keys[at] for at in ranked(scores, shortfalls)]
    return [in_order.index(key) + 1 for key in keys]


def goodness(objectives: Sequence[Objective], values: Array) -> Array:
    """Values of the objectives that have weight, signed so that more is better, with rounding noise cut."""
    size = np.nan_to_num(np.fmax.reduce(np.abs(values)))
    steps = np.round(values * signs(objectives) / (np.where(size > 0, size, 1) * _ALIKE))
    return np.nan_to_num(steps, nan=-np.inf)[:, objective_weights(objectives) > 0]


def dominance(good: Array) -> Mask:
    """[a, b]: whether a is at least as good as b in everything, and better in something."""
    return np.asarray((good[:, None] >= good).all(-1) & (good[:, None] > good).any(-1))


def frontier(good: Array) -> Indices:
    """The rows that no other dominates. Of equal rows, the first stands for all. Needs no square array."""
    left = np.lexsort(-good.T[::-1])
    kept = []
    while len(left):
        kept.append(left[0])
        left = left[(good[left] > good[left[0]]).any(1)]
    return np.array(kept, dtype=np.intp)
