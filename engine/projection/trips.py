"""The quality of a trip, the satisfaction it gives, and the effort that follows.

Results are [type, area, replicate]. Satisfaction is max(0, w - CPUE_quit), with w the quality of a trip.
"""

import numpy as np

from engine.projection.access import Access
from engine.projection.arrays import TINY, Array, total
from engine.projection.catchability import Catchability
from engine.projection.fates import Fates, dot
from engine.projection.limits import Limits
from engine.projection.model import Angling, Model


def _satisfaction(angling: Angling, quality: Array) -> Array:
    """From the quality by population or species."""
    return np.maximum(total(quality.swapaxes(0, 1)) - angling.quit_below, 0)


class CatchQuality:
    """w = w_keep kept + (1 - w_keep) caught + w_trophy trophies, all a trip."""

    def __init__(self, angling: Angling, fates: Fates) -> None:
        self._angling, self._fates = angling, fates
        self._kept = angling.trip_hours * angling.keep_weight[:, None]
        self._caught = angling.trip_hours - self._kept
        self._trophy = angling.trip_hours * angling.trophy_weight[:, None]
        self.values_trophies = bool(self._trophy.any())

    def satisfaction(self, catchability: Array, keeping: list[Array], sums: Array) -> Array:
        fates = self._fates
        worth = self._caught * sums[0] + self._kept * dot(keeping[: fates.legal.stop - 1], sums[fates.legal])
        if self.values_trophies:
            worth = worth + self._trophy * sums[fates.trophies]
        return _satisfaction(self._angling, catchability * worth)


class StockQuality:
    """w = CPUE0 (w_keep VR / V0 + (1 - w_keep) V / V0)^h, summed over species (Chudnow T4.2.22)."""

    def __init__(self, model: Model, position: int, limits: Limits, catchability: Catchability) -> None:
        self._angling, self._catchability = model.angling, catchability
        unfished = np.maximum(model.unfished.vulnerable[position], TINY / len(model.species.of))
        self._unfished_trip = model.angling.trip_hours * model.species.sum(
            catchability.unfished * unfished, axis=1
        )
        self._legal = model.angling.keep_weight[:, None] * limits.keep_days * catchability.per_unfished
        self._any = 1 - model.angling.keep_weight[:, None]

    def satisfaction(self, depletion: Array, legal_by_species: Array) -> Array:
        mix = self._any * depletion + self._legal * total(legal_by_species)
        return _satisfaction(
            self._angling, self._unfished_trip * np.exp(self._catchability.power * np.log(mix + TINY**2))
        )


def respond(angling: Angling, access: Access, last_hours: Array, satisfied: Array) -> Array:
    """E = max(E_other, (1 - g) E_last + g E_max satisfaction), unless a rule sets the effort."""
    hours = last_hours + angling.response_rate * (access.usual_hours * satisfied - last_hours)
    hours = np.maximum(hours, access.least_hours)
    return hours if access.set_by_rule is None else np.where(access.set_by_rule, access.usual_hours, hours)
