"""The age-length key: the ages within each length class, from the fish of that class that were aged."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Key:
    """`tally` counts aged fish by (length class, age). `place` is each row's class."""

    classes_mm: np.ndarray
    ages: np.ndarray
    place: np.ndarray
    tally: np.ndarray

    @classmethod
    def of(cls, lengths_mm: np.ndarray, ages: np.ndarray, counts: np.ndarray, bin_mm: float) -> "Key":
        """`ages` is NaN for a fish that was only measured."""
        known = ~np.isnan(ages)
        classes_mm, place = np.unique(np.floor(lengths_mm / bin_mm + 1e-9) * bin_mm, return_inverse=True)
        whole_ages, column = np.unique(ages[known].astype(int), return_inverse=True)
        tally = np.zeros((len(classes_mm), len(whole_ages)))
        np.add.at(tally, (place[known], column), counts[known])
        return cls(classes_mm, whole_ages, place, tally)

    @property
    def aged(self) -> np.ndarray:
        return self.tally.sum(axis=1)

    @property
    def nearest(self) -> np.ndarray:
        """For each class, the nearest that has aged fish."""
        keyed = np.flatnonzero(self.aged > 0)
        return keyed[np.abs(self.classes_mm[:, None] - self.classes_mm[keyed]).argmin(axis=1)]

    @property
    def shares(self) -> np.ndarray:
        return self.tally[self.nearest] / self.aged[self.nearest, None]
