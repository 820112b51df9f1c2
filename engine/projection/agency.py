"""What an agency does to a stock itself: removal, stocking, and changes to habitat."""

from collections.abc import Sequence

import numpy as np

from engine.projection.arrays import TINY, Array
from engine.projection.life_history import Traits
from engine.projection.model import Model
from engine.projection.reach import Reach, named
from engine.projection.state import State, by_age_and_group
from engine.study.rules import AnyRule, Habitat, Removal, Stocking


class Agency:
    def __init__(self, model: Model, rules: Sequence[AnyRule]) -> None:
        fishery, life = model.fishery, model.life
        self._life = life
        reach = Reach([rule for rule in rules if isinstance(rule, Removal | Stocking)], fishery)
        self._share, self._min_mm = np.zeros((2, len(fishery.populations), len(fishery.areas)))
        for removal, cells in reach.of(Removal):
            self._share[cells[model.species.of]] = removal.share
            self._min_mm[cells[model.species.of]] = removal.min_mm
        self._stocked = np.zeros((*self._share.shape, life.ages, 1))
        for stocking, cells in reach.of(Stocking):
            population, areas = fishery.population_names.index(stocking.population), cells.any(0)
            age = stocking.age - life.age[population, 0]
            self._stocked[population, areas, age] += stocking.fish * stocking.survival / areas.sum()
        self._habitat = [
            (rule, named(rule.populations, fishery.population_names))
            for rule in rules
            if isinstance(rule, Habitat)
        ]
        self.removes, self.stocks = bool(self._share.any()), bool(self._stocked.any())

    def remove(self, traits: Traits, numbers: Array) -> Array:
        """The fish removed, by [population, area, replicate]."""
        removed = numbers * (self._share[:, :, None, None] * traits.share_above(self._min_mm[:, :, None]))
        numbers -= removed
        return removed.sum(2)

    def stock(self, state: State) -> None:
        numbers = by_age_and_group(state.numbers, self._life)
        wild = numbers.sum((1, 3)) + TINY**2
        numbers += self._stocked[..., None] / self._life.groups
        # Stocked fish enlarge their cohort in step, or their eggs would pass for better survival in SPR.
        state.cohorts[...] *= 1 + self._stocked.sum(1) / wild

    def capacity(self, year: int) -> Array | None:
        """What multiplies the top of each recruitment curve: [population, replicate].

        Trends start in year 1.
        """
        capacity = None
        for rule, populations in self._habitat:
            years = max(year - (rule.from_year or 1) + 1, 0)
            factor = np.where(populations, max((1 + rule.change) * (1 + rule.trend) ** years, 1e-12), 1)[
                :, None
            ]
            capacity = factor if capacity is None else capacity * factor
        return capacity
