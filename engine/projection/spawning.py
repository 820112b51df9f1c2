"""Eggs laid in the spawning areas."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.projection.arrays import Array, Indices
from engine.projection.life_history import Traits
from engine.study import Fishery


@dataclass(frozen=True)
class Grounds:
    """The pairs of a population and an area in which spawning happens at one moment of the year."""

    population: Indices
    area: Indices
    owner: Array  # [population, pair]: adds pairs up by population.

    @cached_property
    def own(self) -> Indices | slice:
        """Picks each pair's population; without a copy where that is every population once."""
        return slice(None) if np.array_equal(self.population, range(len(self.owner))) else self.population


@dataclass
class Brood:
    """A year's spawning so far. Each is [population, replicate], but for eggs by area."""

    eggs_by_area: Array
    eggs: Array
    eggs_per_recruit: Array
    females: Array

    @classmethod
    def empty(cls, numbers: Array) -> "Brood":
        populations, areas, _, replicates = numbers.shape
        return cls(np.zeros((populations, areas, replicates)), *np.zeros((3, populations, replicates)))


def spawning_grounds(fishery: Fishery, season: str, timing: str) -> Grounds | None:
    spawns = [
        np.isin(fishery.area_names, stock.spawning.areas or fishery.area_names)
        & ((stock.spawning.season or fishery.season_names[-1], stock.spawning.timing) == (season, timing))
        for stock in fishery.populations
    ]
    population, area = np.nonzero(spawns)
    owner = (np.arange(len(spawns))[:, None] == population).astype(float)
    return Grounds(population, area, owner) if len(area) else None


def _eggs_by_age(eggs_a_fish: Array, fish: Array, ages: int) -> Array:
    """[pair, class, replicate] to [pair, age, replicate]."""
    pairs, classes, _ = fish.shape
    eggs_a_fish, fish = (array.reshape(pairs, ages, classes // ages, -1) for array in (eggs_a_fish, fish))
    if eggs_a_fish.shape[-1] == 1 and classes > ages:
        return (eggs_a_fish.swapaxes(2, 3) @ fish)[:, :, 0]
    return np.einsum("nagr,nagr->nar", eggs_a_fish, fish)


def spawn(
    grounds: Grounds,
    traits: Traits,
    unfished: Traits,
    numbers: Array,
    cohorts: Array,
    brood: Brood,
    count_females: bool,
) -> None:
    """Adds to the brood. Eggs per recruit sum, over ages, each age's eggs over the recruits it started as.

    They use the fecundity of the unfished stock, so that growth freed from crowding cannot hide fishing from
    SPR.
    """
    populations, areas, classes, replicates = numbers.shape
    pairs, ages = len(grounds.area), cohorts.shape[1]
    everywhere = pairs == populations * areas
    fish = (
        numbers.reshape(pairs, classes, replicates)
        if everywhere
        else numbers[grounds.population, grounds.area]
    )
    own = grounds.own
    by_age = _eggs_by_age(traits.eggs[own], fish, ages)
    eggs = by_age.sum(1)
    brood.eggs_by_area[grounds.population, grounds.area] = eggs
    brood.eggs += grounds.owner @ eggs
    if traits is not unfished:
        by_age = _eggs_by_age(unfished.eggs[own], fish, ages)
    brood.eggs_per_recruit += grounds.owner @ (by_age / cohorts[own]).sum(1)
    if count_females:
        brood.females += grounds.owner @ np.einsum("ncr,ncr->nr", traits.spawning_females[own], fish)
