"""The bag share: of the legal fish that anglers want, the share that the daily limits let them keep.

A trip's catch X of such fish is Poisson, or negative binomial. Under one limit the share is E[min(X, bag)] /
E[X]. Under several at once (5 in all, 2 of them cutthroat, 1 over 50 cm) fish are kept in the order they
bite, and the share comes from following the contents of the creel, fish by fish.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.errors import InputError
from engine.projection.arrays import TINY, Array, Indices, mix

_MOST_CREELS = 2000
_MOST_FISH_A_TRIP = 3000
_NEGLIGIBLE = 1e-11


@dataclass(frozen=True)
class Cap:
    """At most `limit` fish of these kinds. A kind is a species and a size: species * sizes + size."""

    limit: int
    kinds: frozenset[int]


def _chances_of_more(mean: Array, clumping: Array | None) -> Iterator[Array]:
    """P(X > 0), P(X > 1), and so on."""
    if clumping is None:
        log_none = -mean
    else:
        log_none, odds = -clumping * np.log1p(mean / clumping), mean / (mean + clumping)
    yield (more := -np.expm1(log_none))
    exactly = np.exp(log_none)
    for count in itertools.count(1):
        exactly = exactly * (mean / count if clumping is None else odds * ((clumping + count - 1) / count))
        yield (more := more - exactly)


def bag_share(mean: Array, limit: Array, span: tuple[int, int], clumping: Array | None) -> Array:
    """E[min(X, limit)] / E[X], which is the sum of P(X > n) for n under the limit, over the mean.

    `span` is the lowest limit and the highest.
    """
    mean, (lowest, highest) = np.maximum(mean, TINY), span
    chances = _chances_of_more(mean, clumping)
    kept = next(chances)
    for count in range(1, highest):
        kept = kept + (next(chances) if count < lowest else next(chances) * (count < limit))
    return kept / mean


@lru_cache(maxsize=256)
def _creel_moves(
    caps: tuple[Cap, ...], kinds: tuple[int, ...]
) -> tuple[Array, list[tuple[Indices, Indices]]]:
    """Which creels take which kind, [kind, creel], and the creel that each then becomes."""
    creels, moves = [(0,) * len(caps)], [([], []) for _ in kinds]  # type: ignore[var-annotated]
    known = {creels[0]: 0}
    for position, creel in enumerate(creels):
        for kind, (origins, targets) in zip(kinds, moves, strict=True):
            fuller = tuple(count + (kind in cap.kinds) for count, cap in zip(creel, caps, strict=True))
            if all(count <= cap.limit for count, cap in zip(fuller, caps, strict=True)):
                if known.setdefault(fuller, len(creels)) == len(creels):
                    creels.append(fuller)
                origins.append(position)
                targets.append(known[fuller])
        if len(creels) > _MOST_CREELS:
            raise InputError(
                f"The bag limits of one area allow over {_MOST_CREELS} different creels.",
                "Remove a combined limit that is too high to matter.",
            )
    takes = np.array([np.isin(np.arange(len(creels)), origins) for origins, _ in moves], dtype=float)
    return takes, [(np.array(origins, dtype=int), np.array(targets, dtype=int)) for origins, targets in moves]


def nested_bag_shares(
    means: Array, caps: tuple[Cap, ...], kinds: tuple[int, ...], clumping: Array | None
) -> Array:
    """The share kept of each kind, from the mean catch a trip of each, on the first axis.

    A share P(X > n) / E[X] of all fish bite after exactly n others, and are kept if that creel has room for
    them.
    """
    takes, moves = _creel_moves(caps, kinds)
    mean = np.maximum(means.sum(0), TINY)
    mix = (means / mean).reshape(len(kinds), -1)
    creels = np.zeros((takes.shape[1], mean.size))
    creels[0] = 1
    shares, later = np.zeros_like(mix), np.ones(mean.size)
    for _, more in zip(range(_MOST_FISH_A_TRIP), _chances_of_more(mean, clumping), strict=False):
        room = takes @ creels
        weight = np.minimum((more / mean).ravel(), later)
        shares += weight * room
        later -= weight
        flows = [creels[origins] * chance for (origins, _), chance in zip(moves, mix, strict=True)]
        for (origins, targets), flow in zip(moves, flows, strict=True):
            creels[origins] -= flow
            creels[targets] += flow
        if (later * (room * mix).sum(0) * np.maximum(mean.ravel(), 1)).max() < _NEGLIGIBLE:
            break
    return (shares + later * (takes @ creels)).reshape(means.shape)


def _linked(caps: tuple[Cap, ...]) -> list[tuple[Cap, ...]]:
    """Splits an area's caps into sets that share no kind of fish."""
    groups: list[tuple[Cap, ...]] = []
    for cap in caps:
        touched = [group for group in groups if any(cap.kinds & other.kinds for other in group)]
        groups = [group for group in groups if group not in touched] + [(*sum(touched, ()), cap)]
    return groups


