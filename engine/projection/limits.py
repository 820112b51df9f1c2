"""What the rules of one season say about each fish that is caught."""

from dataclasses import dataclass

import numpy as np

from engine.projection.access import Access
from engine.projection.arrays import Array, Indices, Mask
from engine.projection.bags import Bags, Cap
from engine.projection.life_history import Traits
from engine.projection.reach import Reach
from engine.study.conflicts import days_of
from engine.study.rules import Bag, Gear, Kill, Length, Release


@dataclass(frozen=True)
class Limits:
    """Each array is [species, area]. Legal fish come in two sizes if a bag limits the large ones apart."""

    min_mm: Array
    max_mm: Array
    protected: Mask
    large_mm: Array
    sizes: int
    keep_days: Array  # The share of the open days' effort on which fish may be kept.
    must_kill: Mask
    catchability_scale: Array
    hooking_scale: Array
    bags: Bags | None

    def legal_shares(self, traits: Traits, species: Indices) -> list[Array]:
        """For each size, the legal share of each class if it is taken for `species`."""
        low, high, protected = (
            self.min_mm[species],
            self.max_mm[species],
            self.protected[species, :, None, None],
        )

        def legal_above(floor: Array) -> Array:
            slot = traits.share_above(np.maximum(low, floor)) - traits.share_above(np.maximum(high, floor))
            return np.where(protected, traits.share_above(floor) - slot, slot) if protected.any() else slot

        legal = legal_above(np.zeros_like(low))
        if self.sizes == 1:
            return [legal]
        large = legal_above(self.large_mm[species])
        return [np.maximum(legal - large, 0), large]


def season_limits(reach: Reach, access: Access, species: int) -> Limits:
    shape = (species, len(access.open))
    must_kill, protected = np.zeros((2, *shape), dtype=bool)
    for _, cells in reach.of(Kill):
        must_kill |= cells

    min_mm, max_mm, large_mm = np.zeros(shape), np.full(shape, np.inf), np.full(shape, np.inf)
    for length, cells in reach.of(Length):
        cells = cells & ~must_kill
        min_mm[cells], max_mm[cells], protected[cells] = (
            length.min_mm or 0,
            length.max_mm or np.inf,
            length.protected,
        )

    keep_days = np.ones(shape)
    if releases := reach.of(Release):
        released = np.any([cells[:, :, None] & days_of(release) for release, cells in releases], axis=0)
        keeping = (access.open_by_day * ~released).sum(2)
        keep_days = np.divide(
            keeping, access.open[:, 0], out=1.0 - released.any(2), where=access.open[:, 0] > 0
        )

    bags = [(bag, cells & ~must_kill) for bag, cells in reach.of(Bag)]
    sizes = 2 if any(bag.over_mm for bag, _ in bags) else 1
    for bag, cells in bags:
        large_mm[cells] = bag.over_mm or large_mm[cells]
        keep_days[cells] *= bag.limit != 0

    catchability_scale, hooking_scale = np.ones((2, *shape))
    for gear, cells in reach.of(Gear):
        catchability_scale[cells] *= gear.catchability_scale
        hooking_scale[cells] *= gear.hooking_scale

    caps = [_caps(bags, keep_days[:, area] > 0, area, sizes) for area in range(shape[1])] if bags else []
    return Limits(
        min_mm, max_mm, protected, large_mm, sizes, keep_days, must_kill, catchability_scale, hooking_scale,
        Bags(caps, species * sizes) if any(caps) else None,
    )  # fmt: skip


def _caps(bags: list[tuple[Bag, Mask]], keepable: Mask, area: int, sizes: int) -> tuple[Cap, ...]:
    caps = []
    for bag, cells in bags:
        members = np.flatnonzero(cells[:, area] & keepable).tolist()
        if members and bag.limit is not None:
            caps.append(
                Cap(
                    bag.limit, frozenset(member * sizes + size for member in members for size in range(sizes))
                )
            )
        if members and bag.over_mm is not None and (bag.limit is None or bag.over_limit < bag.limit):
            caps.append(Cap(bag.over_limit, frozenset(member * sizes + 1 for member in members)))
    return tuple(caps)
