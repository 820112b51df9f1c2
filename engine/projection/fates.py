"""The fate of a caught fish: kept, kept against the rules, kept by mistake, or released and perhaps dying.

    wanted = 1 - voluntary release          allowed = legal share x bag share
    kept = wanted x allowed                 illegal = wanted (1 - allowed) noncompliance

A fish that is mistaken for a look-alike meets the look-alike's rules instead of its own.

Every rate is a sum of a few terms, each a weight by class times a factor without the class axis. The weights
are vulnerability, and vulnerability times the legal share of each size. So whole arrays are touched only a
few times a season, and all the reasoning about bags and anglers happens on small ones.
"""

from typing import NamedTuple

import numpy as np

from engine.projection.arrays import TINY, Array, as_matrices, compact, stack, total, widened
from engine.projection.life_history import Traits
from engine.projection.limits import Limits
from engine.projection.model import Model


class Rates(NamedTuple):
    """The season's rates for a fully vulnerable fish, from all anglers: [population, area, replicate]."""

    caught: Array
    wanted: Array
    kept: list[Array]  # If it is legal, for each size; then the same by mistake, if there is a look-alike.
    wanted_by_mistake: Array | None


def dot(factors: list[Array], sums: Array, out: Array | None = None) -> Array:
    product: Array = np.multiply(factors[0], sums[0], out=out)
    for term in range(1, len(factors)):
        product += factors[term] * sums[term]
    return product


class Fates:
    def __init__(self, model: Model, limits: Limits) -> None:
        angling, species = model.angling, model.species
        self._angling, self._species, self._limits = angling, species, limits
        self._confusable = bool(angling.mistaken.any())
        hooking = angling.hooking_mortality * compact(limits.hooking_scale[species.of])
        self.hooking_mortality = compact(np.minimum(hooking, 1), 1)

        wanted = compact(np.where(limits.must_kill[species.of], 1, angling.wanted), 2)
        self._wanted = compact(wanted * (1 - angling.mistaken), 1)
        self._wanted_by_mistake = wanted[:, species.first_population[species.look_alike]] * angling.mistaken
        self.all_wanted = bool((self._wanted == 1).all())
        self._wanted_a_trip = angling.trip_hours * self._wanted
        self._unbagged_own = self._wanted * species.spread(limits.keep_days)
        self._unbagged_mistaken = self._wanted_by_mistake * limits.keep_days[species.look_alike]
        self.unbagged = self._within_bags(np.ones((1, len(limits.keep_days), limits.sizes, 1, 1)))

        # d = h + (1 - h) (kept + illegal), and illegal = noncompliance (wanted - kept). These are -d.
        tempting = self._wanted + self._wanted_by_mistake if self._confusable else self._wanted
        spared = 1 - self.hooking_mortality
        self._log_anyway = -(self.hooking_mortality + spared * angling.noncompliance * tempting)
        self._log_if_kept = -spared * (1 - angling.noncompliance)

        # Where the sums over classes stand, in the order of `class_weights`.
        self.terms = 1 + len(self.unbagged)
        self.legal = slice(1, 1 + limits.sizes)
        self.trophies, self.lengths, self.legal_kg = self.terms, self.terms + 1, slice(self.terms + 2, None)

    def class_weights(self, traits: Traits) -> Array:
        """Vulnerability times: 1, the legal shares, the trophy share, length, and the legal fish's weight."""
        taken_for = [self._species.of, self._species.look_alike][: 1 + self._confusable]
        legal = [share for species in taken_for for share in self._limits.legal_shares(traits, species)]
        own = (traits.vulnerability, traits.trophy, traits.weight_kg)
        by_replicate = max(trait.shape[-1] for trait in own)
        legal = [widened(share, by_replicate) for share in legal]
        legal_kg = [share * traits.weight_kg[:, None] for share in legal[: self._limits.sizes]]
        weights = [np.ones(1), *legal, traits.trophy[:, None], traits.length_mm[:, None], *legal_kg]
        stacked = stack(weights, axis=2) * traits.vulnerability[:, None, None]
        return stacked if by_replicate > 1 else as_matrices(stacked)

    def keeping(self, catchability: Array, sums: Array, by_species: Array) -> list[Array]:
        """The chance that a caught legal fish is kept, for each term: [type, population, area, replicate].

        Bags fill at the catch rate on the fish of these sums, which are also given by species.
        """
        bags = self._limits.bags
        if bags is None:
            return self.unbagged
        a_trip = (self._wanted_a_trip * catchability)[:, :, None]
        if a_trip.shape[1] == 1:
            means = a_trip * by_species[self.legal].swapaxes(0, 1)
        else:
            means = self._species.sum(a_trip * sums[self.legal].swapaxes(0, 1), axis=1)
        shares = bags.shares(means.reshape(len(means), -1, *means.shape[3:]), self._angling.clumping)
        return self._within_bags(shares.reshape(means.shape))

    def _within_bags(self, bag_shares: Array) -> list[Array]:
        """From [type, species, size, area, replicate]."""
        by_size, species = bag_shares.transpose(2, 0, 1, 3, 4), self._species
        own = [self._unbagged_own * species.spread(share, axis=1) for share in by_size]
        if not self._confusable:
            return own
        return own + [self._unbagged_mistaken * share[:, species.look_alike] for share in by_size]

    def rates(self, encounters: Array, keeping: list[Array]) -> Rates:
        """`encounters` is q E, by angler type."""
        caught = total(encounters)
        return Rates(
            caught,
            caught if self.all_wanted else total(encounters * self._wanted),
            [total(encounters * share) for share in keeping],
            total(encounters * self._wanted_by_mistake) if self._confusable else None,
        )

    def log_survival_factors(self, encounters: Array, rates: Rates) -> Array:
        """-F = -f d, as a factor for each term: [term, population, area, replicate]."""
        anyway, logs = total(encounters * self._log_anyway), self._log_if_kept
        factors = np.empty((self.terms, *np.broadcast(anyway, logs, *rates.kept).shape))
        np.subtract(anyway, TINY, out=factors[0])
        for term, rate in enumerate(rates.kept, 1):
            np.multiply(rate, logs, out=factors[term])
        return factors
