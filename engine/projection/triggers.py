"""Trigger rules, and the simulated surveys that set them off."""

from dataclasses import dataclass, field

import numpy as np

from engine.projection.arrays import Array, Mask, weigh
from engine.projection.model import Model
from engine.projection.randomness import normals
from engine.projection.state import State
from engine.study import Trigger

LONGEST_DELAY = 10


@dataclass
class Surveys:
    """What surveys could have counted in recent years, and which triggers are set off in which replicates."""

    truth: dict[int, dict[str, Array]] = field(default_factory=dict)
    set_off: dict[Trigger, Mask] = field(default_factory=dict)

    def copy(self) -> "Surveys":
        return Surveys(dict(self.truth), dict(self.set_off))

    def record(self, year: int, model: Model, state: State) -> None:
        abundance, adults = weigh(model.traits(state.length_mm).census[:, :, :2], state.numbers).sum(2)
        self.truth[year] = {"abundance": abundance, "adults": adults, "redds": state.spawning_females}
        self.truth.pop(year - LONGEST_DELAY, None)

    def check(self, trigger: Trigger, model: Model, year: int) -> Mask:
        """Whether the rule applies this year. Before the first survey it does not."""
        surveyed, seed = year - trigger.delay_years, model.draws.seed
        if surveyed not in self.truth:
            return np.zeros(model.replicates, dtype=bool)
        count = self.truth[surveyed][trigger.index][model.fishery.population_names.index(trigger.population)]
        if trigger.index == "redds":
            count = count * trigger.redds_per_female
        if seed is not None and trigger.survey_cv:
            sd = np.sqrt(np.log1p(trigger.survey_cv**2))
            name, one_year = f"survey {trigger.index} {trigger.population}", range(surveyed, surveyed + 1)
            count = count * np.exp(sd * normals(seed, name, model.draws.replicates, one_year)[0] - sd**2 / 2)
        level = np.where(self.set_off.get(trigger, False), trigger.lifted_at or trigger.below, trigger.below)
        self.set_off[trigger] = count < level
        return self.set_off[trigger]
