"""The cohort model: fish spawned in the same week grow alike, and all juveniles share one food supply.

Adults feed elsewhere, without competition. Source: Paul (2000), chapter 5 and Table 5.1.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.ecology import energetics
from engine.ecology.arrays import Floats
from engine.ecology.energetics import Physiology
from engine.ecology.inputs import constant, given

WEEKS = 52
CENSUS_WEEK = 11  # Late July, before any spawning.
SPAWNING_WEEKS = range(13, 31)
OLDEST_AGE = 20
FEWEST_IN_COHORT = 2
CENSUS_AGES = 9


class Stream(Physiology):
    food: float = given(0.007, "Mean food in the drift", "g/m³", "published", ge=0.001, le=0.05)
    flow: float = constant(1e7, "Stream flow", "m³ a year", "published", 1e5, 1e10)
    mature_structure: float = constant(100.0, "Structure at maturity", "g", "published", 10, 130)
    adult_reserve: float = constant(0.85, "Most reserve in an adult", "× structure", "fitted", 0.3, 3)
    adult_food: float = constant(0.8, "Food for adults", "× juveniles'", "fitted", 0.5, 10)
    starving_below: float = constant(0.2, "Reserve at which fish starve", "× structure", "fitted", 0.01, 0.7)
    starvation: float = constant(73.0, "Mortality at half that reserve", "a year", "fitted", 0, 100)
    egg_structure: float = constant(0.001, "Structure of a new egg", "g", "assumed", 1e-4, 0.01)
    egg_cost: float = constant(0.075, "Yolk and cost of one egg", "g", "fitted", 0.01, 1)
    degree_days: float = constant(
        740.0, "Warmth from egg to first feeding", "°C days", "published", 200, 1500
    )


@dataclass
class Ledger:
    """Grams of fish gained and lost, by run. With the change in biomass, they sum to zero."""

    assimilated: Floats
    hatched: Floats
    burnt: Floats
    died: Floats
    spawned: Floats


@dataclass
class History:
    """Late-July censuses. Axes are (year, run), then age where there is one; the last age holds all older."""

    adults: Floats
    numbers: Floats
    length_mm: Floats
    start_biomass: Floats
    ledger: Ledger
    end_biomass: Floats = field(init=False)


class _Cohorts:
    """Every feeding cohort of several independent runs, as parallel arrays."""

    def __init__(self, runs: int) -> None:
        self.runs = runs
        self.run = np.repeat(np.arange(runs), len(SPAWNING_WEEKS))
        self.spawning_week = np.tile(SPAWNING_WEEKS, runs)
        self.last_spawned = np.full(len(self.run), -1)
        # Paul's founders: four six-year-olds for each spawning week.
        self.number, self.structure, self.reserve, self.hatched_at = (
            np.full(len(self.run), value) for value in (4.0, 140.0, 140.0, -6.0)
        )

    def total(self, values: Floats) -> Floats:
        return np.bincount(self.run, values, self.runs).astype(float, copy=False)

    @property
    def biomass(self) -> Floats:
        return self.number * (self.structure + self.reserve)

    def keep(self, kept: np.ndarray) -> None:
        for name, column in list(vars(self).items()):
            if name != "runs":
                setattr(self, name, column[kept])

    def add(self, count: int, **columns: object) -> None:
        for name, values in columns.items():
            setattr(self, name, np.concatenate([getattr(self, name), np.full(count, values)]))


def steps_to_hatch(stream: Stream, week: int, steps_a_week: int) -> int:
    """How long eggs laid in this week take to gather their degree days."""
    steps_a_year = WEEKS * steps_a_week
    times = week / WEEKS + (np.arange(6 * steps_a_year) + 0.5) / steps_a_year
    warmth = np.cumsum(energetics.temperature(stream, times)) * 365 / steps_a_year
    return int(np.searchsorted(warmth, stream.degree_days)) + 1


def simulate(
    stream: Stream, mortalities: Sequence[tuple[float, float]], years: int, steps_a_week: int = 2
) -> History:
    """Run one population for each pair of (juvenile, adult) background mortality."""
    runs = len(mortalities)
    background = np.array(mortalities, dtype=float).T
    fish = _Cohorts(runs)
    ledger = Ledger(*np.zeros((5, runs)))
    by_age = (years, runs, CENSUS_AGES)
    history = History(
        np.zeros((years, runs)), np.zeros(by_age), np.full(by_age, np.nan), fish.total(fish.biomass), ledger
    )
    incubation = {week: steps_to_hatch(stream, week, steps_a_week) for week in SPAWNING_WEEKS}
    due: dict[int, list[tuple[int, Floats]]] = {}  # Eggs do not feed, so they wait here for their step.
    step = 1 / (WEEKS * steps_a_week)

    for tick in range(years * WEEKS * steps_a_week):
        time = tick * step
        for week, fry in due.pop(tick, ()):
            _hatch(stream, fish, ledger, week, fry, time)
        if tick % steps_a_week == 0:
            year, week = divmod(tick // steps_a_week, WEEKS)
            _retire(fish, ledger, time)
            if week == CENSUS_WEEK:
                _count(stream, fish, history, year, time)
            if week in SPAWNING_WEEKS and (eggs := _spawn(stream, fish, ledger, year, week)).any():
                fry = eggs * np.exp(-background[0] * incubation[week] * step)
                due.setdefault(tick + incubation[week], []).append((week, fry))
        _feed_and_die(stream, fish, ledger, background, time, step)
    history.end_biomass = fish.total(fish.biomass)
    return history


def _feed_and_die(
    stream: Stream, fish: _Cohorts, ledger: Ledger, background: Floats, time: float, step: float
) -> None:
    """One midpoint step of growth and mortality, with the juveniles' food drawn down by their eating."""
    adult = fish.structure >= stream.mature_structure
    most_reserve = np.where(adult, stream.adult_reserve, stream.juvenile_reserve)
    mortality = background[adult.astype(int), fish.run]

    def rates(time: float, number: Floats, structure: Floats, reserve: Floats) -> tuple[Floats, ...]:
        warmth, drift = (
            energetics.temperature(stream, time),
            stream.food * energetics.food_season(stream, time),
        )
        weight = energetics.full_weight(stream, structure)
        most = energetics.appetite(stream, weight, warmth)
        shared = energetics.fed_share(stream, drift, fish.total(number * most * ~adult) / stream.flow)
        fed = np.where(adult, energetics.fed_share(stream, drift * stream.adult_food, 0.0), shared[fish.run])
        gained = stream.assimilation * most * fed
        burnt = energetics.upkeep(stream, weight, np.maximum(structure + reserve, 0), warmth)
        built = energetics.to_structure(gained - burnt, structure, reserve, most_reserve)
        thinness = stream.starving_below / np.maximum(reserve / structure, 1e-4)
        return gained, burnt, built, mortality + stream.starvation * np.maximum(thinness - 1, 0)

    half = step / 2
    gained, burnt, built, dying = rates(time, fish.number, fish.structure, fish.reserve)
    gained, burnt, built, dying = rates(
        time + half,
        fish.number * np.exp(-half * dying),
        fish.structure + half * built,
        fish.reserve + half * (gained - burnt - built),
    )
    surviving = np.exp(-half * dying)
    midway, before = fish.number * surviving, fish.biomass
    fish.structure = fish.structure + step * built
    fish.reserve = fish.reserve + step * (gained - burnt - built)
    ledger.assimilated += step * fish.total(midway * gained)
    ledger.burnt += step * fish.total(midway * burnt)
    ledger.died += fish.total((1 - surviving) * (before + midway * (fish.structure + fish.reserve)))
    fish.number = midway * surviving


