"""The delay model: juveniles of all ages crowd each other, and become adults after a fixed time.

    m = v0 + v1 j        R = f N(t - tau) P        N' = R - delta N        j' = f N - m j - R

P is survival over the last tau years. Source: Paul (2000), chapter 2.
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from engine.ecology.arrays import Floats
from engine.ecology.inputs import given, like
from engine.estimators.declaration import Options

SHARE_LEFT_BY_SHOCK = 0.25  # Paul disturbs the equilibrium by removing three juveniles in four.


class Stock(Options):
    fecundity: float = given(
        1000.0, "Fry from each adult", "a year", "published", "Half the fry of one female.", gt=0, le=1e6
    )
    adult_mortality: float = given(
        0.9, "Adult mortality", "a year", "published",
        "An instantaneous rate, with fishing: at 0.9, 59% of adults die each year.", ge=0.01, le=10,
    )  # fmt: skip
    juvenile_years: float = given(
        5.0, "Time as a juvenile", "years", "published", "From hatching to first spawning.", ge=0.5, le=30
    )
    juvenile_mortality: float = given(
        0.007, "Juvenile mortality without crowding", "a year", "published", "An instantaneous rate.",
        ge=0, le=20,
    )  # fmt: skip
    crowding: float = given(
        0.0005, "Mortality added by each juvenile", "a year", "published",
        "It sets the size of the stock, and has no effect on whether it cycles.", ge=1e-12, le=1e3,
    )  # fmt: skip

    @property
    def replacement(self) -> float:
        """Adults that one adult leaves in its life, in an empty stream."""
        return (
            self.fecundity * math.exp(-self.juvenile_mortality * self.juvenile_years) / self.adult_mortality
        )

    @property
    def persists(self) -> bool:
        return self.replacement > 1 + 1e-9

    @property
    def balancing_mortality(self) -> float:
        """The juvenile mortality at which an adult just replaces itself."""
        return math.log(self.fecundity / self.adult_mortality) / self.juvenile_years


class VariedStock(Stock):
    """Eunice Creek bull trout: stable in constant years, and cycling once years differ."""

    fecundity: float = like(Stock, "fecundity", 750.0)
    adult_mortality: float = like(Stock, "adult_mortality", 0.7)
    juvenile_years: float = like(Stock, "juvenile_years", 4.0)
    juvenile_mortality: float = like(Stock, "juvenile_mortality", 0.07)
    year_spread: float = given(
        1.0, "Spread of juvenile mortality among years", "SD of its log", "published",
        "At 1, one year in six has nearly three times the usual mortality, or more.", ge=0, le=2,
    )  # fmt: skip


def equilibrium(stock: Stock) -> tuple[float, float]:
    """Adults and juveniles at which births balance deaths; both 0 if the stock dies out."""
    if not stock.persists:
        return 0.0, 0.0
    juveniles = (stock.balancing_mortality - stock.juvenile_mortality) / stock.crowding
    return juveniles * stock.balancing_mortality / (stock.fecundity - stock.adult_mortality), juveniles


def steps_in_delay(stock: Stock, steps_a_year: int) -> int:
    """Steps in one juvenile period: a whole number, and enough to follow the fastest rate."""
    fastest = max(stock.adult_mortality, 2 * stock.balancing_mortality)
    return max(8, math.ceil(stock.juvenile_years * steps_a_year * max(1.0, fastest / 3)))


def march(
    stock: Stock, steps: int, yearly_mortality: Floats | None = None, shock: bool = True
) -> Iterator[tuple[Any, Any, Any]]:
    """Yield adults, juveniles and recruits a year after each step of `juvenile_years / steps`, for ever.

    Classical Runge-Kutta from the equilibrium. The state carries the summed juvenile mortality, so that P
    is exact and cannot drift. `yearly_mortality` (year, replicate) replaces v0 and makes the state an array.
    """
    exp, log = (math.exp, math.log) if yearly_mortality is None else (np.exp, np.log)
    fecundity, adult_mortality, crowding = stock.fecundity, stock.adult_mortality, stock.crowding
    step = stock.juvenile_years / steps
    adults: Any
    juveniles: Any
    adults, juveniles = equilibrium(stock)
    # ln(fry hatched) + summed mortality, at the start, middle and end of each of the last `steps` steps.
    hatched: deque[Any] = deque(
        [log(fecundity * adults) + stock.balancing_mortality * step * (i + part) for part in (0, 0.5, 1)]
        for i in range(-steps, 0)
    )
    summed: Any = -math.log(SHARE_LEFT_BY_SHOCK) if shock else 0.0
    juveniles *= math.exp(-summed)
    base: Any = stock.juvenile_mortality

    def rates(adults: Any, juveniles: Any, summed: Any, then: Any) -> tuple[Any, Any, Any]:
        recruits, mortality = exp(then - summed), base + crowding * juveniles
        return (
            recruits - adult_mortality * adults,
            fecundity * adults - mortality * juveniles - recruits,
            mortality,
        )

    half, done = step / 2, 0
    while True:
        if yearly_mortality is not None:
            base = yearly_mortality[int((done + 0.5) * step) % len(yearly_mortality)]
        start, middle, end = hatched.popleft()
        a1, j1, m1 = rates(adults, juveniles, summed, start)
        a2, j2, m2 = rates(adults + half * a1, juveniles + half * j1, summed + half * m1, middle)
        a3, j3, m3 = rates(adults + half * a2, juveniles + half * j2, summed + half * m2, middle)
        a4, j4, m4 = rates(adults + step * a3, juveniles + step * j3, summed + step * m3, end)
        before = log(fecundity * adults) + summed
        midway = (
            log(fecundity * (adults + step * (5 * a1 + 4 * (a2 + a3) - a4) / 24))
            + summed
            + step * (5 * m1 + 4 * (m2 + m3) - m4) / 24
        )
        adults = adults + step * (a1 + 2 * (a2 + a3) + a4) / 6
        juveniles = juveniles + step * (j1 + 2 * (j2 + j3) + j4) / 6
        summed = summed + step * (m1 + 2 * (m2 + m3) + m4) / 6
        hatched.append((before, midway, log(fecundity * adults) + summed))
        done += 1
        yield adults, juveniles, exp(end - summed)


@dataclass(frozen=True)
class Path:
    """The stock through time. Arrays are (time,), or (time, replicate) when years differ."""

    year: Floats
    adults: Floats
    juveniles: Floats
    recruits: Floats
    steps_in_delay: int

    def stock_and_recruits(self) -> tuple[Floats, Floats]:
        """Adults, and the new adults a year that they give one juvenile period later."""
        return self.adults[: -self.steps_in_delay], self.recruits[self.steps_in_delay :]


def after_shock(stock: Stock, years: float, steps_a_year: int = 20) -> Path:
    """What follows the loss of three juveniles in four."""
    steps = steps_in_delay(stock, steps_a_year)
    return _follow(stock, years, steps, march(stock, steps))


def through_varied_years(
    stock: VariedStock, years: int, replicates: int, seed: int, shock: bool = False
) -> Path:
    """Quasi-cycles: v0 is drawn each year, lognormal about its value, with a log SD of `year_spread`.

    A stock that cycles by itself needs the `shock`, or it would take centuries to leave its equilibrium.
    """
    deviations = np.random.default_rng(seed).standard_normal((replicates, years + 1)).T
    steps = steps_in_delay(stock, 10)
    # The cap keeps the step stable. Such a year has already killed over 99.99% of juveniles.
    cap = max(1.5 * steps / stock.juvenile_years, stock.juvenile_mortality)
    mortality = np.minimum(stock.juvenile_mortality * np.exp(stock.year_spread * deviations), cap)
    every = max(1, int(steps / stock.juvenile_years / 10))
    return _follow(
        stock, years, steps / every, islice(march(stock, steps, mortality, shock), every - 1, None, every)
    )


def _follow(stock: Stock, years: float, steps: float, states: Iterator[tuple[Any, Any, Any]]) -> Path:
    step = stock.juvenile_years / steps
    count = math.ceil(years / step)
    adults, juveniles, recruits = np.moveaxis(np.array(list(islice(states, count))), 1, 0)
    return Path(step * np.arange(1, count + 1), adults, juveniles, recruits, round(steps))


def why_it_dies_out(stock: Stock) -> str:
    return (
        "The stock dies out. Even with no crowding, each adult leaves only "
        f"{stock.replacement:.2g} adults in its life, and it must leave more than one. "
        "It needs more fry, lower mortality or a shorter time as a juvenile."
    )
