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
_LENGTH = METRIC_INDEX["mean_length_mm"]


def with_expected(values: Sequence[Array] | Array, weights: Array) -> Array:
    """Appends the weighted mean to the first axis, the hypotheses."""
    mean = sum(weight * one for weight, one in zip(weights, values, strict=True) if weight)
    return np.stack([*values, mean])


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
        """`yearly` holds their series by hypothesis, with room for one more, and is used up."""
        count = yearly.shape[-1]

        def sampled(part: str) -> Array:
            """[hypothesis, ..., replicate]."""
            blocks = [np.stack([getattr(one, part)[..., :count] for one in block]) for block in by_block]
            return np.concatenate(blocks, -1)[..., :count]

        samples, lengths = sampled("summary"), sampled("lengths").mean(-1)
        modelled, fuller = np.tensordot(weights, sampled("bag_check").sum(-1), 1)
        summaries = np.concatenate([samples, samples[:1]])
        return cls(
            _quantiles_by_hypothesis(yearly, weights),
            _quantiles_by_hypothesis(summaries, weights),
            samples,
            lengths,
            (fuller - modelled) / np.maximum(modelled, 1e-9),
        )


def _quantiles_by_hypothesis(values: Array, weights: Array) -> Array:
    """The expected range is that of a mixture, to which each hypothesis lends replicates by its weight.

    The last of `values` is room for that mixture.
    """
    if len(weights) == 1:
        return np.stack([_quantiles(values[0])] * 2)
    ends, count = np.rint(np.cumsum(weights) * SAMPLE).astype(int), values.shape[-1]
    mixture = values[-1] if count == SAMPLE else np.empty((*values.shape[1:-1], SAMPLE))
    for own, start, end in zip(values, [0, *ends], ends, strict=False):
        mixture[..., start:end] = (
            own[..., start:end] if end <= count else own[..., np.arange(start, end) % count]
        )
    return np.stack([_quantiles(one) for one in (*values[:-1], mixture)])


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
