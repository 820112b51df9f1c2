"""What a projection carries from one year to the next, and how fish age."""

from functools import cached_property

import numpy as np

from engine.projection.abreast import copied
from engine.projection.arrays import TINY, Array, Mask
from engine.projection.conveyor import Conveyor
from engine.projection.life_history import LifeHistory
from engine.projection.model import Model
from engine.projection.unfished import REMNANT

_FOOTHOLD = 0.1  # A share of the most recruits.


class State:
    """The stock at a year's end, once aged. Replicates are the last axis of every array."""

    def __init__(
        self, numbers: Array, cohorts: Array, past_eggs: Array, wished_hours: Array, length_mm: Array
    ) -> None:
        """It works on copies of the arrays."""
        populations, ages, replicates = cohorts.shape
        self._numbers = Conveyor.of(numbers, numbers.shape[2] // ages * replicates)
        self._cohorts = Conveyor.of(cohorts, replicates)
        self._past_eggs = Conveyor.of(past_eggs, populations * replicates)
        self.wished_hours = wished_hours.copy()  # [step, type, area, replicate]
        self.length_mm = length_mm  # Of the coming year's classes. It changes only if crowding slows growth.
        self.spawning_females: Array = np.zeros((populations, replicates))  # For the survey of this year.

    @property
    def numbers(self) -> Array:
        return self._numbers.values

    @property
    def cohorts(self) -> Array:
        """[population, age, replicate]: the recruits that each age started as."""
        return self._cohorts.values

    @property
    def past_eggs(self) -> Array:
        """[years ago, population, replicate], the latest first."""
        return self._past_eggs.values

    @cached_property
    def _spare(self) -> list[Conveyor]:
        return [self._numbers.empty_like() for _ in range(2)]

    @property
    def spare(self) -> tuple[Array, Array]:
        """Two arrays like `numbers`, to work in."""
        first, second = self._spare
        return first.rewind(), second.rewind()

    def swap(self, spare: int = 0) -> None:
        """Takes a spare array, just written, as the numbers."""
        self._numbers, self._spare[spare] = self._spare[spare], self._numbers

    @classmethod
    def unfished(cls, model: Model) -> "State":
        unfished, angling = model.unfished, model.angling
        hours = np.zeros((len(model.steps), len(angling.type_share), *unfished.numbers.shape[1::2]))
        state = cls(
            unfished.numbers,
            np.repeat(unfished.recruits[:, None], model.life.ages, axis=1),
            np.repeat((unfished.recruits * unfished.eggs_per_recruit)[None], model.lag.max(), axis=0),
            hours + angling.other_effort_hours * angling.type_share,
            unfished.length_mm,
        )
        if model.competition:
            # A stock that its unfished competitor excludes may thrive once that is fished. From a remnant it
            # would still be climbing when the burn-in ends.
            state.scale(np.where(unfished.excluded, _FOOTHOLD / REMNANT, 1))
        return state

    def _arrays(self) -> tuple[Array, Array, Array, Array]:
        return self.numbers, self.cohorts, self.past_eggs, self.wished_hours

    def copy(self) -> "State":
        return State(*self._arrays(), self.length_mm)

    def abreast(self, regulations: int, model: Model) -> "State":
        """A copy of the replicates for each regulation. `model` already has them."""
        numbers, cohorts, past_eggs, hours = (np.tile(array, regulations) for array in self._arrays())
        growing = model.competition and model.competition.slows_growth
        length_mm = copied(self.length_mm, regulations) if growing else model.unfished.length_mm
        return State(numbers, cohorts, past_eggs, hours, length_mm)

    def adopt(self, other: "State", replicates: Mask) -> None:
        for mine, theirs in zip(self._arrays(), other._arrays(), strict=True):
            np.copyto(mine, theirs, where=replicates)
        self.spawning_females = np.where(replicates, other.spawning_females, self.spawning_females)
        if self.length_mm is not other.length_mm:
            self.length_mm = np.where(replicates, other.length_mm, self.length_mm)

    def scale(self, shares: Array) -> None:
        """Multiplies each population, its cohorts and its eggs alike."""
        self.numbers[...] *= shares[:, None, None]
        self.cohorts[...] *= shares[:, None]
        self.past_eggs[...] *= shares

    def store_eggs(self, eggs: Array) -> None:
        self._past_eggs.advance()[0] = eggs

    def grow_older(self, model: Model, recruits: Array) -> None:
        """Every fish becomes a year older, and the recruits enter."""
        life = model.life
        if len(life.plus):
            self._merge_plus_groups(life)
        numbers = by_age_and_group(self._numbers.advance(), life)
        np.multiply(model.entry_by_group, recruits[:, None, None], out=numbers[:, :, 0])
        self._cohorts.advance()[:, 0] = recruits
        if len(life.short):
            numbers[life.short, :, life.last[life.short] + 1] = 0

    def _merge_plus_groups(self, life: LifeHistory) -> None:
        """Puts each plus group with the age that is about to join it."""
        plus, last = life.plus, life.last[life.plus]
        numbers, cohorts = by_age_and_group(self.numbers, life), self.cohorts
        staying, joining = numbers[plus, :, last], numbers[plus, :, last - 1]
        numbers[plus, :, last - 1] = joining + staying
        # The merged cohort is sized so that its fish per recruit are those of its two parts together.
        old, new = staying.sum((1, 2)) + TINY**2, joining.sum((1, 2)) + TINY**2
        cohorts[plus, last - 1] = (old + new) / (old / cohorts[plus, last] + new / cohorts[plus, last - 1])


def by_age_and_group(numbers: Array, life: LifeHistory) -> Array:
    """A view with the axes [population, area, age, group, replicate]."""
    return numbers.reshape(*numbers.shape[:2], life.ages, life.groups, -1)
