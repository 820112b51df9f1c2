"""Eggs laid in the spawning areas."""

from dataclasses import dataclass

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


def spawn(
    grounds: Grounds, traits: Traits, numbers: Array, cohorts: Array, brood: Brood, count_females: bool
) -> None:
    """Adds to the brood. Eggs per recruit sum, over ages, each age's eggs over the recruits it started as."""
    populations, areas, classes, replicates = numbers.shape
    pairs, ages = len(grounds.area), cohorts.shape[1]
    everywhere = pairs == populations * areas
    fish = (
        numbers.reshape(pairs, classes, replicates)
        if everywhere
        else numbers[grounds.population, grounds.area]
    )
    own = slice(None) if pairs == populations == len(set(grounds.population)) else grounds.population
    fecundity = traits.eggs[own].reshape(pairs, ages, classes // ages, -1)
    fish_by_age = fish.reshape(pairs, ages, classes // ages, replicates)
    if fecundity.shape[-1] == 1 and classes > ages:
        by_age = (fecundity.swapaxes(2, 3) @ fish_by_age)[:, :, 0]
    else:
        by_age = np.einsum("nagr,nagr->nar", fecundity, fish_by_age)
    eggs = by_age.sum(1)
    brood.eggs_by_area[grounds.population, grounds.area] = eggs
    brood.eggs += grounds.owner @ eggs
    brood.eggs_per_recruit += grounds.owner @ (by_age / cohorts[own]).sum(1)
    if count_females:
        brood.females += grounds.owner @ np.einsum("ncr,ncr->nr", traits.spawning_females[own], fish)
