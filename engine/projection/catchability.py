"""Catchability in one season: q_t = q (V / V0)^(h - 1), with V the species' vulnerable fish in the area."""

import numpy as np

from engine.projection.arrays import TINY, Array, compact
from engine.projection.limits import Limits
from engine.projection.model import Model


class Catchability:
    def __init__(self, model: Model, position: int, limits: Limits) -> None:
        angling, self._species = model.angling, model.species
        gear = compact(limits.catchability_scale[model.species.of])
        self.unfished = (
            angling.skill[:, None] * angling.catchability * gear
        )  # [type, population, area, replicate]
        vulnerable = model.species.sum(model.unfished.vulnerable[position])
        self.per_unfished = 1 / np.maximum(vulnerable, TINY)
        # Water that holds no fish when unfished has no level to be hyperstable about.
        empty = vulnerable <= TINY
        self.power = np.where(empty, 1, angling.hyperstability) if empty.any() else angling.hyperstability
        self._exponent = self.power - 1
        self.varies = bool(self._exponent.any())

    def at(self, depletion: Array) -> Array:
        """With V / V0 of each species in each area."""
        if not self.varies:
            return self.unfished
        return self.unfished * self._species.spread(np.exp(self._exponent * np.log(depletion + TINY)))