def _spawn(stream: Stream, fish: _Cohorts, ledger: Ledger, year: int, week: int) -> Floats:
    """Adults spend their spare reserve once a year, in their parents' week or as soon after as they can."""
    spare = fish.reserve - stream.juvenile_reserve * fish.structure
    ready = (
        (fish.structure >= stream.mature_structure)
        & (spare > 1.0)
        & (fish.spawning_week <= week)
        & (fish.last_spawned < year)
    )
    fish.reserve = fish.reserve - spare * ready
    fish.last_spawned[ready] = year
    spent = fish.total(fish.number * spare * ready)
    ledger.spawned += spent
    return 0.5 * spent / (energetics.full_weight(stream, stream.egg_structure) + stream.egg_cost)


def _hatch(stream: Stream, fish: _Cohorts, ledger: Ledger, week: int, fry: Floats, time: float) -> None:
    runs = np.flatnonzero(fry >= FEWEST_IN_COHORT)
    ledger.hatched[runs] += fry[runs] * energetics.full_weight(stream, stream.hatch_structure)
    fish.add(
        len(runs),
        run=runs,
        spawning_week=week,
        last_spawned=-1,
        number=fry[runs],
        structure=stream.hatch_structure,
        reserve=stream.hatch_structure * stream.juvenile_reserve,
        hatched_at=time,
    )


def _retire(fish: _Cohorts, ledger: Ledger, time: float) -> None:
    gone = (fish.number < FEWEST_IN_COHORT) | (time - fish.hatched_at > OLDEST_AGE)
    if gone.any():
        ledger.died += fish.total(fish.biomass * gone)
        fish.keep(~gone)


def _count(stream: Stream, fish: _Cohorts, history: History, year: int, time: float) -> None:
    history.adults[year] = fish.total(fish.number * (fish.structure >= stream.mature_structure))
    place = (fish.run, np.minimum(time - fish.hatched_at, CENSUS_AGES - 1).astype(int))
    numbers, lengths = history.numbers[year], np.zeros((fish.runs, CENSUS_AGES))
    np.add.at(numbers, place, fish.number)
    np.add.at(lengths, place, fish.number * energetics.length_mm(stream, fish.structure))
    np.divide(lengths, numbers, out=history.length_mm[year], where=numbers > 0)
