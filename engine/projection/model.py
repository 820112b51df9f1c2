"""A fishery as arrays, for one block of replicates. No regulation changes anything in it."""

from functools import cached_property

import numpy as np

from engine.errors import InputError
from engine.projection.abreast import copied
from engine.projection.arrays import TINY, Array, compact, stack
from engine.projection.crowding import Competition
from engine.projection.draws import Draws
from engine.projection.life_history import LifeHistory, Traits
from engine.projection.seasons import steps_of_the_year
from engine.projection.unfished import Unfished, unfished_state
from engine.study import Fishery


class Species:
    """Sums over the populations of a species, and back. Rules and hyperstability go by species."""

    def __init__(self, fishery: Fishery) -> None:
        names = fishery.species_names
        self.of = np.array([names.index(stock.species) for stock in fishery.populations])
        self.look_alike = np.array(
            [names.index(s.angling.mistaken_for or s.species) for s in fishery.populations]
        )
        self.first_population = np.unique(self.of, return_index=True)[1]
        self._members = (np.arange(len(names))[:, None] == self.of).astype(float)

    def sum(self, values: Array, axis: int = 0) -> Array:
        """Turns a population axis into a species axis."""
        species, populations = self._members.shape
        if species == populations:
            return values
        before, after = values.shape[:axis], values.shape[axis + 1 :]
        return (self._members @ values.reshape(*before, populations, -1)).reshape(*before, species, *after)

    def spread(self, values: Array, axis: int = 0) -> Array:
        """The other way: each population gets its species' value."""
        return values if values.shape[axis] in (1, len(self.of)) else values.take(self.of, axis)


class Angling:
    """The anglers' parameters, each with the axes that its use needs."""

    def __init__(self, fishery: Fishery, draws: Draws, species: Species, vulnerable: Array) -> None:
        anglers, areas = fishery.anglers, fishery.areas
        fish = [stock.angling for stock in fishery.populations]
        self.responsive = anglers.effort == "responsive"
        self.by_stock_size = anglers.trip_quality == "chudnow"
        self.trip_hours = draws(anglers.trip_hours)
        self.response_rate = draws(anglers.response_rate)
        self.noncompliance = draws(anglers.noncompliance)
        self.hyperstability = draws(anglers.hyperstability)
        self.clumping = draws(anglers.catch_clumping) if anglers.catch_clumping else None

        # [type, area, replicate]
        shares = np.array([angler.share for angler in anglers.types])
        self.type_share = (shares / shares.sum())[:, None, None]
        self.skill = draws.each(angler.skill for angler in anglers.types)[:, None]
        self.keep_weight = draws.each(angler.keep_weight for angler in anglers.types)[:, None]
        self.trophy_weight = draws.each(angler.trophy_weight for angler in anglers.types)[:, None]
        self.quit_below = draws.each(angler.quit_below for angler in anglers.types)[:, None]

        # [area, replicate]
        self.effort_hours = draws.each(area.effort_hours for area in areas)
        self.other_effort_hours = draws.each(area.other_effort_hours for area in areas)
        self.popularity = self.effort_hours + TINY
        summed = anglers.satisfaction_over_areas == "sum"
        self.area_weight = np.ones((len(areas), 1)) if summed else self.popularity / self.popularity.sum(0)

        # [population, area, replicate], and [type, population, area, replicate] for what anglers want.
        ease = draws.each(area.catchability_scale for area in areas)
        self.catchability = compact(
            self._catchability(fishery, draws, species, vulnerable * ease)[:, None] * ease
        )
        self.hooking_mortality = compact(draws.each(stock.hooking_mortality for stock in fish))[:, None]
        self.mistaken = compact(
            draws.each(stock.mistaken_share if stock.mistaken_for else 0.0 for stock in fish)
        )[:, None]
        taste = draws.each(angler.harvest_taste for angler in anglers.types)[:, None, None]
        self.wanted = np.minimum(
            taste * (1 - draws.each(stock.voluntary_release for stock in fish))[:, None], 1
        )

    def _catchability(self, fishery: Fishery, draws: Draws, species: Species, findable: Array) -> Array:
        """As given, or from the unfished catch a trip: q = catch / (hours x vulnerable) (Chudnow T4.2.14)."""
        fish = [stock.angling for stock in fishery.populations]
        given = draws.each(stock.catchability or 0.0 for stock in fish)
        derived = np.array([[stock.catchability is None] for stock in fish])
        if not derived.any():
            return given
        reference = [
            fishery.area_names.index(stock.reference_area or fishery.area_names[0]) for stock in fish
        ]
        there = species.sum(findable)[species.of, reference]
        for stock, empty in zip(fishery.populations, (derived & (there < 1e-12)).all(1), strict=True):
            if empty:
                raise InputError(
                    f"The reference area holds no {stock.species} to catch.",
                    "Choose an area that does, or give the catchability itself.",
                    f"fishery.populations.{stock.name}.angling.reference_area",
                )
        per_trip = draws.each(stock.unfished_catch_per_trip or 0.0 for stock in fish)
        return np.where(derived, per_trip / (self.trip_hours * np.maximum(there, 1e-12)), given)


class Model:
    def __init__(self, fishery: Fishery, draws: Draws, unfished: Unfished | None = None) -> None:
        self.fishery, self.draws = fishery, draws
        self.replicates = len(draws.replicates) * draws.copies
        self.life = LifeHistory(fishery, draws)
        self.steps = steps_of_the_year(fishery, self.life, draws)
        crowded = any(stock.crowding for stock in fishery.populations)
        self.competition = Competition(fishery, self.life, draws) if crowded else None
        self.unfished: Unfished = unfished or unfished_state(
            fishery, self.life, self.steps, self.competition, draws
        )
        self.lag = np.array([stock.recruitment_lag for stock in fishery.populations])
        # Picks, from the past years' eggs, those that become each population's next recruits.
        self.brood_year = (
            (self.lag - 1, np.arange(len(self.lag))) if np.ptp(self.lag) else int(self.lag[0]) - 1
        )
        self.entry_by_group = self.unfished.entry[:, :, None] / self.life.groups
        self.species = Species(fishery)
        met = sum(
            step.effort_share * fish for step, fish in zip(self.steps, self.unfished.vulnerable, strict=True)
        )
        self.angling = Angling(fishery, draws, self.species, np.asarray(met))

    @cached_property
    def census_and_at_risk(self) -> Array | None:
        """The census's weights, led by those of the next natural deaths, if one product can give both."""
        at_risk, census = self.steps[0].at_risk, self.unfished.traits.census
        if self.competition or at_risk.shape[-1] > census.shape[-1]:
            return None
        return stack([at_risk[:, :, 0], *np.moveaxis(census, 2, 0)], axis=2)

    def abreast(self, regulations: int) -> "Model":
        """The same fishery, with a copy of the replicates for each regulation."""
        return Model(self.fishery, self.draws.abreast(regulations), copied(self.unfished, regulations))

    def traits(self, length_mm: Array) -> Traits:
        """What fish of these lengths are like. Lengths change only if crowding slows growth."""
        return self.unfished.traits if length_mm is self.unfished.length_mm else self.life.traits(length_mm)
