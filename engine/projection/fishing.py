"""One season's angling: encounters, the fate of each fish caught, and the deaths that follow.

Every rate is a sum of a few terms, each a factor by population, area and replicate times a weight by class:
vulnerability, and vulnerability times a legal share. So the work on whole arrays is a handful of operations,
and all the reasoning about bags and anglers happens on arrays without the class axis.
"""

import numpy as np

from engine.projection import tally as rows
from engine.projection import trips
from engine.projection.access import Access
from engine.projection.arrays import TINY, Array, Mask, combine, compact, stack, total, weigh
from engine.projection.catch_lengths import caught_and_kept
from engine.projection.fates import Fates, Keeping
from engine.projection.life_history import Traits
from engine.projection.limits import season_limits
from engine.projection.model import Model
from engine.projection.quota import share_of_season
from engine.projection.reach import Reach
from engine.projection.state import State
from engine.projection.tally import Tally
from engine.study.rules import AnyRule, Quota


class Fishing:
    """A season under one set of rules."""

    def __init__(self, model: Model, position: int, rules: list[AnyRule]) -> None:
        step, angling, species = model.steps[position], model.angling, model.species
        reach = Reach(rules, model.fishery, step.season)
        self._model, self._position, self._effort_share = model, position, step.effort_share
        self._access = Access(model, step, reach)
        self._limits = season_limits(reach, self._access, len(species.first_population))
        self._fates = Fates(model, self._limits)
        self._quotas = [(quota, cells[species.of]) for quota, cells in reach.of(Quota)]
        self._traits: Traits | None = None

        gear = compact(self._limits.catchability_scale[species.of])[:, :, None]
        self._catchability = angling.skill[:, None] * angling.catchability * gear
        unfished = species.sum(model.unfished.vulnerable[position])
        # Water that holds no fish when unfished has no level to be hyperstable about.
        self._unfished = np.maximum(unfished, TINY)
        self._power = (
            np.where(unfished > TINY, angling.hyperstability, 1)
            if (unfished <= TINY).any()
            else angling.hyperstability
        )
        self._hyperstable = bool((self._power != 1).any())
        if angling.by_stock_size:
            catchable = (
                angling.catchability
                * gear
                * np.maximum(model.unfished.vulnerable[position], TINY / len(species.of))
            )
            self._unfished_trip = angling.trip_hours * angling.skill[:, None] * species.sum(catchable)
        self._looks_first = (
            self._hyperstable or angling.responsive or angling.by_stock_size or bool(self._limits.bags)
        )

    def _weigh_by(self, traits: Traits) -> None:
        """Weights by class: first those of the death rate, then trophies, lengths and the legal fish's
        weight.
        """
        legal = self._fates.legal_shares(traits)
        extras = [traits.trophy[:, None], traits.length_mm[:, None]]
        extras += [share * traits.weight_kg[:, None] for share in legal[: self._limits.sizes]]
        self._weights = stack([np.ones(1), *legal, *extras], axis=2) * traits.vulnerability[:, None, None]
        self._terms, self._traits = 1 + len(legal), traits

    def fish(self, state: State, traits: Traits, landed: dict[int, Array], tally: Tally | None) -> None:
        """Takes the season's deaths from the stock. `landed` holds this year's harvest against each quota."""
        if traits is not self._traits:
            self._weigh_by(traits)
        numbers, (mortality, exposure) = state.numbers, state.spare
        catchability, keeping, satisfied = self._opening_day(numbers)
        wished = self._access.usual_hours
        if self._model.angling.responsive:
            wished = trips.respond(
                self._model.angling, self._access, state.wished_hours[self._position], satisfied
            )
            state.wished_hours[self._position] = wished
        hours, served = self._access.hours_fished(wished)
        for quota, cells in self._quotas:
            left = quota.fish - landed.get(id(quota), np.zeros(1))
            lasts = self._until_quota(state, cells, catchability * hours[:, None], keeping, left)
            hours, served = hours * lasts, served * lasts

        # With F the death rate, N exp(-F) survive, and N (1 - exp(-F)) / F are there on an average day.
        encounters = catchability * hours[:, None]
        combine(
            self._weights[:, :, : self._terms], -self._fates.death_factors(encounters, keeping), mortality
        )
        np.expm1(mortality, out=exposure)
        exposure *= numbers
        numbers += exposure
        if tally is None and not self._quotas:
            return
        exposure /= mortality
        sums = weigh(self._weights, exposure)
        for quota, cells in self._quotas:
            harvest = total(encounters * keeping.kept(sums))
            landed[id(quota)] = landed.get(id(quota), 0) + harvest[cells].sum(0)
        if tally is not None:
            self._report(tally, sums, catchability, hours, keeping, satisfied, served)
            if tally.length_bins is not None:
                rates = np.stack([total(encounters * share) for share in keeping.by_size])
                edges, species = tally.length_bins, self._model.species.of
                tally.lengths += caught_and_kept(
                    edges, traits, self._limits, species, exposure, total(encounters), rates
                )

    def _opening_day(self, numbers: Array) -> tuple[Array, Keeping, Array]:
        """Catchability, what may be kept, and the satisfaction that anglers expect, as the season opens."""
        angling, species, catchability = self._model.angling, self._model.species, self._catchability
        if not self._looks_first:
            return catchability, self._fates.unbagged, _UNKNOWN
        sums = weigh(self._weights[:, :, : self._terms + self._values_trophies], numbers)
        if self._hyperstable or angling.by_stock_size:
            depletion = np.maximum(species.sum(sums[0]) / self._unfished, TINY)
        if self._hyperstable:
            catchability = catchability * species.spread(depletion ** (self._power - 1))
        keeping = self._fates.keeping(catchability, sums)
        if angling.by_stock_size:
            legal = species.sum(total(sums[1 : 1 + self._limits.sizes])) * self._limits.keep_days[:, :, None]
            quality = trips.quality_from_stock(
                angling, self._unfished_trip, legal / self._unfished, depletion, self._power
            )
        elif angling.responsive:
            trophies = catchability * sums[-1]
            quality = trips.quality_from_catch(
                angling, catchability * sums[0], catchability * keeping.kept(sums), trophies
            )
        else:
            return catchability, keeping, _UNKNOWN
        return catchability, keeping, trips.satisfaction(angling, quality)

    @property
    def _values_trophies(self) -> bool:
        return bool(self._model.angling.trophy_weight.any())

    def _until_quota(
        self, state: State, cells: Mask, encounters: Array, keeping: Keeping, left: Array
    ) -> Array:
        """The share of the season for which each area stays open: [area, replicate]."""
        deaths = combine(
            self._weights[:, :, : self._terms], self._fates.death_factors(encounters, keeping), state.spare[0]
        )
        rates = stack([total(encounters * share) for share in keeping.by_size])
        kept = combine(self._weights[:, :, 1 : 1 + len(rates)], rates, state.spare[1])
        lasts = share_of_season(state.numbers[cells], kept[cells], deaths[cells], left)
        return np.where(cells.any(0, keepdims=True).T, lasts, 1)

    def _report(
        self,
        tally: Tally,
        sums: Array,
        catchability: Array,
        hours: Array,
        keeping: Keeping,
        satisfied: Array,
        served: Array,
    ) -> None:
        angling, fish, anglers = self._model.angling, tally.fish, tally.anglers
        encounters, trophy_sum, length_sum = (
            catchability * hours[:, None],
            sums[self._terms],
            sums[self._terms + 1],
        )
        kept = keeping.kept(sums)
        caught, harvest = encounters * sums[0], encounters * kept
        illegal, mistaken = self._fates.wrongly_kept(encounters, keeping, sums, harvest)
        met, all_caught, all_kept = total(encounters), total(caught), total(harvest)
        fish[rows.CATCH] += all_caught
        fish[rows.HARVEST] += all_kept
        fish[rows.YIELD_KG] += total(encounters * keeping.kept(sums[self._terms + 1 :]))
        fish[rows.RELEASE_DEATHS] += self._fates.hooking_mortality * np.maximum(
            all_caught - all_kept - illegal, 0
        )
        fish[rows.ILLEGAL_HARVEST] += illegal
        fish[rows.TROPHY_CATCH] += met * trophy_sum
        fish[rows.LENGTHS_CAUGHT] += met * length_sum
        if mistaken is not None:
            fish[rows.MISTAKEN] += mistaken
        if not angling.by_stock_size:
            # Anglers set out on the opening day's promise, and are satisfied by what the whole season gave.
            quality = trips.quality_from_catch(
                angling, catchability * sums[0], catchability * kept, catchability * trophy_sum
            )
            satisfied = served * trips.satisfaction(angling, quality)
        anglers[rows.EFFORT] += hours
        anglers[rows.SATISFACTION] += self._effort_share * satisfied
        if len(hours) > 1:
            anglers[rows.ANGLER_CATCH] += caught.sum(1)
            anglers[rows.ANGLER_HARVEST] += harvest.sum(1)
            anglers[rows.ANGLER_TROPHIES] += (encounters * trophy_sum).sum(1)


_UNKNOWN = np.full(1, np.nan)  # Satisfaction that nothing needs before the season is over.