class Bags:
    """The daily limits of every area, arranged so that all single limits are worked out in one go."""

    def __init__(self, caps_by_area: Sequence[tuple[Cap, ...]], kinds: int) -> None:
        areas = len(caps_by_area)
        groups = [(group, area) for area, caps in enumerate(caps_by_area) for group in _linked(caps)]
        single = [(group[0], area) for group, area in groups if len(group) == 1]
        self._limits = np.array([[cap.limit] for cap, _ in single], dtype=float)
        self._span = (int(self._limits.min()), int(self._limits.max())) if single else (0, 0)
        self._bag_of = np.full((kinds, areas), len(single))  # One past the last bag means no limit.
        for position, (cap, area) in enumerate(single):
            self._bag_of[sorted(cap.kinds), area] = position
        self._members = (np.arange(len(single))[:, None] == self._bag_of.ravel()).astype(float)
        self._nested: dict[tuple[Cap, ...], list[int]] = {}
        for group, area in groups:
            if len(group) > 1:
                self._nested.setdefault(group, []).append(area)

    def shares(self, means: Array, clumping: Array | None) -> Array:
        """From the mean legal, wanted catch a trip. Both are [type, kind, area, replicate]."""
        types, _, _, replicates = means.shape
        by_bag = np.ones((types, len(self._limits) + 1, replicates))
        if len(self._limits):
            by_members = mix(self._members, means.reshape(types, -1, replicates))
            by_bag[:, :-1] = bag_share(by_members, self._limits, self._span, clumping)
        shares = by_bag.take(self._bag_of, axis=1)
        for caps, areas in self._nested.items():
            kinds = tuple(sorted(frozenset().union(*(cap.kinds for cap in caps))))
            cells = np.s_[:, np.array(kinds)[:, None], np.array(areas)]
            by_kind = nested_bag_shares(means[cells].swapaxes(0, 1), caps, kinds, clumping)
            shares[cells] = by_kind.swapaxes(0, 1)
        return shares


class BagsAbreast:
    """The bags of regulations abreast. Neighbours that have the same limits are worked out together."""

    def __init__(self, caps_by_regulation: Sequence[tuple[tuple[Cap, ...], ...]], kinds: int) -> None:
        self._regulations = len(caps_by_regulation)
        self._runs = [
            (Bags(caps, kinds), len(list(run))) for caps, run in itertools.groupby(caps_by_regulation)
        ]

    def shares(self, means: Array, clumping: Array | None) -> Array:
        if len(self._runs) == 1:
            return self._runs[0][0].shares(means, clumping)
        shares, width, end = np.empty_like(means), means.shape[-1] // self._regulations, 0
        for bags, regulations in self._runs:
            start, end = end, end + regulations * width
            own = clumping if clumping is None or len(clumping) == 1 else clumping[start:end]
            shares[..., start:end] = bags.shares(means[..., start:end], own)
        return shares
