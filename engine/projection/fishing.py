"""One season's angling, from the opening day to the count of the dead."""

from collections.abc import Sequence

import numpy as np

from engine.projection import tally as rows
from engine.projection.access import Access
from engine.projection.arrays import Array, Mask, combine, stack, weigh
from engine.projection.catch_lengths import caught_and_kept
from engine.projection.catchability import Catchability
from engine.projection.fates import Fates, Rates, dot
from engine.projection.fishing_deaths import Present, kill
from engine.projection.landings import count_by_angler, count_fish
from engine.projection.life_history import Traits
from engine.projection.limits import Limits
from engine.projection.model import Model
from engine.projection.quota import share_of_season
from engine.projection.reach import Reach
from engine.projection.state import State
from engine.projection.tally import Tally
from engine.projection.trips import CatchQuality, StockQuality, respond
from engine.study.rules import AnyRule, Quota


class Fishing:
    """A season under the rules of each regulation abreast."""

    def __init__(self, model: Model, position: int, rules: Sequence[list[AnyRule]]) -> None:
        step, angling, species = model.steps[position], model.angling, model.species
        reaches = [Reach(own, model.fishery, step.season) for own in rules]
        self._model, self._position, self._effort_share = model, position, step.effort_share
        self.is_first = not any(earlier.effort_share for earlier in model.steps[:position])
        self._access = Access(model, step, reaches)
        self._limits = limits = Limits(model, reaches, self._access.openings)
        self._fates = Fates(model, limits)
        self._catchability = Catchability(model, position, limits)
        self._by_catch = CatchQuality(angling, self._fates)
        self._by_stock = (
            StockQuality(model, position, limits, self._catchability) if angling.by_stock_size else None
        )
        self._quotas = [(quota, cells[species.of]) for quota, cells in reaches[0].of(Quota)]
        self._by_depletion = self._catchability.varies or angling.by_stock_size
        self._looks_first = self._by_depletion or angling.responsive or limits.bags is not None
        self._traits: Traits | None = None

    def fish(self, state: State, traits: Traits, landed: dict[int, Array], tally: Tally | None) -> None:
        """Takes the season's deaths from the stock. `landed` holds this year's harvest against each quota."""
        fates = self._fates
        if traits is not self._traits:
            self._traits, self._weights = traits, fates.class_weights(traits)
        catchability, keeping, promised = self._opening_day(state.numbers)
        hours, served = self._access.hours_fished(self._wished_hours(state, promised))
        for quota, cells in self._quotas:
            left = quota.fish - landed.get(id(quota), 0.0)
            lasts = self._until_quota(state, cells, catchability * hours[:, None], keeping, left)
            hours, served = hours * lasts, served * lasts

        encounters = catchability * hours[:, None]
        rates = fates.rates(encounters, keeping)
        factors, counted = fates.log_survival_factors(encounters, rates), bool(tally or self._quotas)
        present = kill(state, self._weights[:, :, : fates.terms], factors, counted)
        if present is None:
            return
        sums = present.weighed(self._weights)
        for quota, cells in self._quotas:
            harvest = dot(rates.kept[: self._limits.sizes], sums[fates.legal])
            landed[id(quota)] = landed.get(id(quota), 0.0) + harvest[cells].sum(0)
        if tally:
            self._count(tally, traits, rates, present, sums)
            # Anglers set out on the opening day's promise, and are satisfied by what the whole season gave.
            felt = (
                promised
                if self._by_stock
                else served * self._by_catch.satisfaction(catchability, keeping, sums)
            )
            tally.anglers[rows.EFFORT] += hours
            tally.anglers[rows.SATISFACTION] += self._effort_share * felt
            if tally.length_bins is not None:
                tally.bag_check += self._harvests(catchability, encounters, keeping, sums)
            if len(hours) > 1:
                count_by_angler(fates, encounters, keeping, sums, tally.anglers)

    def _opening_day(self, numbers: Array) -> tuple[Array, list[Array], Array]:
        """Catchability, what may be kept, and the satisfaction that anglers expect, as the season opens."""
        fates, catchability, promised = self._fates, self._catchability.unfished, _NOT_NEEDED
        if not self._looks_first:
            return catchability, fates.unbagged, promised
        sums = weigh(self._weights[:, :, : fates.terms + self._by_catch.values_trophies], numbers)
        by_species = self._model.species.sum(sums, axis=1)
        if self._by_depletion:
            depletion = by_species[0] * self._catchability.per_unfished
            catchability = self._catchability.at(depletion)
        keeping = fates.keeping(catchability, sums, by_species)
        if self._by_stock:
            promised = self._by_stock.satisfaction(depletion, by_species[fates.legal])
        elif self._model.angling.responsive:
            promised = self._by_catch.satisfaction(catchability, keeping, sums)
        return catchability, keeping, promised

    def _wished_hours(self, state: State, promised: Array) -> Array:
        if not self._model.angling.responsive:
            return self._access.usual_hours
        wished = respond(self._model.angling, self._access, state.wished_hours[self._position], promised)
        state.wished_hours[self._position] = wished
        return wished

    def _until_quota(
        self, state: State, cells: Mask, encounters: Array, keeping: list[Array], left: Array | float
    ) -> Array:
        """The share of the season for which each area stays open: [area, replicate]."""
        fates, rates = self._fates, self._fates.rates(encounters, keeping)
        factors = fates.log_survival_factors(encounters, rates)
        log_survival = combine(self._weights[:, :, : fates.terms], factors, state.spare[0])
        kept = combine(
            self._weights[:, :, fates.legal], stack(rates.kept[: self._limits.sizes]), state.spare[1]
        )
        lasts = share_of_season(state.numbers[cells], kept[cells], log_survival[cells], left)
        return np.where(cells.any(0, keepdims=True).T, lasts, 1)

    def _harvests(self, catchability: Array, encounters: Array, keeping: list[Array], sums: Array) -> Array:
        """The harvest, and what it would be if bags filled at the catch rate of an average day."""
        fates = self._fates
        on_average = fates.keeping(catchability, sums, self._model.species.sum(sums, axis=1))
        kept = (fates.rates(encounters, way).kept for way in (keeping, on_average))
        return np.stack([dot(rate[: self._limits.sizes], sums[fates.legal]).sum(1) for rate in kept])

    def _count(self, tally: Tally, traits: Traits, rates: Rates, present: Present, sums: Array) -> None:
        season = tally.fish if self.is_first else np.empty_like(tally.fish)
        mistaken = count_fish(self._fates, self._model.angling.noncompliance, rates, sums, season)
        if not self.is_first:
            tally.fish[rows.CATCH :] += season[rows.CATCH :]
        if mistaken is not None and tally.counts_deaths:
            tally.deaths[rows.MISTAKEN] += mistaken
        if tally.length_bins is not None:
            species, followed = self._model.species.of, present.first(tally.lengths.shape[-1])
            tally.lengths += caught_and_kept(
                tally.length_bins, traits, self._limits, species, followed, rates
            )


_NOT_NEEDED = np.full(1, np.nan)
