"""Means and their Monte Carlo error, gathered block by block."""

from dataclasses import dataclass

import numpy as np

from engine.projection.arrays import Array


@dataclass(frozen=True)
class Moments:
    """Over the last axis, leaving out NaN. Blocks merge by Chan's formula, which loses no digits."""

    count: Array
    centre: Array
    squares: Array

    @classmethod
    def of(cls, values: Array) -> "Moments":
        count, centre = np.full(values.shape[:-1], float(values.shape[-1])), np.asarray(values.mean(-1))
        apart = values - centre[..., None]
        squares = np.asarray(np.vecdot(apart, apart))
        if (gappy := np.isnan(centre)).any():
            count[gappy], centre[gappy], squares[gappy] = _of_gappy(values[gappy])
        return cls(count, centre, squares)

    def __add__(self, other: "Moments") -> "Moments":
        count, gap = self.count + other.count, other.centre - self.centre
        theirs = other.count / np.maximum(count, 1)
        return Moments(
            count, self.centre + gap * theirs, self.squares + other.squares + gap**2 * self.count * theirs
        )

    @property
    def mean(self) -> Array:
        return np.where(self.count > 0, self.centre, np.nan)

    @property
    def standard_error(self) -> Array:
        return np.sqrt(self.squares / np.where(self.count > 1, self.count * (self.count - 1), np.nan))


def _of_gappy(rows: Array) -> Array:
    """The count, centre and squares of rows that hold NaN. Most hold nothing else."""
    known, moments = ~np.isnan(rows), np.zeros((3, len(rows)))
    if (some := known.any(-1)).any():
        known, rows = known[some], rows[some]
        centre = np.where(known, rows, 0).sum(-1) / known.sum(-1)
        apart = np.where(known, rows - centre[:, None], 0)
        moments[:, some] = known.sum(-1), centre, np.vecdot(apart, apart)
    return moments
