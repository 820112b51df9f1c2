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
        known = ~np.isnan(values)
        count = known.sum(-1).astype(float)
        centre = np.where(known, values, 0).sum(-1) / np.maximum(count, 1)
        return cls(count, centre, (np.where(known, values - centre[..., None], 0) ** 2).sum(-1))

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
