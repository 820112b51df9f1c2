"""The fishery in year 0 at its best estimates."""

from dataclasses import dataclass

import numpy as np

from engine.projection.arrays import Array
from engine.projection.start import Start, start_projection
from engine.study import Hypothesis, Study
from engine.study.metrics import METRIC_INDEX


@dataclass(frozen=True)
class Today:
    """Year 0 under `current`, with nothing random."""

    start: Start

    def metric(self, name: str, population: str | None = None, area: str | None = None) -> float:
        return float(self.start.past[-1, METRIC_INDEX[name], self.start.scopes.index(population, area), 0])

    def fish_over(self, length_mm: float, population: str, area: str | None = None) -> float:
        """The modelled fish longer than this at the year's end."""
        fishery, model = self.start.study.fishery, self.start.model
        self.start.scopes.index(population, area)
        longer = model.traits(self.start.state.length_mm).share_above(np.full((1, 1, 1), length_mm))
        by_area: Array = (self.start.state.numbers * longer)[fishery.population_names.index(population)].sum(
            (1, 2)
        )
        return float(by_area[fishery.area_names.index(area)] if area else by_area.sum())


def today(study: Study, hypothesis: Hypothesis | None = None) -> Today:
    return Today(start_projection(study, hypothesis, full_cross=True))
