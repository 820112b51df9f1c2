"""What a projection carries from one year to the next, and how fish age."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from engine.projection.abreast import copied
from engine.projection.arrays import TINY, Array, Mask, aligned
from engine.projection.life_history import LifeHistory
from engine.projection.model import Model
from engine.projection.unfished import REMNANT

_FOOTHOLD = 0.1  # A share of the most recruits.


@dataclass
class State:
    """The stock at a year's end, once aged. Replicates are the last axis of every array."""

    numbers: Array
    cohorts: Array  # [population, age, replicate]: the recruits that each age started as.
    past_eggs: Array  # [years ago, population, replicate], the latest first.
    wished_hours: Array  # [step, type, area, replicate]
    length_mm: Array  # Of the coming year's classes. It changes only if crowding slows growth.
    spawning_females: Array  # [population, replicate], in the last year that was surveyed.
    spare: list[Array]  # Two arrays like `numbers`, to work in.

    @classmethod
    def unfished(cls, model: Model) -> "State":
        unfished, angling = model.unfished, model.angling
        hours = np.zeros((len(model.steps), len(angling.type_share), *unfished.numbers.shape[1::2]))
        state = cls(
            numbers=unfished.numbers.copy(),
            cohorts=np.repeat(unfished.recruits[:, None], model.life.ages, axis=1),
            past_eggs=np.repeat(
                (unfished.recruits * unfished.eggs_per_recruit)[None], model.lag.max(), axis=0
            ),
            wished_hours=hours + angling.other_effort_hours * angling.type_share,
            length_mm=unfished.length_mm,
            spawning_females=np.zeros(unfished.eggs_per_recruit.shape),
            spare=[],
        )
        if model.competition:
            # A stock that its unfished competitor excludes may thrive once that is fished. From a remnant it
            # would still be climbing when the burn-in ends.
            state.scale(np.where(unfished.excluded, _FOOTHOLD / REMNANT, 1))
        return state.copy()

    def copy(self) -> "State":
        numbers, *spare = (aligned(self.numbers.shape) for _ in range(3))
        numbers[...] = self.numbers
        cohorts, wished_hours = self.cohorts.copy(), self.wished_hours.copy()
        return replace(self, numbers=numbers, cohorts=cohorts, wished_hours=wished_hours, spare=spare)

    def abreast(self, regulations: int, model: Model) -> "State":
        """A copy of the replicates for each regulation. `model` already has them."""
        names = ("numbers", "cohorts", "past_eggs", "wished_hours", "spawning_females")
        tiles: dict[str, Any] = {name: np.tile(getattr(self, name), regulations) for name in names}
        growing = model.competition and model.competition.slows_growth
        return replace(
            self,
            **tiles,
            length_mm=copied(self.length_mm, regulations) if growing else model.unfished.length_mm,
        )

    def swap(self, spare: int = 0) -> None:
        """Takes a spare array, just written, as the numbers."""
        self.numbers, self.spare[spare] = self.spare[spare], self.numbers

    def adopt(self, other: "State", replicates: Mask) -> None:
        for field in fields(self):
            mine, theirs = getattr(self, field.name), getattr(other, field.name)
            if field.name != "spare" and mine is not theirs:
                setattr(self, field.name, np.where(replicates, theirs, mine))

    def scale(self, shares: Array) -> None:
        """Multiplies each population, its cohorts and its eggs alike."""
        self.numbers *= shares[:, None, None]
        self.cohorts *= shares[:, None]
        self.past_eggs = self.past_eggs * shares


def by_age_and_group(numbers: Array, life: LifeHistory) -> Array:
    """A view with the axes [population, area, age, group, replicate]."""
    return numbers.reshape(*numbers.shape[:2], life.ages, life.groups, -1)


def grow_older(model: Model, state: State, recruits: Array, out: Array) -> None:
    """Writes next year's opening numbers into `out`: every fish a year older, and the recruits."""
    life, cohorts = model.life, state.cohorts
    before, after = by_age_and_group(state.numbers, life), by_age_and_group(out, life)
    after[:, :, 1:] = before[:, :, :-1]
    np.multiply(model.entry_by_group, recruits[:, None, None], out=after[:, :, 0])
    state.cohorts = np.concatenate([recruits[:, None], cohorts[:, :-1]], axis=1)
    if len(life.short):
        after[life.short, :, life.last[life.short] + 1] = 0
    if len(life.plus):
        plus, last = life.plus, life.last[life.plus]
        staying, joining = before[plus, :, last], before[plus, :, last - 1]
        after[plus, :, last] += staying
        # The merged cohort is sized so that its fish per recruit are those of its two parts together.
        old, new = staying.sum((1, 2)) + TINY**2, joining.sum((1, 2)) + TINY**2
        state.cohorts[plus, last] = (old + new) / (old / cohorts[plus, last] + new / cohorts[plus, last - 1])
