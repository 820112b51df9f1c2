"""From a room's ballots to its result, told so that no one ballot can be worked out.

A ballot holds swing weights: how much the step from each objective's worst outcome to its best matters.
`scaled` is [option, objective], with 0 at the worst and 1 at the best. Scores are points out of 100.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.decision.scoring import ranks
from engine.errors import InputError
from engine.projection.arrays import Array

SMALLEST_GROUP = 3
_STEPS = (1, 2, 5, 10, 20)
_NOISE = 1e-9


@dataclass(frozen=True)
class Ballot:
    group: str
    weights: Sequence[float]


@dataclass(frozen=True)
class Verdict:
    """What some ballots say together. Lists are in the order of the options, or of the objectives."""

    groups: list[str]  # More than one where small groups are pooled; none for the whole room.
    ballots: int
    ranks: list[int]
    accepts: list[bool]
    step: int  # What the figures are rounded to.
    scores: list[int] | None
    weights: list[int] | None


@dataclass(frozen=True)
class Tipping:
    """The least weight, of 100 points, that must move for `rival` to draw level with the winner."""

    rival: int
    away_from: list[int]
    towards: int
    at_least: int
    at_most: int


@dataclass(frozen=True)
class Tally:
    overall: Verdict
    groups: list[Verdict]
    acceptable: list[int]  # The options that every group accepts, best first.
    compromise: int  # The option that leaves its least happy group closest to that group's own choice.
    tippings: list[Tipping] | None  # The nearest first. A rival that no weights would favour has none.


def shares(weights: ArrayLike) -> Array:
    """Weights that add up to 1, so that moving every slider up buys no extra say."""
    given = np.asarray(weights, dtype=float)
    if not (np.isfinite(given).all() and (given >= 0).all() and (given <= 100).all()):
        raise InputError("A weight is out of range.", "Use numbers from 0 to 100.")
    if not given.any():
        raise InputError("All your weights are zero.", "Raise at least one, to say what matters to you.")
    return given / given.sum()


def pooled(ballots: Sequence[Ballot]) -> list[list[Ballot]]:
    """The ballots by group, with small groups in one pool.

    A pool that is still too small takes in the smallest other group. Leaving it out would not hide it:
    it would be the whole room less the groups that are shown.
    """
    by_name: dict[str, list[Ballot]] = {}
    for ballot in sorted(ballots, key=lambda ballot: ballot.group):
        by_name.setdefault(ballot.group, []).append(ballot)
    groups = sorted(by_name.values(), key=len, reverse=True)
    pool: list[Ballot] = []
    while groups and (len(groups[-1]) < SMALLEST_GROUP or 0 < len(pool) < SMALLEST_GROUP):
        pool += groups.pop()
    return [*groups, pool] if pool else groups


def rounding_step(ballots: float) -> int:
    """Coarse enough that two means, one with a ballot and one without, leave it unknown by 50 points."""
    return next(step for step in _STEPS if step * ballots >= 50)


def tally(
    scaled: Array,
    shortfalls: Array,
    ballots: Sequence[Ballot],
    *,
    equal_groups: bool = False,
    tolerance: float = 20,
    figures: bool = True,
) -> Tally | None:
    """None with too few ballots to hide any of them. Without `figures` it holds orders alone.

    A group accepts an option that meets every threshold and scores within `tolerance` of its own choice.
    With `equal_groups` a pool counts as one group.
    """
    if len(ballots) < SMALLEST_GROUP:
        return None
    groups = pooled(ballots)
    sizes = np.array([len(group) for group in groups])
    means = np.array([np.mean([shares(ballot.weights) for ballot in group], axis=0) for group in groups])
    overall = np.average(means, axis=0, weights=None if equal_groups else sizes)
    running = shortfalls.round(9) == shortfalls.round(9).min()

    def regrets(weights: Array) -> Array:
        scores = 100 * scaled @ weights
        return np.where(running, scores[running].max() - scores, np.inf)

    def verdict(weights: Array, names: list[str], count: int, step: int) -> Verdict:
        scores = 100 * scaled @ weights
        accepts = (regrets(weights) <= tolerance + _NOISE) & (shortfalls == 0)
        shown = [_rounded(points, step) if figures else None for points in (scores, 100 * weights)]
        return Verdict(names, count, ranks(scores, shortfalls), accepts.tolist(), step, *shown)

    verdicts = [
        verdict(mean, sorted({ballot.group for ballot in group}), len(group), rounding_step(len(group)))
        for mean, group in zip(means, groups, strict=True)
    ]
    # Where groups count equally, a ballot in the smallest one moves the mean most.
    step = rounding_step(len(groups) * sizes.min() if equal_groups else len(ballots))
    room = verdict(overall, [], len(ballots), step)
    order = sorted(range(len(scaled)), key=room.ranks.__getitem__)
    worst_regrets = np.max([regrets(mean) for mean in means], axis=0).round(9)
    rivals = [option for option in order[1:] if running[option]]
    return Tally(
        overall=room,
        groups=verdicts,
        acceptable=[option for option in order if all(one.accepts[option] for one in verdicts)],
        compromise=min(order, key=lambda option: worst_regrets[option]),
        tippings=_tippings(scaled, overall, order[0], rivals, step) if figures else None,
    )


def least_move(advantage: Array, weights: Array) -> tuple[float, list[int], int] | None:
    """The least weight to move for a lead to vanish, the objectives it leaves and the one it goes to.

    `advantage` is the leader's scaled values less the rival's. Weight does most where it leaves the
    leader's strongest objective for the rival's strongest, so taking it in that order is the optimum.
    """
    towards = int(advantage.argmin())
    if advantage[towards] > -_NOISE:
        return None
    lead, moved, sources = float(weights @ advantage), 0.0, []
    for source in np.argsort(-advantage).tolist():
        if lead > _NOISE and weights[source] > 0:
            gain = advantage[source] - advantage[towards]
            taken = min(weights[source], lead / gain)
            lead, moved = lead - taken * gain, moved + taken
            sources.append(source)
    return float(moved), sources, towards


def _tippings(scaled: Array, weights: Array, winner: int, rivals: list[int], step: int) -> list[Tipping]:
    moves = [(move, one) for one in rivals if (move := least_move(scaled[winner] - scaled[one], weights))]
    tippings = []
    for (moved, sources, towards), rival in sorted(moves):
        steps = round(100 * moved / step, 6)
        tippings.append(Tipping(rival, sources, towards, step * math.floor(steps), step * math.ceil(steps)))
    return tippings


def _rounded(points: Array, step: int) -> list[int]:
    return [step * math.floor(value / step + 0.5 + _NOISE) for value in points.tolist()]
