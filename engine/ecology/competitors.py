"""Two competitors under angling. Source: Paul (2000), equations 7.6 and 7.7 and Table 7.4.

    N1' = r1 N1 (1 - (N1 + a12 N2) / K1) - h1 q1 E N1, and its twin

Species 1 is the native and species 2 the invader. Pairs of numbers keep that order.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from engine.ecology.arrays import Floats
from engine.ecology.inputs import given
from engine.estimators.declaration import Options

NATIVE_WINS, COEXIST, EITHER, INVADER_WINS, BOTH_LOST = range(5)
OUTCOMES = ("Native wins", "They coexist", "Whichever is ahead wins", "Invader wins", "Both are lost")

_CAUGHT = "The share of the stock that one hour of angling catches."


class Competitors(Options):
    """The defaults are cutthroat and brook trout in 5 km of Quirk Creek."""

    effort: float = given(656.0, "Angling effort", "hours a year", "published", ge=0, le=1e7)
    hooking_mortality: float = given(0.025, "Released fish that die", "share", "published", ge=0, le=1)
    native_kept: float = given(0.0, "Caught natives that are kept", "share", "published", ge=0, le=1)
    invader_kept: float = given(1.0, "Caught invaders that are kept", "share", "published", ge=0, le=1)
    native_now: float = given(150.0, "Natives now", "fish", "assumed", gt=0, le=1e9)
    invader_now: float = given(850.0, "Invaders now", "fish", "assumed", gt=0, le=1e9)
    effect_on_native: float = given(
        1.3, "Effect of an invader on natives", "×", "assumed", "Against 1 for another native.", ge=0, le=100
    )
    effect_on_invader: float = given(
        1.2, "Effect of a native on invaders", "×", "assumed", "Against 1 for another invader.", ge=0, le=100
    )
    native_growth: float = given(
        0.4, "Natives' growth when scarce", "a year", "assumed", expert=True, ge=0.01, le=10
    )
    invader_growth: float = given(
        1.0, "Invaders' growth when scarce", "a year", "assumed", expert=True, ge=0.01, le=10
    )
    native_capacity: float = given(
        1000.0, "Natives the stream holds alone", "fish", "assumed", expert=True, ge=1, le=1e9
    )
    invader_capacity: float = given(
        1000.0, "Invaders the stream holds alone", "fish", "assumed", expert=True, ge=1, le=1e9
    )
    native_catchability: float = given(
        0.0027, "Natives' catchability", "an hour", "assumed",
        f"{_CAUGHT} Here a quarter of the stock is large enough, at 1 in 92.", expert=True, ge=0, le=1,
    )  # fmt: skip
    invader_catchability: float = given(
        0.00096, "Invaders' catchability", "an hour", "assumed",
        f"{_CAUGHT} Here a quarter of the stock is large enough, at 1 in 259.", expert=True, ge=0, le=1,
    )  # fmt: skip


def fished_capacities(pair: Competitors, effort: Any, hooking_mortality: Any) -> tuple[Any, Any]:
    """Where each species would settle alone, K (1 - h q E / r). At or below zero, angling removes it."""

    def alone(capacity: float, growth: float, catchability: float, kept: float) -> Any:
        dying = kept + (1 - kept) * hooking_mortality
        return capacity * (1 - dying * catchability * effort / growth)

    return (
        alone(pair.native_capacity, pair.native_growth, pair.native_catchability, pair.native_kept),
        alone(pair.invader_capacity, pair.invader_growth, pair.invader_catchability, pair.invader_kept),
    )


def outcome(pair: Competitors, effort: Any, hooking_mortality: Any) -> Any:
    """An index into OUTCOMES, by whether each species can grow from rare against the other."""
    native, invader = fished_capacities(pair, effort, hooking_mortality)
    native_margin = native - pair.effect_on_native * np.maximum(invader, 0)
    invader_margin = invader - pair.effect_on_invader * np.maximum(native, 0)
    return np.select(
        [
            (native <= 0) & (invader <= 0),
            (native_margin > 0) & (invader_margin > 0),
            (native_margin > 0) | (invader <= 0),
            (invader_margin > 0) | (native <= 0),
        ],
        [BOTH_LOST, COEXIST, NATIVE_WINS, INVADER_WINS],
        EITHER,
    )


def crossing(pair: Competitors) -> tuple[float, float] | None:
    """The equilibrium with both species, if any: stable when they coexist, else the tipping point."""
    native, invader = fished_capacities(pair, pair.effort, pair.hooking_mortality)
    overlap = 1 - pair.effect_on_native * pair.effect_on_invader
    if overlap == 0:
        return None
    point = (
        (native - pair.effect_on_native * invader) / overlap,
        (invader - pair.effect_on_invader * native) / overlap,
    )
    return point if min(point) > 0 else None


def paths(pair: Competitors, starts: Floats, years: Floats) -> Floats:
    """Numbers by (species, start, year) from starts given by (species, start)."""
    from scipy.integrate import solve_ivp

    alone = np.array(fished_capacities(pair, pair.effort, pair.hooking_mortality))[:, None]
    speed = np.array(
        [[pair.native_growth / pair.native_capacity], [pair.invader_growth / pair.invader_capacity]]
    )
    effects = np.array([[1, pair.effect_on_native], [pair.effect_on_invader, 1]])

    def growth(_: float, logs: Floats) -> Floats:  # In logs, so that no stock goes below zero.
        numbers = np.exp(np.minimum(logs.reshape(2, -1), 40))
        return (speed * (alone - effects @ numbers)).ravel()

    solved = solve_ivp(growth, (0, years[-1]), np.log(starts).ravel(), "LSODA", years, rtol=1e-8, atol=1e-8)
    return np.exp(solved.y).reshape(2, -1, len(years))


def long_run(pair: Competitors) -> tuple[float, float]:
    """Where the two stocks end, from their numbers now."""
    native, invader = fished_capacities(pair, pair.effort, pair.hooking_mortality)
    result = int(outcome(pair, pair.effort, pair.hooking_mortality))
    if result == EITHER:
        start = np.array([[pair.native_now], [pair.invader_now]])
        ends = paths(pair, start, np.array([5000.0]))[:, 0, 0]
        if ends.min() > 1e-6:  # Exactly matched species stay wherever they come to rest.
            return float(ends[0]), float(ends[1])
        result = NATIVE_WINS if ends[0] > ends[1] else INVADER_WINS
    ends_by_result = {NATIVE_WINS: (native, 0.0), INVADER_WINS: (0.0, invader), COEXIST: crossing(pair)}
    return ends_by_result.get(result) or (0.0, 0.0)


def winning_effort(pair: Competitors) -> tuple[float, float] | None:
    """The span of effort in which the native wins from any start, at the pair's hooking mortality.

    The outcome can change only where one of four straight lines in effort crosses zero.
    """
    native, invader = fished_capacities(pair, np.array([0.0, 1.0]), pair.hooking_mortality)
    lines = (
        native,
        invader,
        native - pair.effect_on_native * invader,
        invader - pair.effect_on_invader * native,
    )
    crossings = {float(start / (start - end)) for start, end in lines if start != end}
    edges = [0.0, *sorted(effort for effort in crossings if effort > 0), np.inf]
    wins = [
        (low, high)
        for low, high in pairwise(edges)
        if outcome(pair, min((low + high) / 2, 2 * low + 1), pair.hooking_mortality) == NATIVE_WINS
    ]
    return (wins[0][0], wins[-1][1]) if wins else None
