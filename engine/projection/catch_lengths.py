"""The lengths of the fish caught and kept."""

import numpy as np

from engine.projection.arrays import Array, Indices, weigh
from engine.projection.fates import Rates
from engine.projection.life_history import Traits
from engine.projection.limits import Limits
from engine.study import Fishery


def length_edges(fishery: Fishery) -> Array:
    """Bins from 0 to beyond the longest fish, of a width that divides the usual limits."""
    longest = max(
        stock.growth.linf_mm.value * (1 + 3.5 * stock.growth.cv.value) for stock in fishery.populations
    )
    width = next((width for width in (10, 25, 50) if longest / width <= 60), 100)
    return width * np.arange(np.ceil(longest / width) + 1)


def caught_and_kept(
    edges: Array, traits: Traits, limits: Limits, species: Indices, present: Array, rates: Rates
) -> Array:
    """[caught or kept, population, bin, replicate], under one regulation.

    The last bin holds all longer fish.
    """
    followed = np.s_[..., : present.shape[-1]]
    above = traits.share_above(np.append(edges[:-1], np.inf)[None, :, None])
    in_bin = (above[:, :-1] - above[:, 1:]) * traits.vulnerability[:, None]
    met = weigh(in_bin[followed][:, None], present)
    min_mm, max_mm, large_mm = (mm[species, :, 0] for mm in (limits.min_mm, limits.max_mm, limits.large_mm))

    def part_of_bin(low: Array | float, high: Array | float) -> Array:
        bottom, top = edges[:-1, None, None], edges[1:, None, None]
        return np.maximum(np.minimum(top, high) - np.maximum(bottom, low), 0) / (top - bottom)

    kept = np.zeros_like(met[:, :, 0])
    sizes: list[tuple[Array | float, Array | float]] = [(0, large_mm), (large_mm, np.inf)]
    for rate, (floor, ceiling) in zip(rates.kept[: limits.sizes], sizes, strict=False):
        slot = part_of_bin(np.maximum(min_mm, floor), np.minimum(max_mm, ceiling))
        legal = np.where(limits.protected[species, :, 0], part_of_bin(floor, ceiling) - slot, slot)
        kept += np.einsum("bpar,bpa,par->bpr", met, legal, rate[followed])
    return np.stack([np.einsum("bpar,par->bpr", met, rates.caught[followed]), kept]).swapaxes(1, 2)
