"""What results are listed by: the total, each population, each area and each angler type."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.projection.arrays import Array, Mask, mix
from engine.study import ALL, METRICS, Fishery


class Scope(NamedTuple):
    population: str = ALL
    area: str = ALL
    angler: str = ALL


@dataclass(frozen=True)
class Scopes:
    """The scope axis. A lone angler type is the total; `full_cross` adds each population in each area."""

    populations: tuple[str, ...]
    areas: tuple[str, ...]
    anglers: tuple[str, ...]
    full_cross: bool = False

    @classmethod
    def of(cls, fishery: Fishery, full_cross: bool = False) -> "Scopes":
        return cls(
            tuple(fishery.population_names),
            tuple(fishery.area_names),
            tuple(fishery.angler_names),
            full_cross,
        )

    @cached_property
    def all(self) -> list[Scope]:
        return [
            Scope(),
            *(Scope(population=name) for name in self.populations),
            *(Scope(area=name) for name in self.areas),
            *(Scope(angler=name) for name in self.anglers if len(self.anglers) > 1),
            *(Scope(*pair) for pair in product(self.populations, self.areas) if self.full_cross),
        ]

    @cached_property
    def by_population(self) -> slice:
        return slice(1, 1 + len(self.populations))

    @cached_property
    def by_area(self) -> slice:
        return slice(self.by_population.stop, self.by_population.stop + len(self.areas))

    @cached_property
    def by_angler(self) -> slice:
        return slice(self.by_area.stop, self.by_area.stop + (len(self.anglers) > 1) * len(self.anglers))

    def index(self, population: str | None = None, area: str | None = None, angler: str | None = None) -> int:
        scope = Scope(population or ALL, area or ALL, ALL if (angler,) == self.anglers else angler or ALL)
        if scope not in self.all:
            raise InputError(
                f"There are no results for {' in '.join(name for name in scope if name != ALL)}.",
                "Name one population, area or angler type of the study.",
            )
        return self.all.index(scope)

    @cached_property
    def defined(self) -> Mask:
        """[metric, scope]: effort has no value for a population, nor SPR for an area."""
        splits = [{split for split, name in scope._asdict().items() if name != ALL} for scope in self.all]
        return np.array([[split <= set(metric.splits) for split in splits] for metric in METRICS.values()])

    def add_up(self, fish: Array, out: Array) -> Array:
        """From [row, population, area, replicate] to [row, scope, replicate].

        Anglers' scopes are left alone.
        """
        rows, populations, areas, replicates = fish.shape
        over_areas, over_populations = self._ones
        mix(over_areas, fish, out[:, self.by_population, None])
        by_area = out[:, self.by_area].reshape(rows, 1, areas * replicates)
        mix(over_populations, fish.reshape(rows, populations, areas * replicates), by_area)
        mix(over_populations, out[:, self.by_population], out[:, :1])
        if self.full_cross:
            out[:, self.by_angler.stop :] = fish.reshape(rows, populations * areas, replicates)
        return out

    @cached_property
    def _ones(self) -> tuple[Array, Array]:
        """A product with a row of ones is quicker than `sum`."""
        return np.ones((1, len(self.areas))), np.ones((1, len(self.populations)))

    @cached_property
    def angler_sums(self) -> Array:
        """[scope, type x area]. A population's scope takes all the effort of its areas."""
        cells = list(product(self.anglers, self.areas))
        return np.array(
            [[s.angler in (ALL, t) and s.area in (ALL, a) for t, a in cells] for s in self.all], dtype=float
        )
