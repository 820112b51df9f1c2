"""One year's results, as the processes report them."""

from dataclasses import dataclass, fields

import numpy as np

from engine.projection.arrays import Array, Mask
from engine.projection.model import Model

# Rows of `Tally.fish`. The first ten are metrics as they stand, in the order of METRICS.
(
    ABUNDANCE, ADULTS, VULNERABLE, EGGS, CATCH, HARVEST, YIELD_KG, RELEASE_DEATHS, ILLEGAL_HARVEST,
    TROPHY_CATCH, LENGTHS_CAUGHT, MISTAKEN, REMOVED, NATURAL_DEATHS,
) = range(14)  # fmt: skip
# Rows of `Tally.anglers`.
EFFORT, SATISFACTION, ANGLER_CATCH, ANGLER_HARVEST, ANGLER_TROPHIES = range(5)


@dataclass
class Tally:
    fish: Array  # [row, population, area, replicate]
    anglers: Array  # [row, type, area, replicate]
    spr: Array  # This and the next two are [population, replicate].
    spawning_females: Array
    density: Array  # The highest effective density in any area.
    lengths: Array  # [caught or kept, population, length bin, replicate]
    length_bins: Array | None  # The bins' edges, in a year whose lengths are wanted.

    @classmethod
    def empty(cls, model: Model, length_bins: Array | None = None) -> "Tally":
        populations, areas, _, replicates = model.unfished.numbers.shape
        spr, females, density = np.zeros((3, populations, replicates))
        return cls(
            fish=np.zeros((NATURAL_DEATHS + 1, populations, areas, replicates)),
            anglers=np.zeros((ANGLER_TROPHIES + 1, len(model.angling.type_share), areas, replicates)),
            spr=spr,
            spawning_females=females,
            density=density,
            lengths=np.zeros(
                (2, populations, 0 if length_bins is None else len(length_bins) - 1, replicates)
            ),
            length_bins=length_bins,
        )

    def adopt(self, other: "Tally", replicates: Mask) -> None:
        for field in fields(self):
            if field.name != "length_bins":
                np.copyto(getattr(self, field.name), getattr(other, field.name), where=replicates)
