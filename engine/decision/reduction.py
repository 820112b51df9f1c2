"""Shrinks trajectories to sums and quantiles, so that memory does not grow with the replicates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.decision.moments import Moments
from engine.projection import Trajectory
from engine.projection.arrays import Array, Mask
from engine.study.metrics import METRIC_INDEX

SAMPLE = 200  # Quantiles and the lengths in the catch come from this many of the first replicates.
QUANTILES = (0.1, 0.5, 0.9)
_LENGTH = METRIC_INDEX["mean_length_mm"]


def with_expected(values: Array, weights: Array) -> Array:
    """Appends the weighted mean to the first axis, the hypotheses."""
    believed = weights > 0
    mean = (values[believed] * weights[believed].reshape(-1, *[1] * (values.ndim - 1))).sum(0)
    return np.concatenate([values, mean[None]])


@dataclass(frozen=True)
class Sums:
    """One regulation over some replicates. The first axis is the hypothesis."""

    replicates: int
    series: Array
    with_a_catch: Array  # [hypothesis, year, scope]: replicates that have a mean length.
    summary: Moments  # These two end with the expected value.
    change: Moments
    deaths: Array
    density: Array

    @classmethod
    def of(cls, trajectories: Sequence[Trajectory], current: Array, weights: Array) -> "Sums":
        """`current` holds the summaries of `current` on the same replicates."""
        summary = with_expected(np.stack([one.summary for one in trajectories]), weights)
        replicates = summary.shape[-1]
        series = np.stack([one.series.sum(-1) for one in trajectories])
        with_a_catch = np.full(series[:, :, _LENGTH].shape, replicates)
        hypothesis, year, scope = np.nonzero(np.isnan(series[:, :, _LENGTH]))
        if len(year):
            lengths = np.stack([one.series[:, _LENGTH] for one in trajectories])[hypothesis, year, scope]
            series[hypothesis, year, _LENGTH, scope] = np.nansum(lengths, axis=-1)
            with_a_catch[hypothesis, year, scope] = (~np.isnan(lengths)).sum(-1)
        deaths = np.stack([one.deaths.sum(-1) for one in trajectories])
        density = np.stack([one.density.sum(-1) for one in trajectories])
        change = Moments.of(summary - with_expected(current, weights))
        return cls(replicates, series, with_a_catch, Moments.of(summary), change, deaths, density)

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(
            *(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def series_mean(self) -> Array:
        mean = self.series / self.replicates
        mean[:, :, _LENGTH] = self.series[:, :, _LENGTH] / np.where(
            self.with_a_catch, self.with_a_catch, np.nan
        )
        return mean


@dataclass(frozen=True)
class Spread:
    """One regulation over the first replicates.

    Quantiles are on the last axis, and include the expected value.
    """

    series: Array
    summary: Array
    samples: Array  # [hypothesis, metric, scope, replicate]
    lengths: Array  # [hypothesis, caught or kept, population, bin]

    @classmethod
    def of(cls, by_block: Sequence[Sequence[Trajectory]], weights: Array, defined: Mask) -> "Spread":
        def first(field: str, keep: Mask | None = None) -> Array:
            """[hypothesis, ..., replicate]"""
            parts = [[getattr(one, field)[..., :SAMPLE] for one in block] for block in by_block]
            count = min(sum(block[0].shape[-1] for block in parts), SAMPLE)
            leading = parts[0][0].shape[:-1] if keep is None else (int(keep.sum()),)
            joined, start = np.empty((len(weights), *leading, count)), 0
            for block in parts:
                width = min(block[0].shape[-1], count - start)
                for out, part in zip(joined, block, strict=True):
                    out[..., start : start + width] = (part if keep is None else part[keep])[..., :width]
                start += width
            return joined

        shape = by_block[0][0].series.shape[:-1]
        wanted = np.broadcast_to(defined[: shape[1]], shape)
        series = np.full((len(weights) + 1, *shape, len(QUANTILES)), np.nan)
        series[:, wanted] = _quantiles_by_hypothesis(first("series", wanted), weights)
        samples = first("summary")
        return cls(
            series, _quantiles_by_hypothesis(samples.copy(), weights), samples, first("lengths").mean(-1)
        )


def _quantiles_by_hypothesis(values: Array, weights: Array) -> Array:
    """The expected value's range is that of a mixture, in which each hypothesis lends replicates by its
    weight.
    """
    if len(weights) == 1:
        return np.repeat(_quantiles(values), 2, axis=0)
    lender = np.searchsorted(np.cumsum(weights), (np.arange(SAMPLE) + 0.5) / SAMPLE)
    replicate = np.arange(SAMPLE) % values.shape[-1]
    mixture = np.concatenate(
        [own.take(replicate[lender == at], axis=-1) for at, own in enumerate(values)], axis=-1
    )
    return np.concatenate([_quantiles(values), _quantiles(mixture)[None]])


def _quantiles(values: Array) -> Array:
    """As `np.nanquantile`, but from one sort in place, which is many times faster on many short rows."""
    values.sort()
    count = np.full(values.shape[:-1], values.shape[-1])
    gappy = np.isnan(values[..., -1])
    count[gappy] = (~np.isnan(values[gappy])).sum(-1)
    position = np.maximum(count - 1, 0)[..., None] * np.array(QUANTILES)
    below, above = (
        np.take_along_axis(values, bound(position).astype(int), -1) for bound in (np.floor, np.ceil)
    )
    return below + (position % 1) * (above - below)
