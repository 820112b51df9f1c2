"""The quality of a trip, the satisfaction it gives, and the effort that follows.

Arrays are [type, area, replicate].
"""

import numpy as np

from engine.projection.access import Access
from engine.projection.arrays import Array
from engine.projection.model import Angling


def quality_from_catch(angling: Angling, caught: Array, kept: Array, trophies: Array) -> Array:
    """w = w_keep kept + (1 - w_keep) caught + w_trophy trophies, a trip, from rates an hour by population."""
    keep, trophy = angling.keep_weight[:, None], angling.trophy_weight[:, None]
    quality = caught + keep * (kept - caught)
    if trophy.any():
        quality = quality + trophy * trophies
    return angling.trip_hours * (quality[:, 0] if quality.shape[1] == 1 else quality.sum(1))


def quality_from_stock(
    angling: Angling, unfished_trip: Array, legal: Array, vulnerable: Array, power: Array
) -> Array:
    """w = CPUE0 (w_keep VR / V0 + (1 - w_keep) V / V0)^h, summed over species (Chudnow T4.2.22).

    `legal` and `vulnerable` are already divided by V0.
    """
    quality = unfished_trip * (vulnerable + angling.keep_weight[:, None] * (legal - vulnerable)) ** power
    return quality[:, 0] if quality.shape[1] == 1 else quality.sum(1)


def satisfaction(angling: Angling, quality: Array) -> Array:
    """max(0, w - CPUE_quit)."""
    return np.maximum(quality - angling.quit_below, 0)


def respond(angling: Angling, access: Access, last_hours: Array, satisfied: Array) -> Array:
    """E = max(E_other, (1 - g) E_last + g E_max satisfaction), unless a rule sets the effort."""
    hours = last_hours + angling.response_rate * (access.usual_hours * satisfied - last_hours)
    hours = np.maximum(hours, access.least_hours)
    return np.where(access.set_by_rule, access.usual_hours, hours) if access.set_by_rule.any() else hours
