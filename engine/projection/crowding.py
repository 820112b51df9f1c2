"""Competition among juveniles, within and between populations (Paul, chapters 2 and 3).

Effective density is the sum of the squared lengths of all juveniles, in mm², per square metre.
"""

import numpy as np

from engine.projection.arrays import TINY, Array, stack, weigh
from engine.projection.draws import Draws
from engine.projection.life_history import SHORTEST_MM, LifeHistory, by_age
from engine.study import Fishery
from engine.study.population import Crowding

M2_PER_HA = 10_000


class Competition:
    def __init__(self, fishery: Fishery, life: LifeHistory, draws: Draws) -> None:
        stocks, names = fishery.populations, fishery.population_names
        specs = [stock.crowding or Crowding() for stock in stocks]
        last_juvenile = np.array(
            [[stock.crowding.last_juvenile_age if stock.crowding else -1] for stock in stocks]
        )
        juvenile = (life.age <= last_juvenile).astype(float)[:, :, None]
        slopes = [
            by_age(draws, spec.survival_slope, spec.survival_slope_by_age, stock.first_age, life.ages)
            for stock, spec in zip(stocks, specs, strict=True)
        ]
        self._life = life
        self._juvenile = life.per_class(juvenile)
        self._slope = juvenile * stack(slopes)
        self._surface_m2 = M2_PER_HA * draws.each(area.surface_ha for area in fishery.areas)
        self._weights = stack(
            [
                draws.each(spec.competitors.get(other, float(other == name)) for other in names)
                for name, spec in zip(names, specs, strict=True)
            ]
        )
        self._no_growth = draws.each(spec.no_growth_density or np.inf for spec in specs)
        self.slows_growth = any(spec.no_growth_density for spec in specs)

    def density(self, numbers: Array, length_mm: Array) -> tuple[Array, Array]:
        """The density that each population feels, by area and as a mean over its own juveniles."""
        weights = stack([self._juvenile * np.maximum(length_mm, SHORTEST_MM) ** 2, self._juvenile], axis=1)
        squares, juveniles = weigh(weights[:, None], numbers)
        felt = np.einsum("pqr,qar->par", self._weights, squares / self._surface_m2)
        return felt, (felt * juveniles).sum(1) / np.maximum(juveniles.sum(1), TINY**2)

    def survival(self, density: Array) -> Array:
        """[population, area, age, replicate]."""
        return np.exp(-self._slope[:, None] * density[:, :, None])

    def _gap_kept(self, mean_density: Array) -> Array:
        """The share of the gap to Linf that a year's growth leaves: [population, class, replicate]."""
        slowed = self._juvenile * np.minimum(mean_density / self._no_growth, 1)[:, None]
        return 1 + (1 - slowed) * np.expm1(-self._life.k)

    def next_lengths(self, length_mm: Array, mean_density: Array) -> Array:
        """Next year's lengths. Recruits enter at the length of the growth curve."""
        life, groups = self._life, self._life.groups
        grown = life.linf_mm - (life.linf_mm - length_mm) * self._gap_kept(mean_density)
        recruits = np.broadcast_to(life.length_mm[:, :groups], grown[:, :groups].shape)
        return np.concatenate([recruits, grown[:, :-groups]], axis=1)

    def steady_lengths(self, mean_density: Array) -> Array:
        """Lengths when every year is this crowded."""
        life = self._life
        kept = self._gap_kept(mean_density).reshape(len(mean_density), life.ages, life.groups, -1)
        so_far = np.concatenate([np.ones_like(kept[:, :1]), kept[:, :-1].cumprod(1)], axis=1)
        first_gap = (life.linf_mm - life.length_mm)[:, None, : life.groups]
        return life.linf_mm - (first_gap * so_far).reshape(len(mean_density), life.ages * life.groups, -1)
