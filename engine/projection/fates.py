"""The fate of a caught fish: kept, kept against the rules, kept by mistake, or released and perhaps dying.

    wanted = 1 - voluntary release          allowed = legal share x bag share
    kept = wanted x allowed                 illegal = wanted (1 - allowed) noncompliance

A fish that is mistaken for a look-alike meets the look-alike's rules instead of its own.
"""

from dataclasses import dataclass

import numpy as np

from engine.projection.arrays import TINY, Array, compact, stack, total
from engine.projection.life_history import Traits
from engine.projection.limits import Limits
from engine.projection.model import Model


@dataclass(frozen=True)
class Keeping:
    """The chance that a caught fish of legal length is kept: for each size, [type, population, area,
    replicate].
    """

    by_size: list[Array]
    by_mistake: list[Array]  # For fish of a length that is legal for the look-alike. Empty if there is none.

    def kept(self, sums: Array) -> Array:
        """From `Fishing`'s sums over classes, in which the legal sizes follow the first."""
        return _dot(self.by_size, sums[1:])


def _dot(shares: list[Array], sums: Array) -> Array:
    product = shares[0] * sums[0]
    return product if len(shares) == 1 else product + shares[1] * sums[1]


class Fates:
    def __init__(self, model: Model, limits: Limits) -> None:
        angling, species = model.angling, model.species
        self._angling, self._species, self._limits = angling, species, limits
        self._confusable = bool(angling.mistaken.any())
        hooking = angling.hooking_mortality * compact(limits.hooking_scale[species.of])[:, :, None]
        self.hooking_mortality = np.minimum(hooking, 1)

        wanted = np.where(limits.must_kill[species.of, :, None], 1, angling.wanted)
        self._wanted = compact(wanted * (1 - angling.mistaken), 1)
        self._wanted_by_mistake = wanted[:, species.first_population[species.look_alike]] * angling.mistaken
        self._keep_days = limits.keep_days[:, :, None]
        self.unbagged = self._within_bags(np.ones((1, len(self._keep_days), limits.sizes, 1, 1)))

        # d = h + (1 - h) (kept + illegal), and illegal = noncompliance (wanted - kept).
        tempting = self._wanted + self._wanted_by_mistake if self._confusable else self._wanted
        self._dies_anyway = (
            self.hooking_mortality + (1 - self.hooking_mortality) * angling.noncompliance * tempting
        )
        self._dies_if_allowed = (1 - self.hooking_mortality) * (1 - angling.noncompliance)
        self._law_abiding = not angling.noncompliance.any()

    def legal_shares(self, traits: Traits) -> list[Array]:
        """The legal share of each class in each size: by its own rules, then by its look-alike's."""
        taken_for = [self._species.of, self._species.look_alike][: 1 + self._confusable]
        return [share for species in taken_for for share in self._limits.legal_shares(traits, species)]

    def keeping(self, catchability: Array, opening_sums: Array) -> Keeping:
        """Bags fill at the catch rate of the opening day."""
        bags, sizes = self._limits.bags, self._limits.sizes
        if bags is None:
            return self.unbagged
        a_trip = (self._angling.trip_hours * self._wanted * catchability)[:, :, None]
        means = self._species.sum(a_trip * opening_sums[1 : 1 + sizes].swapaxes(0, 1), axis=1)
        shares = bags.shares(means.reshape(len(means), -1, *means.shape[3:]), self._angling.clumping)
        return self._within_bags(shares.reshape(means.shape))

    def _within_bags(self, bag_shares: Array) -> Keeping:
        """From [type, species, size, area, replicate]."""
        allowed = [bag_shares[:, :, size] * self._keep_days for size in range(self._limits.sizes)]
        own = [self._wanted * self._species.spread(share, axis=1) for share in allowed]
        if not self._confusable:
            return Keeping(own, [])
        return Keeping(
            own, [self._wanted_by_mistake * share[:, self._species.look_alike] for share in allowed]
        )

    def death_factors(self, encounters: Array, keeping: Keeping) -> Array:
        """F = f d, as factors of vulnerability and the legal shares: [term, population, area, replicate]."""
        if_allowed = encounters * self._dies_if_allowed
        legal = [total(if_allowed * share) for share in keeping.by_size + keeping.by_mistake]
        return stack([total(encounters * self._dies_anyway) + TINY, *legal])

    def wrongly_kept(
        self, encounters: Array, keeping: Keeping, sums: Array, harvest: Array
    ) -> tuple[Array, Array | None]:
        """All fish kept outside the rules, and those of them kept by mistake."""
        noncompliance, illegal = self._angling.noncompliance, np.zeros(1)
        if not self._law_abiding:
            illegal = noncompliance * np.maximum(total(encounters * self._wanted * sums[0] - harvest), 0)
        if not self._confusable:
            return illegal, None
        allowed = _dot(keeping.by_mistake, sums[1 + self._limits.sizes :])
        mistaken = total(
            encounters * (allowed + noncompliance * (self._wanted_by_mistake * sums[0] - allowed))
        )
        return illegal + mistaken, mistaken
