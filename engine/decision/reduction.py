"""Shrinks trajectories to sums and quantiles, so that memory does not grow with the replicates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.decision.moments import Moments
from engine.projection import Trajectory
from engine.projection.arrays import Array
from engine.study.metrics import METRIC_INDEX

SAMPLE = 200  # Quantiles and the lengths in the catch come from this many of the first replicates.
QUANTILES = (0.1, 0.5, 0.9)
_CELLS_A_SORT = 400_000
_LENGTH = METRIC_INDEX["mean_length_mm"]


def with_expected(values: Sequence[Array] | Array, weights: Array) -> Array:
    """Appends the weighted mean to the first axis, the hypotheses."""
    extended = np.zeros((len(values) + 1, *values[0].shape))
    for at, (weight, one) in enumerate(zip(weights, values, strict=True)):
        extended[at] = one
        if weight:
            extended[-1] += weight * one
    return extended


@dataclass(frozen=True)
class Sums:
    """One regulation over some replicates. The first axis is the hypothesis."""

    replicates: int
    series: Array
    with_a_catch: Array
    deaths: Array
    density: Array
    summary: Moments  # These two end with the expected value.
    change: Moments

    @classmethod
    def of(cls, trajectories: Sequence[Trajectory], summary: Array, current: Array) -> "Sums":
        """`summary` and `current` are by replicate, under this regulation and under `current`."""
        return cls(
            summary.shape[-1],
            np.stack([one.series_sum for one in trajectories]),
            np.stack([one.with_a_catch for one in trajectories]),
            np.stack([one.deaths.sum(-1) for one in trajectories]),
            np.stack([one.density.sum(-1) for one in trajectories]),
            Moments.of(summary),
            Moments.of(summary - current),
        )

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(*(mine + getattr(other, name) for name, mine in vars(self).items()))

    def series_mean(self) -> Array:
        mean = self.series / self.replicates
        mean[:, :, _LENGTH] = self.series[:, :, _LENGTH] / np.where(
            self.with_a_catch, self.with_a_catch, np.nan
        )
        return mean


@dataclass(frozen=True)
class Spread:
    """One regulation over the first replicates.

    Quantiles are the last axis, and include the expected value's.
    """

    series: Array
    summary: Array
    samples: Array  # [hypothesis, metric, scope, replicate]
    lengths: Array  # [hypothesis, caught or kept, population, bin]
    missed_harvest: Array  # [population]: the share of the last year's that `Tally.bag_check` would add.

    @classmethod
    def of(cls, by_block: Sequence[Sequence[Trajectory]], yearly: Array, weights: Array) -> "Spread":
        """`yearly` holds their series by hypothesis, and is used up."""
        count = yearly.shape[-1]

        def sampled(part: str) -> Array:
            """[hypothesis, ..., replicate]."""
            blocks = [np.stack([getattr(one, part)[..., :count] for one in block]) for block in by_block]
            return np.concatenate(blocks, -1)[..., :count]

        samples, lengths = sampled("summary"), sampled("lengths").mean(-1)
        modelled, fuller = np.tensordot(weights, sampled("bag_check").sum(-1), 1)
        return cls(
            _quantiles_by_hypothesis(yearly, weights),
            _quantiles_by_hypothesis(samples[:, None].copy(), weights)[:, 0],
            samples,
            lengths,
            (fuller - modelled) / np.maximum(modelled, 1e-9),
        )


def _quantiles_by_hypothesis(values: Array, weights: Array) -> Array:
    """From [hypothesis, year, ..., replicate], which is used up.

    The expected range is that of a mixture, to which each hypothesis lends replicates by its weight.
    """
    if len(weights) == 1:
        return np.stack([_quantiles(values[0])] * 2)
    ends, count = np.rint(np.cumsum(weights) * SAMPLE).astype(int), values.shape[-1]
    lent = [
        slice(start, end) if end <= count else np.arange(start, end) % count
        for start, end in zip([0, *ends], ends, strict=False)
    ]
    found = np.empty((len(values) + 1, *values.shape[1:-1], len(QUANTILES)))
    # A few years at a time, so that they are fetched into the cache only once.
    step = max(_CELLS_A_SORT // values[:, 0].size, 1)
    for first in range(0, values.shape[1], step):
        years = np.s_[first : first + step]
        mixture = np.concatenate([own[years, ..., part] for own, part in zip(values, lent, strict=True)], -1)
        found[:-1, years], found[-1, years] = _quantiles(values[:, years]), _quantiles(mixture)
    return found


def _quantiles(values: Array) -> Array:
    """As `np.nanquantile`, but from one sort in place, which is many times faster on many short rows."""
    values.sort()
    position = (values.shape[-1] - 1) * np.array(QUANTILES)
    lower = position.astype(int)
    below, above = values[..., lower], values[..., np.ceil(position).astype(int)]
    found = below + (position - lower) * (above - below)
    if (gappy := np.isnan(values[..., -1]) & ~np.isnan(values[..., 0])).any():
        rows = values[gappy]
        position = (np.isfinite(rows).sum(-1, keepdims=True) - 1) * np.array(QUANTILES)
        below, above = (
            np.take_along_axis(rows, end(position).astype(int), -1) for end in (np.floor, np.ceil)
        )
        found[gappy] = below + position % 1 * (above - below)
    return found
