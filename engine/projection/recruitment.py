"""Recruits from eggs, and the good and bad years. Arrays are [population, replicate]."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.projection.arrays import Array, Mask
from engine.projection.draws import Draws
from engine.projection.randomness import normals
from engine.study import Fishery

# On a Ricker curve, recruits are half of the peak at this fraction of the eggs that give the peak: x e^(1-x)
# = 1/2.
_RICKER_HALF = 0.23196095298653444


@dataclass(frozen=True)
class Curve:
    """Beverton-Holt, R = a E / (1 + b E), or Ricker, R = a E exp(-b E)."""

    a: Array
    b: Array
    ricker: Mask

    @cached_property
    def _any_ricker(self) -> bool:
        return bool(self.ricker.any())

    def recruits(self, eggs: Array, capacity: Array | None = None) -> Array:
        """Capacity scales the top of the curve, and leaves its slope at few eggs alone."""
        crowding = self.b * eggs if capacity is None else self.b * eggs / capacity
        if self._any_ricker:
            return self.a * eggs * np.where(self.ricker, np.exp(-crowding), 1 / (1 + crowding))
        return self.a * eggs / (1 + crowding)

    def equilibrium(self, eggs_per_recruit: Array) -> Array:
        """The recruits that replace themselves; 0 if none can."""
        replacement = np.maximum(self.a * eggs_per_recruit, 1)
        return np.where(self.ricker, np.log(replacement), replacement - 1) / (self.b * eggs_per_recruit)

    @property
    def most(self) -> Array:
        return self.a / self.b / np.where(self.ricker, np.e, 1)


def recruitment_curve(fishery: Fishery, draws: Draws, unfished_eggs_per_recruit: Array) -> Curve:
    specs = [stock.recruitment for stock in fishery.populations]
    ricker = np.array([[spec.curve == "ricker"] for spec in specs])
    by_ratio = np.array([[spec.unfished_recruits is not None] for spec in specs])
    unfished = draws.each(spec.unfished_recruits or 1.0 for spec in specs)
    ratio = draws.each(spec.compensation_ratio or 2.0 for spec in specs)
    most = draws.each(spec.most_recruits or 1.0 for spec in specs)
    half = draws.each(spec.eggs_for_half or 1.0 for spec in specs)

    b_from_ratio = np.where(ricker, np.log(ratio), ratio - 1) / (unfished * unfished_eggs_per_recruit)
    b_from_half = np.where(ricker, _RICKER_HALF, 1) / half
    a_from_half = most * b_from_half * np.where(ricker, np.e, 1)
    a = np.where(by_ratio, ratio / unfished_eggs_per_recruit, a_from_half)
    return Curve(a, np.where(by_ratio, b_from_ratio, b_from_half), ricker)


def year_class_strengths(fishery: Fishery, draws: Draws, years: range) -> Array:
    """Lognormal with mean 1, correlated over years and populations: [year, population, replicate]."""
    stocks, seed = fishery.populations, draws.seed
    sd = draws.each(stock.recruitment.sd for stock in stocks)
    if seed is None or not sd.any():
        return np.ones((len(years), len(stocks), 1))
    shocks = np.stack(
        [normals(seed, f"recruits {stock.name}", draws.replicates, years) for stock in stocks], 1
    )
    if (shared := draws(fishery.recruitment_correlation)).any():
        weather = normals(seed, "recruits", draws.replicates, years)[:, None]
        shocks = np.sqrt(shared) * weather + np.sqrt(1 - shared) * shocks
    if (memory := draws.each(stock.recruitment.autocorrelation for stock in stocks)).any():
        for year in range(1, len(years)):
            shocks[year] = memory * shocks[year - 1] + np.sqrt(1 - memory**2) * shocks[year]
    return np.exp(sd * shocks - sd**2 / 2)
