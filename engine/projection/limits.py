"""What the rules of one season say about each fish that is caught."""

from collections.abc import Sequence

import numpy as np

from engine.projection.access import Opening
from engine.projection.arrays import Array, Indices, Mask, compact, widened
from engine.projection.bags import BagsAbreast, Cap
from engine.projection.life_history import Traits
from engine.projection.model import Model
from engine.projection.reach import Reach
from engine.study.conflicts import days_of
from engine.study.rules import Bag, Gear, Kill, Length, Release


class Limits:
    """Lengths are [species, area, regulation], and the other arrays [species, area, replicate].

    Legal fish come in two sizes if a bag limits the large ones apart.
    """

    def __init__(self, model: Model, reaches: Sequence[Reach], openings: Sequence[Opening]) -> None:
        species, areas = len(model.species.first_population), len(model.fishery.areas)
        shape = (species, areas, len(reaches))
        self.sizes = 2 if any(bag.over_mm for reach in reaches for bag, _ in reach.of(Bag)) else 1
        self.min_mm, self.max_mm, self.large_mm = (
            np.zeros(shape),
            np.full(shape, np.inf),
            np.full(shape, np.inf),
        )
        self.protected = np.zeros(shape, dtype=bool)
        must_kill = np.zeros(shape)
        keep_days, catchability_scale, hooking_scale = np.ones((3, *shape))
        caps = []
        for at, (reach, opening) in enumerate(zip(reaches, openings, strict=True)):
            limited = np.ones((species, areas), dtype=bool)
            for _, cells in reach.of(Kill):
                must_kill[cells, at], limited[cells] = 1, False
            for length, cells in reach.of(Length):
                own = (cells & limited, at)
                self.min_mm[own], self.max_mm[own] = length.min_mm or 0, length.max_mm or np.inf
                self.protected[own] = length.protected
            if releases := reach.of(Release):
                keep_days[..., at] = _keep_days(releases, opening)
            bags = [(bag, cells & limited) for bag, cells in reach.of(Bag)]
            for bag, cells in bags:
                if bag.over_mm:
                    self.large_mm[cells, at] = bag.over_mm
                if bag.limit == 0:
                    keep_days[cells, at] = 0
            keepable = keep_days[..., at] > 0
            caps.append(tuple(_caps(bags, keepable, area, self.sizes) for area in range(areas)))
            for gear, cells in reach.of(Gear):
                catchability_scale[cells, at] *= gear.catchability_scale
                hooking_scale[cells, at] *= gear.hooking_scale

        def by_replicate(values: Array) -> Array:
            return widened(compact(values, -1), model.replicates)

        self.must_kill = by_replicate(must_kill) > 0
        self.keep_days = by_replicate(
            keep_days
        )  # The share of the open days' effort on which fish may be kept.
        self.catchability_scale, self.hooking_scale = map(by_replicate, (catchability_scale, hooking_scale))
        self.bags = BagsAbreast(caps, species * self.sizes) if any(map(any, caps)) else None

    def legal_shares(self, traits: Traits, species: Indices) -> list[Array]:
        """For each size, the legal share of each class if it is taken for `species`."""
        low, high, protected = self.min_mm[species], self.max_mm[species], self.protected[species, :, None]

        def legal_above(floor: Array) -> Array:
            slot = traits.share_above(np.maximum(low, floor)) - traits.share_above(np.maximum(high, floor))
            if not protected.any():
                return slot
            return np.where(widened(protected, slot.shape[-1]), traits.share_above(floor) - slot, slot)

        legal = legal_above(np.zeros_like(low))
        if self.sizes == 1:
            return [legal]
        large = legal_above(self.large_mm[species])
        return [np.maximum(legal - large, 0), large]


def _keep_days(releases: list[tuple[Release, Mask]], opening: Opening) -> Array:
    released = np.any([cells[:, :, None] & days_of(release) for release, cells in releases], axis=0)
    keeping, is_open = (opening.by_day * ~released).sum(2), opening.share[:, 0]
    return np.divide(keeping, is_open, out=1.0 - released.any(2), where=is_open > 0)


def _caps(bags: list[tuple[Bag, Mask]], keepable: Mask, area: int, sizes: int) -> tuple[Cap, ...]:
    caps = []
    for bag, cells in bags:
        members = (cells[:, area] & keepable[:, area]).nonzero()[0].tolist()
        if members and bag.limit is not None:
            kinds = (member * sizes + size for member in members for size in range(sizes))
            caps.append(Cap(bag.limit, frozenset(kinds)))
        if members and bag.over_mm is not None and (bag.limit is None or bag.over_limit < bag.limit):
            caps.append(Cap(bag.over_limit, frozenset(member * sizes + 1 for member in members)))
    return tuple(caps)
