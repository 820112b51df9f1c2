"""Eggs laid in the spawning areas."""

from dataclasses import dataclass

import numpy as np

from engine.projection.arrays import Array, sum_of_products
from engine.projection.life_history import Traits
from engine.study import Fishery


@dataclass
class Brood:
    """A year's spawning so far. What is None is not wanted."""

    eggs: Array  # [population, replicate], as are the next two.
    eggs_per_recruit: Array | None = None
    females: Array | None = None
    eggs_by_area: Array | None = None


class Grounds:
    """The pairs of a population and an area in which spawning happens at one moment of the year."""

    def __init__(self, fishery: Fishery, season: str, timing: str) -> None:
        spawns = np.array(
            [
                np.isin(fishery.area_names, stock.spawning.areas or fishery.area_names)
                & (
                    (stock.spawning.season or fishery.season_names[-1], stock.spawning.timing)
                    == (season, timing)
                )
                for stock in fishery.populations
            ]
        )
        self._pairs = population, area = np.nonzero(spawns)
        self._adds_up = (np.arange(len(spawns))[:, None] == population).astype(float)
        # Where all spawn in the same one area, plain slices pick the pairs without a copy.
        in_one = np.array_equal(population, range(len(spawns))) and len(set(area)) == 1
        self._own = slice(None) if in_one else population
        self._cells = (slice(None), area[0]) if in_one else self._pairs
        self._in_one = in_one

    def __bool__(self) -> bool:
        return bool(len(self._pairs[0]))

    def _by_population(self, by_pair: Array) -> Array:
        return by_pair if self._in_one else self._adds_up @ by_pair

    def spawn(self, traits: Traits, unfished: Traits, numbers: Array, cohorts: Array, brood: Brood) -> None:
        """Adds to the brood.

        Eggs per recruit sum, over ages, each age's eggs over the recruits it started as.

        They use the unfished stock's fecundity, so that growth freed from crowding cannot hide fishing from
        SPR.
        """
        fish, own = numbers[self._cells], self._own
        each, by_age = traits.eggs[own], fish
        if brood.eggs_per_recruit is not None:
            each, by_age = _by_age(each, fish, cohorts.shape[1])
        eggs = sum_of_products(each, by_age)
        brood.eggs += self._by_population(eggs)
        if brood.eggs_by_area is not None:
            brood.eggs_by_area[self._cells] = eggs
        if brood.females is not None:
            brood.females += self._by_population(sum_of_products(traits.spawning_females[own], fish))
        if brood.eggs_per_recruit is not None:
            if traits is not unfished:
                each, by_age = _by_age(unfished.eggs[own], fish, cohorts.shape[1])
            brood.eggs_per_recruit += self._by_population(sum_of_products(each, by_age / cohorts[own]))


def _by_age(eggs: Array, fish: Array, ages: int) -> tuple[Array, Array]:
    """Two factors whose product is the eggs of each age: [pair, age, replicate]."""
    if fish.shape[1] == ages:
        return eggs, fish
    eggs, fish = (array.reshape(len(fish), ages, -1, array.shape[-1]) for array in (eggs, fish))
    return np.ones((ages, 1)), sum_of_products(eggs, fish)
