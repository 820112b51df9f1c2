"""The fish's year."""

import numpy as np

from engine.projection import tally as rows
from engine.projection.agency import Agency, habitat_capacity
from engine.projection.arrays import TINY, Array, weigh
from engine.projection.crowding import Competition
from engine.projection.fishing import Fishing
from engine.projection.life_history import Traits
from engine.projection.model import Model
from engine.projection.movement import move
from engine.projection.seasons import Step
from engine.projection.spawning import Brood, spawn
from engine.projection.state import State, by_age_and_group, grow_older
from engine.projection.tally import Tally
from engine.study.rules import AnyRule


class RulesInForce:
    """One set of rules, made ready for every year in which it holds."""

    def __init__(self, model: Model, rules: list[AnyRule]) -> None:
        self.rules = rules
        self.agency = Agency(model, rules)
        self.fishing = [
            Fishing(model, at, rules) if step.effort_share else None for at, step in enumerate(model.steps)
        ]
        self.first_fishing = next(filter(None, self.fishing))


def live_year(
    model: Model,
    state: State,
    rules: RulesInForce,
    year: int,
    strength: Array,
    tally: Tally | None,
    watch: bool,
) -> None:
    """Takes the state from one year's end to the next. `watch` also counts the spawning females."""
    traits, usual = model.traits(state.length_mm), model.unfished.traits
    if model.competition:
        _compete(model.competition, model, state, tally)
    brood = Brood.empty(state.numbers)
    landed: dict[int, Array] = {}
    for step, fishing in zip(model.steps, rules.fishing, strict=True):
        _survive_and_move(step, state, tally)
        if step.spawning_before:
            spawn(step.spawning_before, traits, usual, state.numbers, state.cohorts, brood, watch)
        if fishing is rules.first_fishing:
            _remove_and_stock(rules.agency, state, traits, tally)
        if fishing:
            fishing.fish(state, traits, landed, tally)
        if step.spawning_after:
            spawn(step.spawning_after, traits, usual, state.numbers, state.cohorts, brood, watch)
    state.past_eggs = np.concatenate([brood.eggs[None], state.past_eggs[:-1]])
    _recruit_and_age(model, state, strength, habitat_capacity(rules.rules, model.fishery, year), tally)
    if tally:
        tally.fish[: rows.EGGS] = weigh(model.traits(state.length_mm).census, state.numbers)
        tally.fish[rows.EGGS] = brood.eggs_by_area
        tally.spr = brood.eggs_per_recruit / model.unfished.eggs_per_recruit
        tally.spawning_females = brood.females


def _recruit_and_age(
    model: Model, state: State, strength: Array, capacity: Array | float, tally: Tally | None
) -> None:
    life = model.life
    eggs = state.past_eggs[model.lag - 1, np.arange(len(model.lag))]
    # A trace of every year class keeps its eggs per recruit, and so SPR, defined in a stock that has died
    # out.
    recruits = np.maximum(model.unfished.curve.recruits(eggs, capacity) * strength, TINY)
    if tally and len(life.mortal):
        oldest = by_age_and_group(state.numbers, life)[life.mortal, :, life.last[life.mortal]]
        tally.fish[rows.NATURAL_DEATHS, life.mortal] += oldest.sum(2)
    grow_older(model, state, recruits, state.spare[0])
    state.swap()


def _compete(competition: Competition, model: Model, state: State, tally: Tally | None) -> None:
    """Thins crowded juveniles, and slows their growth."""
    density, mean_density = competition.density(state.numbers, state.length_mm)
    if competition.slows_growth:
        state.length_mm = competition.next_lengths(state.length_mm, mean_density)
    numbers, survival = by_age_and_group(state.numbers, model.life), competition.survival(density)
    # SPR measures fishing. Survival beyond that of the unfished stock counts as extra recruits instead.
    fish = numbers.sum(3)
    state.cohorts *= ((fish * survival).sum(1) + TINY**2) / (
        (fish * model.unfished.thinning).sum(1) + TINY**2
    )
    if tally:
        tally.fish[rows.NATURAL_DEATHS] += (fish * (1 - survival)).sum(2)
        tally.density = density.max(1)
    numbers *= survival[:, :, :, None]


def _survive_and_move(step: Step, state: State, tally: Tally | None) -> None:
    if tally:
        tally.fish[rows.NATURAL_DEATHS] += step.natural_deaths(state.numbers)
    state.numbers *= step.survival
    if step.movement is not None:
        move(step.movement, state.numbers, state.spare[0])
        state.swap()


def _remove_and_stock(agency: Agency, state: State, traits: Traits, tally: Tally | None) -> None:
    if agency.removes:
        removed = agency.remove(traits, state.numbers)
        if tally:
            tally.fish[rows.REMOVED] = removed
    if agency.stocks:
        agency.stock(state)
