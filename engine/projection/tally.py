"""Results as the processes report them. One tally serves a whole projection, to keep it in the cache."""

from dataclasses import dataclass, fields

import numpy as np

from engine.projection.arrays import Array, Mask
from engine.projection.model import Model

# Rows of `Tally.fish`, in the order of METRICS. The last becomes a mean length once divided by the catch.
(
    ABUNDANCE, ADULTS, VULNERABLE, EGGS,
    CATCH, HARVEST, YIELD_KG, RELEASE_DEATHS, ILLEGAL_HARVEST, TROPHY_CATCH, LENGTHS_CAUGHT,
) = range(11)  # fmt: skip
# Rows of `Tally.anglers`. A lone angler type needs only the first two.
EFFORT, SATISFACTION, ANGLER_CATCH, ANGLER_HARVEST, ANGLER_TROPHIES = range(5)
# Rows of `Tally.deaths`.
MISTAKEN, REMOVED, NATURAL = range(3)


@dataclass
class Tally:
    # This year's.
    fish: Array  # [row, population, area, replicate]
    anglers: Array  # [row, type, area, replicate]
    spr: Array  # [population, replicate]
    # Over all years so far.
    deaths: Array  # [row, population, area, replicate]
    density: Array  # [population, replicate]: the highest effective density in any area.
    # Only in a year for which `length_bins`, the bins' edges, is set.
    lengths: Array  # [caught or kept, population, length bin, replicate]
    length_bins: Array | None = None

    @classmethod
    def empty(cls, model: Model) -> "Tally":
        populations, areas, _, replicates = model.unfished.numbers.shape
        types = len(model.angling.type_share)
        return cls(
            fish=np.zeros((LENGTHS_CAUGHT + 1, populations, areas, replicates)),
            anglers=np.zeros((ANGLER_CATCH if types == 1 else ANGLER_TROPHIES + 1, types, areas, replicates)),
            spr=np.zeros((populations, replicates)),
            deaths=np.zeros((NATURAL + 1, populations, areas, replicates)),
            density=np.zeros((populations, replicates)),
            lengths=np.zeros((2, populations, 0, replicates)),
        )

    def measure_lengths(self, edges: Array) -> None:
        self.length_bins = edges
        self.lengths = np.zeros((2, len(self.spr), len(edges) - 1, self.spr.shape[1]))

    def _arrays(self) -> dict[str, Array]:
        return {
            field.name: getattr(self, field.name) for field in fields(self) if field.name != "length_bins"
        }

    def copy(self) -> "Tally":
        return Tally(
            **{name: array.copy() for name, array in self._arrays().items()}, length_bins=self.length_bins
        )

    def adopt(self, other: "Tally", replicates: Mask) -> None:
        for name, array in self._arrays().items():
            np.copyto(array, getattr(other, name), where=replicates)
