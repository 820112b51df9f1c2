"""Results as the processes report them. One tally serves a whole projection, to keep it in the cache."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.projection.arrays import Array, Mask, aligned
from engine.projection.model import Model

# Rows of `Tally.fish`. From the second they follow METRICS, and the last over the catch is a mean length.
(
    AT_RISK, ABUNDANCE, ADULTS, VULNERABLE, EGGS,
    CATCH, HARVEST, YIELD_KG, RELEASE_DEATHS, ILLEGAL_HARVEST, TROPHY_CATCH, LENGTHS_CAUGHT,
) = range(12)  # fmt: skip
# Rows of `Tally.anglers`. A lone angler type needs only the first two.
EFFORT, SATISFACTION, ANGLER_CATCH, ANGLER_HARVEST, ANGLER_TROPHIES = range(5)
# Rows of `Tally.deaths`.
MISTAKEN, REMOVED, NATURAL = range(3)

_BY_REPLICATE = ("fish", "anglers", "spr", "deaths", "density", "lengths", "bag_check")


@dataclass
class Tally:
    # This year's.
    fish: Array  # [row, population, area, replicate]
    anglers: Array  # [row, type, area, replicate]
    spr: Array  # [population, replicate]
    # Over all years so far, if it `counts_deaths`.
    deaths: Array  # [row, population, area, replicate]
    density: Array  # [population, replicate]: the highest effective density in any area.
    # Only in a year for which `length_bins`, the bins' edges, is set.
    lengths: Array  # [caught or kept, population, length bin, followed replicate]
    bag_check: Array  # [2, population, replicate]: the harvest, and that if bags filled at the mean rate.
    length_bins: Array | None = None
    bins_by_year: dict[int, Array] = field(default_factory=dict)
    counts_deaths: bool = False
    knows_at_risk: bool = False  # Whether the last census also counted for the next natural deaths.

    @classmethod
    def empty(cls, model: Model, counts_deaths: bool = False) -> "Tally":
        (populations, areas), replicates = model.unfished.numbers.shape[:2], model.replicates
        types = len(model.angling.type_share)
        fish = aligned((LENGTHS_CAUGHT + 1, populations, areas, replicates))
        fish.fill(0)
        return cls(
            fish=fish,
            anglers=np.zeros((ANGLER_CATCH if types == 1 else ANGLER_TROPHIES + 1, types, areas, replicates)),
            spr=np.zeros((populations, replicates)),
            deaths=np.zeros(((NATURAL + 1) * counts_deaths, populations, areas, replicates)),
            density=np.zeros((populations, replicates)),
            lengths=np.zeros((2, populations, 0, replicates)),
            bag_check=np.zeros((2, populations, replicates)),
            counts_deaths=counts_deaths,
        )

    def open_year(self, year: int) -> None:
        self.anglers.fill(0)
        self.spr.fill(0)
        self.length_bins = self.bins_by_year.get(year)

    def measure_lengths(self, edges: Array, followed: int, year: int) -> None:
        self.bins_by_year = {year: edges}
        self.lengths = np.zeros((2, len(self.spr), len(edges) - 1, followed))

    def copy(self) -> "Tally":
        copies: dict[str, Any] = {name: getattr(self, name).copy() for name in _BY_REPLICATE}
        return replace(self, **copies)

    def adopt(self, other: "Tally", replicates: Mask) -> None:
        for name in _BY_REPLICATE:
            mine = getattr(self, name)
            np.copyto(mine, getattr(other, name), where=replicates[: mine.shape[-1]])
