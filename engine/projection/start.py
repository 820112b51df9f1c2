"""Brings a block of replicates to year 0 under `current`. Every regulation branches from there."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from engine.projection.abreast import copied
from engine.projection.arrays import Array, Mask, long_rows, stack
from engine.projection.draws import Draws
from engine.projection.gauge import Gauge
from engine.projection.manager import Manager
from engine.projection.model import Model
from engine.projection.recruitment import year_class_strengths
from engine.projection.scopes import Scopes
from engine.projection.state import State
from engine.projection.tally import Tally
from engine.projection.triggers import LONGEST_DELAY, Surveys
from engine.projection.unfished import Unfished
from engine.study import CURRENT, Fishery, Hypothesis, PastYear, Regulation, Study, under_hypothesis
from engine.study.metrics import METRIC_INDEX
from engine.study.rules import Effort
from engine.study.size import cells_per_replicate

CELLS_A_BLOCK = 200_000  # Enough to hide the cost of NumPy's calls, and few enough to stay in the cache.
_BLOCK_SIZES = (504, 256, 104, 56, 32)  # Multiples of 8, so that every row starts on a cache line.


def blocks(fishery: Fishery, replicates: int, first: int = 0) -> list[range]:
    """The replicates that are projected together. They depend on the fishery alone, so sums never reorder."""
    cells = cells_per_replicate(fishery)
    size = next((size for size in _BLOCK_SIZES if size * cells <= CELLS_A_BLOCK), _BLOCK_SIZES[-1])
    return [
        range(start, min(start + size, first + replicates))
        for start in range(first, first + replicates, size)
    ]


@dataclass(frozen=True)
class Start:
    """A block of replicates at the end of year 0, under one hypothesis. Projections leave it as it is."""

    study: Study  # With the hypothesis's values set.
    model: Model
    scopes: Scopes
    state: State
    surveys: Surveys
    strengths: Array  # [year from 1, population, replicate]
    past: Array  # [year, yearly metric, scope, replicate]: the years of the history, or else just year 0.

    @property
    def series_shape(self) -> tuple[int, ...]:
        return (len(self.strengths) + 1, *self.past.shape[1:])

    @property
    def cannot_persist(self) -> Mask:
        """[population, replicate]: where a recruit leaves too few eggs to replace itself even in an empty
        stream.
        """
        unfished, now = self.model.unfished, self.past[-1][:, self.scopes.by_population]
        failing = unfished.curve.a * unfished.eggs_per_recruit * now[METRIC_INDEX["spr"]] < 1
        if self.model.competition:  # A crowded year fails that test too, so ask for a collapse as well.
            failing &= (
                now[METRIC_INDEX["adults"]] < self.study.projection.collapse_threshold * unfished.adults
            )
        return failing

    def abreast(self, regulations: int) -> "Start":
        """With a copy of the replicates for each regulation. It serves for summaries without triggers."""
        if regulations == 1:
            return self
        model = self.model.abreast(regulations)
        state, strengths = self.state.abreast(regulations, model), copied(self.strengths, regulations)
        return replace(self, model=model, state=state, strengths=strengths)


def _past_regulation(study: Study, past: PastYear) -> Regulation:
    earlier = study.fishery.history.regulations if study.fishery.history else []
    regulation = next(
        found for found in (*earlier, study.regulation(CURRENT)) if found.name == past.regulation
    )
    if past.effort_hours is None:
        return regulation
    rules = [rule for rule in regulation.rules if not isinstance(rule, Effort)]
    return regulation.model_copy(update={"rules": [*rules, Effort(hours=past.effort_hours)]})


def _years_to_date(study: Study, model: Model, state: State, luck: Array) -> Iterator[tuple[Manager, Array]]:
    """The manager and the year-class strength of each year up to year 0."""
    history, names = study.fishery.history, study.fishery.population_names
    if history is None:
        manager = Manager(model, study.regulation(CURRENT))
        yield from ((manager, strength) for strength in luck)
        return
    manager = Manager(model, _past_regulation(study, history.years[0]))
    yield from [(manager, np.ones(1))] * study.projection.burn_in_years
    state.scale(model.draws.each(history.starting_share.get(name, 1.0) for name in names))
    for past in history.years:
        strength = stack([model.draws(past.recruitment.get(name, 1.0)) for name in names])
        yield Manager(model, _past_regulation(study, past)), strength


def start_projection(
    study: Study,
    hypothesis: Hypothesis | None = None,
    seed: int | None = None,
    replicates: range = range(1),
    *,
    values: Mapping[str, ArrayLike] | None = None,
    full_cross: bool = False,
) -> Start:
    """Burns in a block of replicates, and takes it through the fishery's history if it has one.

    With no hypothesis the fishery's own values hold. With no seed nothing is random: every parameter takes
    its best estimate and every year is average. `values` gives parameters, by path, one value for each
    replicate.
    """
    return start_settled(
        under_hypothesis(study, hypothesis or Hypothesis(name="base")), seed, replicates, values, full_cross
    )


def start_settled(
    study: Study,
    seed: int | None,
    replicates: range,
    values: Mapping[str, ArrayLike] | None = None,
    full_cross: bool = False,
    unfished: Unfished | None = None,
) -> Start:
    """The same, for a study that `under_hypothesis` returned, and whose `unfished` state may be known."""
    fishery, settings = study.fishery, study.projection
    model = Model(fishery, Draws(study, seed, replicates, values), unfished)
    scopes, state, surveys = Scopes.of(fishery, full_cross), State.unfished(model), Surveys()
    history = len(fishery.history.years) if fishery.history else 0
    first_year, recorded = 1 - settings.burn_in_years - history, history or 1
    strengths = year_class_strengths(fishery, model.draws, range(first_year, settings.years + 1))
    gauge, tally, past = Gauge(model, scopes), Tally.empty(model), []
    years = _years_to_date(study, model, state, strengths[: -settings.years])
    with long_rows(model.replicates):
        for year, (manager, strength) in enumerate(years, first_year):
            told = tally if year > -recorded else None
            manager.run_year(state, surveys, year, strength, told, surveyed=year > -LONGEST_DELAY)
            if told:
                gauge.read(tally)
                past.append(gauge.copy_to(np.empty_like(gauge.values)))
    # A copy of the state leaves its spare arrays behind.
    return Start(study, model, scopes, state.copy(), surveys, strengths[-settings.years :], np.stack(past))


def start_each(studies: list[Study], seed: int, replicates: range, full_cross: bool) -> list[Start]:
    """A start for each settled study. Those that differ only in their anglers share one unfished stock."""
    first = start_settled(studies[0], seed, replicates, full_cross=full_cross)
    starts = [first]
    for study in studies[1:]:
        unfished = first.model.unfished if _same_when_unfished(study.fishery, first.study.fishery) else None
        starts.append(start_settled(study, seed, replicates, None, full_cross, unfished))
    return starts


def _same_when_unfished(one: Fishery, other: Fishery) -> bool:
    """The months of fishing count too, because they decide the steps of the year."""
    same_months = one.anglers.effort_by_month == other.anglers.effort_by_month
    return same_months and one.model_copy(update={"anglers": other.anglers}) == other
