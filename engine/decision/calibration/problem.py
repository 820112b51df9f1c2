"""The hindcast as a function of the unknowns, for many sets of them at once.

A member is one set of scores: the free parameters, then the fitted year classes, then each index's scale.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.decision.calibration.request import Series
from engine.decision.calibration.unknowns import Unknown, YearClasses
from engine.projection.arrays import Array
from engine.projection.start import start_settled
from engine.study import Study
from engine.study.metrics import METRIC_INDEX
from engine.study.size import cells_per_replicate

SCALE_SD = 6.0  # Of the log of an index's scale: next to no prior knowledge.
USUAL_CV = 0.3
_CELLS_A_BATCH = 100_000
Held = Mapping[str, Array]  # Values of parameters that are not fitted, by path: one for each member.


@dataclass(frozen=True)
class Observations:
    """Every observation in one array. `offset` lets a series with zeros be fitted on the log scale."""

    series: np.ndarray
    position: np.ndarray  # In the history.
    offset: Array
    logs: Array
    sd: Array

    @classmethod
    def of(cls, several: list[Series], first_year: int) -> "Observations":
        rows = []
        for number, series in enumerate(several):
            offset = 0.0 if all(series.values) else min(filter(None, series.values)) / 2
            cvs = series.cv or [USUAL_CV] * len(series.years)
            for year, value, cv in sorted(zip(series.years, series.values, cvs, strict=True)):
                position = year - series.lag - first_year
                rows.append((number, position, offset, np.log(value + offset), np.sqrt(np.log1p(cv**2))))
        return cls(*map(np.array, zip(*rows, strict=True)))


@dataclass(frozen=True)
class Problem:
    study: Study  # Under one hypothesis.
    series: list[Series]
    free: list[Unknown]
    classes: list[YearClasses]
    scale_centres: Array

    @cached_property
    def years(self) -> list[int]:
        assert self.study.fishery.history is not None
        return [past.year for past in self.study.fishery.history.years]

    @cached_property
    def observed(self) -> Observations:
        return Observations.of(self.series, self.years[0])

    @cached_property
    def indexes(self) -> list[int]:
        return [number for number, series in enumerate(self.series) if series.is_index]

    @property
    def fitted_classes(self) -> list[YearClasses]:
        return [each for each in self.classes if each.observed]

    @property
    def in_model(self) -> int:
        """How many of the scores the projection depends on."""
        return len(self.free) + len(self.years) * len(self.fitted_classes)

    @property
    def size(self) -> int:
        return self.in_model + len(self.indexes)

    def class_scores(self, scores: Array) -> Array:
        """[population, year, member]."""
        return scores[:, len(self.free) : self.in_model].T.reshape(-1, len(self.years), len(scores))

    def values(self, scores: Array) -> dict[str, Array]:
        found = {unknown.path: unknown.values(scores[:, i]) for i, unknown in enumerate(self.free)}
        for classes, own in zip(self.fitted_classes, self.class_scores(scores), strict=True):
            found |= zip(classes.paths, classes.values(own), strict=True)
        return found

    def project(self, scores: Array, held: Held) -> Array:
        """[member, series, year], in the model's own units."""
        values = {**held, **self.values(scores)}
        size = int(np.clip(_CELLS_A_BATCH // cells_per_replicate(self.study.fishery), 50, 1000))
        crossed = any(series.population and series.area for series in self.series)
        found = np.empty((len(scores), len(self.series), len(self.years)))
        for first in range(0, len(scores), size):
            part = slice(first, first + size)
            batch = {path: column[part] for path, column in values.items()}
            start = start_settled(self.study, None, range(len(scores[part])), batch, crossed)
            for number, series in enumerate(self.series):
                metric = METRIC_INDEX["eggs" if series.measure == "redds" else series.measure]
                found[part, number] = start.past[
                    :, metric, start.scopes.index(series.population, series.area)
                ].T
        return np.maximum(found, 1e-200)

    def adults_today(self, values: Held, members: int) -> Array:
        """[member, population]."""
        start = start_settled(self.study, None, range(members), values)
        return start.past[-1, METRIC_INDEX["adults"], start.scopes.by_population].T

    def scaled(self, projected: Array, scores: Array) -> Array:
        """In the units of the observations."""
        scales = np.zeros((len(scores), len(self.series)))
        scales[:, self.indexes] = self.scale_centres[self.indexes] + SCALE_SD * scores[:, self.in_model :]
        return projected * np.exp(scales)[..., None]

    def logs(self, projected: Array, scores: Array) -> Array:
        """[member, observation]: what is compared with `observed.logs`."""
        at = self.observed
        return np.log(self.scaled(projected, scores)[:, at.series, at.position] + at.offset)

    def predict(self, scores: Array, held: Held) -> Array:
        return self.logs(self.project(scores, held), scores)

    def slopes(self, scores: Array, held: Held) -> Array:
        """[member, observation, score], by nudging each score. Scales need no projection of their own."""
        step, runs = 1e-4, self.in_model + 1
        nudged = scores[:, None] + step * np.eye(self.size + 1, self.size, -1)
        projected = self.project(nudged[:, :runs].reshape(-1, self.size), repeated(held, runs))
        projected = projected.reshape(len(scores), runs, *projected.shape[1:])
        projected = projected[:, [*range(runs), *[0] * len(self.indexes)]]
        logs = self.logs(projected.reshape(-1, *projected.shape[2:]), nudged.reshape(-1, self.size))
        logs = logs.reshape(len(scores), self.size + 1, -1)
        return np.nan_to_num((logs[:, 1:] - logs[:, :1]) / step, posinf=0, neginf=0).swapaxes(1, 2)


def repeated(held: Held, times: int) -> Held:
    return {path: np.repeat(column, times) for path, column in held.items()}
