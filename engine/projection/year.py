"""The fish's year."""

from collections.abc import Sequence

import numpy as np

from engine.projection import tally as rows
from engine.projection.agency import Agency
from engine.projection.arrays import TINY, Array, weigh
from engine.projection.crowding import Competition
from engine.projection.fishing import Fishing
from engine.projection.life_history import Traits
from engine.projection.model import Model
from engine.projection.movement import move
from engine.projection.seasons import Step
from engine.projection.spawning import Brood
from engine.projection.state import State, by_age_and_group
from engine.projection.tally import Tally
from engine.study.rules import AnyRule


class RulesInForce:
    """A set of rules for each regulation abreast, made ready for every year in which they hold."""

    def __init__(self, model: Model, rules: Sequence[list[AnyRule]]) -> None:
        self.agency = Agency(model, rules[0])
        self.fishing = [
            Fishing(model, at, rules) if step.effort_share else None for at, step in enumerate(model.steps)
        ]


def live_year(
    model: Model,
    state: State,
    rules: RulesInForce,
    year: int,
    strength: Array,
    tally: Tally | None,
    surveyed: bool,
) -> None:
    """Takes the state from one year's end to the next.

    A year that may be `surveyed` also counts its spawners.
    """
    if tally:
        tally.open_year(year)
    traits, brood = model.traits(state.length_mm), _new_brood(state, tally, surveyed)
    landed: dict[int, Array] = {}
    if model.competition:
        _compete(model.competition, model, state, tally)
    for step, fishing in zip(model.steps, rules.fishing, strict=True):
        _survive_and_move(step, state, tally)
        if step.spawning_before:
            step.spawning_before.spawn(traits, model.unfished.traits, state.numbers, state.cohorts, brood)
        if fishing and fishing.is_first:
            _remove_and_stock(rules.agency, state, traits, tally)
        if fishing:
            fishing.fish(state, traits, landed, tally)
        if step.spawning_after:
            step.spawning_after.spawn(traits, model.unfished.traits, state.numbers, state.cohorts, brood)
    _age_and_recruit(model, state, brood, strength, rules.agency.capacity(year), tally)
    if tally:
        _take_census(model, state, tally)


def _new_brood(state: State, tally: Tally | None, surveyed: bool) -> Brood:
    brood = Brood(np.zeros(state.past_eggs.shape[1:]))
    if surveyed:
        brood.females = state.spawning_females = np.zeros(brood.eggs.shape)
    if tally:
        brood.eggs_per_recruit, brood.eggs_by_area = tally.spr, tally.fish[rows.EGGS]
    return brood


def _compete(competition: Competition, model: Model, state: State, tally: Tally | None) -> None:
    """Thins crowded juveniles, and slows their growth."""
    density, mean_density = competition.density(state.numbers, state.length_mm)
    if competition.slows_growth:
        state.length_mm = competition.next_lengths(state.length_mm, mean_density)
    numbers, survival = by_age_and_group(state.numbers, model.life), competition.survival(density)
    # SPR measures fishing. Survival beyond that of the unfished stock counts as extra recruits instead.
    fish = numbers.sum(3)
    survivors, usual = ((fish * share).sum(1) + TINY**2 for share in (survival, model.unfished.thinning))
    state.cohorts[...] *= survivors / usual
    if tally and tally.counts_deaths:
        tally.deaths[rows.NATURAL] += (fish * (1 - survival)).sum(2)
        np.maximum(tally.density, density.max(1), out=tally.density)
    numbers *= survival[:, :, :, None]


def _survive_and_move(step: Step, state: State, tally: Tally | None) -> None:
    if tally and tally.counts_deaths:
        at_risk = tally.fish[rows.AT_RISK] if tally.knows_at_risk else weigh(step.at_risk, state.numbers)[0]
        tally.deaths[rows.NATURAL] += at_risk * step.risk
        tally.knows_at_risk = False
    np.multiply(state.numbers, step.survival, out=state.numbers)
    if step.movement is not None:
        move(step.movement, state.numbers, state.spare[0])
        state.swap()


def _remove_and_stock(agency: Agency, state: State, traits: Traits, tally: Tally | None) -> None:
    if agency.removes:
        removed = agency.remove(traits, state.numbers)
        if tally and tally.counts_deaths:
            tally.deaths[rows.REMOVED] += removed
    if agency.stocks:
        agency.stock(state)


def _age_and_recruit(
    model: Model, state: State, brood: Brood, strength: Array, capacity: Array | None, tally: Tally | None
) -> None:
    state.store_eggs(brood.eggs)
    recruits = model.unfished.curve.recruits(state.past_eggs[model.brood_year], capacity) * strength
    if tally and tally.counts_deaths and len(model.life.plus) < len(recruits):
        tally.deaths[rows.NATURAL] += model.life.deaths_of_old_age(state.numbers)
    # A trace of every year class keeps SPR defined in a stock that has died out.
    state.grow_older(model, np.maximum(recruits, TINY))


def _take_census(model: Model, state: State, tally: Tally) -> None:
    if tally.counts_deaths and model.census_and_at_risk is not None:
        weigh(model.census_and_at_risk, state.numbers, out=tally.fish[: rows.EGGS])
        tally.knows_at_risk = True
    else:
        weigh(model.traits(state.length_mm).census, state.numbers, out=tally.fish[rows.ABUNDANCE : rows.EGGS])
    tally.spr /= model.unfished.eggs_per_recruit
