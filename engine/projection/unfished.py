"""The stock with no fishing and average recruitment: a projection's start, and its yardstick."""

from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.projection.arrays import TINY, Array, Mask, weigh
from engine.projection.crowding import Competition
from engine.projection.draws import Draws
from engine.projection.life_history import LifeHistory, Traits
from engine.projection.movement import move, one_after_other, settled_shares
from engine.projection.recruitment import Curve, recruitment_curve
from engine.projection.seasons import Step
from engine.projection.spawning import Brood
from engine.study import Fishery

REMNANT = 1e-6  # A stock that cannot replace itself even unfished starts from this share of its capacity.


@dataclass(frozen=True)
class Unfished:
    curve: Curve
    entry: Array  # [population, area, replicate]: where recruits enter.
    recruits: Array
    eggs_per_recruit: Array
    numbers: Array  # At the year's end, once aged.
    length_mm: Array
    traits: Traits
    thinning: Array  # [population, area, age, replicate]: the survival that crowding allows.
    adults: Array
    excluded: Mask  # [population, replicate]: it cannot replace itself, and only a remnant is left.
    vulnerable: list[Array]  # By step, as its fishing would begin: [population, area, replicate].


def _entry_shares(fishery: Fishery, yearly: Array | None, draws: Draws) -> Array:
    surface = draws.each(area.surface_ha for area in fishery.areas)
    settled = settled_shares(yearly, surface / surface.sum(0))
    stated = np.array(
        [
            [stock.recruitment.areas.get(name, 0) for name in fishery.area_names]
            for stock in fishery.populations
        ]
    )[:, :, None]
    given = stated.sum(1, keepdims=True)
    return np.where(given > 0, stated / np.maximum(given, TINY), settled)


def _running_products(matrices: Array) -> Array:
    """M[a] ... M[1] M[0] for every age a on axis 1, by doubling."""
    products, span = matrices.copy(), 1
    while span < products.shape[1]:
        products[:, span:] = products[:, span:] @ products[:, :-span]
        span *= 2
    return products


def _per_recruit(life: LifeHistory, yearly: Array, entry: Array, replicates: int) -> Array:
    """Numbers as the year begins, for one recruit a year.

    `yearly` is [population, age, replicate, to, from].
    """
    populations, areas, _ = entry.shape
    yearly = np.broadcast_to(yearly, (populations, life.ages, *yearly.shape[2:]))
    numbers = np.empty((populations, areas, life.ages, replicates))
    numbers[:, :, 0] = entry
    places = np.einsum("parij,pjr->piar", _running_products(yearly[:, :-1]), entry)
    numbers[:, :, 1:] = places * life.survival[:, None, :-1].cumprod(2)
    numbers *= (np.arange(life.ages) <= life.last[:, None])[:, None, :, None]
    if len(life.plus):
        plus, last = life.plus, life.last[life.plus]
        staying = life.survival[plus, last][:, :, None, None] * yearly[plus, last]
        arriving = numbers[plus, :, last].swapaxes(1, 2)[..., None]
        numbers[plus, :, last] = np.linalg.solve(np.eye(areas) - staying, arriving)[..., 0].swapaxes(1, 2)
    return np.repeat(numbers, life.groups, axis=2) / life.groups


def _quiet_year(steps: list[Step], traits: Traits, numbers: Array) -> tuple[Array, list[Array]]:
    """A year with no fishing: its eggs, and the vulnerable fish at each step."""
    brood, vulnerable = Brood(np.zeros(numbers.shape[::3])), []
    for step in steps:
        numbers = numbers * step.survival
        if step.movement is not None:
            numbers = move(step.movement, numbers, np.empty_like(numbers))
        vulnerable.append(weigh(traits.census[:, :, 2:], numbers)[0])
        for grounds in filter(None, (step.spawning_before, step.spawning_after)):
            grounds.spawn(traits, traits, numbers, np.ones(1), brood)
    return brood.eggs, vulnerable


def unfished_state(
    fishery: Fishery, life: LifeHistory, steps: list[Step], competition: Competition | None, draws: Draws
) -> Unfished:
    populations, areas, replicates = len(fishery.populations), len(fishery.areas), len(draws.replicates)
    matrix = None
    for step in steps:
        matrix = one_after_other(matrix, step.movement)
    entry = _entry_shares(fishery, matrix, draws)
    yearly = np.eye(areas)[None, None, None] if matrix is None else matrix.transpose(0, 3, 4, 1, 2)

    def at(density: Array) -> Unfished:
        """The steady state if juveniles felt this density."""
        thinning, length_mm = np.ones((1, 1, 1, 1)), life.length_mm
        if competition:
            thinning = competition.survival(density[:, :-1])
            length_mm = competition.steady_lengths(density[:, -1]) if competition.slows_growth else length_mm
        traits = life.traits(length_mm)
        opening = _per_recruit(life, yearly * thinning.transpose(0, 2, 3, 1)[..., None, :], entry, replicates)
        thinned = opening * np.repeat(thinning, life.groups, axis=2) if competition else opening
        eggs, vulnerable = _quiet_year(steps, traits, thinned)
        eggs = np.maximum(eggs, TINY)
        curve = recruitment_curve(fishery, draws, eggs)
        steady = curve.equilibrium(eggs)
        recruits = np.where(steady > 0, steady, REMNANT * curve.most)
        yardstick = np.where(steady > 0, steady, curve.most)
        adults = weigh(traits.census[:, :, 1:2], opening)[0].sum(1) * yardstick
        scale, vulnerable = recruits[:, None, None], [fish * yardstick[:, None] for fish in vulnerable]
        return Unfished(
            curve,
            entry,
            recruits,
            eggs,
            opening * scale,
            length_mm,
            traits,
            thinning,
            adults,
            steady <= 0,
            vulnerable,
        )

    density = np.zeros((populations, areas + 1, replicates))  # By area, then the mean.
    state = at(density)
    _check_eggs(fishery, state.eggs_per_recruit)
    # Crowding thins the fish that cause it. Step towards the density that reproduces itself, more gently
    # after each overshoot.
    stride, last_gap = np.full((populations, 1, replicates), 0.5), density
    for _ in range(500 if competition else 0):
        assert competition is not None
        by_area, mean = competition.density(state.numbers, state.length_mm)
        gap = np.concatenate([by_area, mean[:, None]], axis=1) - density
        if (np.abs(gap) <= 1e-12 * density).all():
            break
        overshot = (gap * last_gap).sum(1, keepdims=True) < 0
        stride = np.where(overshot, stride * 0.6, np.minimum(stride * 1.15, 1))
        density, last_gap = density + stride * gap, gap
        state = at(density)
    return state


def _check_eggs(fishery: Fishery, eggs_per_recruit: Array) -> None:
    for stock, eggs in zip(fishery.populations, eggs_per_recruit, strict=True):
        if (eggs < 1e-12).all():
            raise InputError(
                f"{stock.name} lays no eggs, even with no fishing.",
                "Check that its fish grow long enough to mature and carry eggs, and that they reach a "
                "spawning area.",
                f"fishery.populations.{stock.name}",
            )
