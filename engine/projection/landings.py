"""What a season's angling adds to the tally."""

import numpy as np

from engine.projection import tally as rows
from engine.projection.arrays import Array
from engine.projection.fates import Fates, Rates, dot


def count_fish(fates: Fates, noncompliance: Array, rates: Rates, sums: Array, out: Array) -> Array | None:
    """Writes the catch rows of `Tally.fish` into `out`, and returns the fish kept by mistake, if any can be.

    `sums` weigh the fish that were there on an average day of the season.
    """
    sizes = fates.legal.stop - 1
    catch = np.multiply(rates.caught, sums[0], out=out[rows.CATCH])
    harvest = dot(rates.kept[:sizes], sums[fates.legal], out[rows.HARVEST])
    dot(rates.kept[:sizes], sums[fates.legal_kg], out[rows.YIELD_KG])
    np.multiply(rates.caught, sums[fates.trophies], out=out[rows.TROPHY_CATCH])
    np.multiply(rates.caught, sums[fates.lengths], out=out[rows.LENGTHS_CAUGHT])

    if fates.all_wanted:  # Then every fish that is not kept legally is a temptation.
        tempting = np.subtract(catch, harvest, out=out[rows.ILLEGAL_HARVEST])
        np.multiply(tempting, fates.hooking_mortality * (1 - noncompliance), out=out[rows.RELEASE_DEATHS])
        tempting *= noncompliance
        return None

    illegal = np.multiply(rates.wanted, sums[0], out=out[rows.ILLEGAL_HARVEST])
    illegal -= harvest
    illegal *= noncompliance
    mistaken = None
    if rates.wanted_by_mistake is not None:
        allowed = dot(rates.kept[sizes:], sums[1 + sizes :])
        mistaken = allowed + noncompliance * (rates.wanted_by_mistake * sums[0] - allowed)
        illegal += mistaken

    released = np.subtract(catch, harvest, out=out[rows.RELEASE_DEATHS])
    released -= illegal
    released *= fates.hooking_mortality
    return mistaken


def count_by_angler(
    fates: Fates, encounters: Array, keeping: list[Array], sums: Array, anglers: Array
) -> None:
    """Adds each angler type's own catch to `Tally.anglers`."""
    kept = dot(keeping[: fates.legal.stop - 1], sums[fates.legal])
    anglers[rows.ANGLER_CATCH] += (encounters * sums[0]).sum(1)
    anglers[rows.ANGLER_HARVEST] += (encounters * kept).sum(1)
    anglers[rows.ANGLER_TROPHIES] += (encounters * sums[fates.trophies]).sum(1)
