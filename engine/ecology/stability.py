"""Whether the delay model's equilibrium holds, and the cycle that replaces it when it does not."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from engine.ecology.arrays import Floats
from engine.ecology.delay import Stock, equilibrium, march, steps_in_delay

NODES = 16
MOST_STEPS = 400_000


@cache
def _chebyshev() -> tuple[Floats, Floats]:
    """Matrices that differentiate and integrate a history known at Chebyshev ages from 0 to 1 delay."""
    from numpy.polynomial import chebyshev

    nodes = np.cos(np.pi * np.arange(NODES + 1) / NODES)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, NODES))
    derivative = 2 * chebyshev.chebval(nodes, chebyshev.chebder(to_series)).T
    return derivative, chebyshev.chebval(1.0, chebyshev.chebint(to_series, lbnd=-1)) / 2


def leading_root(stock: Stock) -> complex:
    """The fastest-growing small disturbance: its growth a year (real) and radians a year (imaginary).

    The linearised model acts on the last tau years of adults and juveniles. Sampling that history at
    Chebyshev nodes turns it into a matrix, whose rightmost eigenvalues are those of the delay equation.
    """
    derivative, weights = _chebyshev()
    size, delay = NODES + 1, stock.juvenile_years
    mortality = stock.balancing_mortality
    crowded = mortality - stock.juvenile_mortality
    adults_a_juvenile = mortality / (stock.fecundity - stock.adult_mortality)

    unit = np.eye(2 * size)
    adults, parents, juveniles = unit[0], unit[NODES], unit[size]
    recruits = parents - crowded * delay * np.concatenate([np.zeros(size), weights])
    matrix = np.kron(np.eye(2), derivative / delay)
    matrix[0] = stock.adult_mortality * (recruits - adults)
    matrix[size] = (
        adults_a_juvenile * (stock.fecundity * adults - stock.adult_mortality * recruits)
        - (mortality + crowded) * juveniles
    )
    roots = np.linalg.eigvals(matrix)
    root = roots[np.argmax(roots.real)]
    return complex(root.real, abs(root.imag))


def cycles_by_itself(stock: Stock) -> bool:
    root = leading_root(stock)
    return root.real >= 0 and root.imag > 0


@dataclass(frozen=True)
class Cycle:
    """The long-run fate of a stock. One that dies out has no adults, and is not called stable."""

    equilibrium_adults: float
    stable: bool
    min_adults: float
    max_adults: float
    period_years: float | None
    settled: bool = True


def long_run(stock: Stock, steps_a_year: int = 20) -> Cycle:
    adults, _ = equilibrium(stock)
    if not stock.persists:
        return Cycle(0.0, False, 0.0, 0.0, None)
    if not cycles_by_itself(stock):
        return Cycle(adults, True, adults, adults, None)

    steps = steps_in_delay(stock, steps_a_year)
    step = stock.juvenile_years / steps
    states = march(stock, steps)
    window = math.ceil(12 * 2 * math.pi / leading_root(stock).imag / step)
    swing, settled = math.inf, False
    for _ in range(max(3, MOST_STEPS // window)):
        series = np.array([state[0] for state in islice(states, window)])
        times, peaks = _peaks(series, above=series.mean())
        lowest = -_peaks(-series, above=-series.mean())[1].max()
        last_swing, swing = swing, peaks.max() - lowest
        if settled := bool(abs(swing - last_swing) < 2e-5 * swing):
            break
    period = step * (times[-1] - times[0]) / (len(times) - 1)
    return Cycle(adults, False, float(lowest), float(peaks.max()), float(period), settled)


def _peaks(series: Floats, above: float) -> tuple[Floats, Floats]:
    """Place and height of the top of each whole excursion above a level, refined by a parabola."""
    high = series > above
    rises, falls = np.flatnonzero(~high[:-1] & high[1:]) + 1, np.flatnonzero(high[:-1] & ~high[1:]) + 1
    tops = np.array(
        [a + np.argmax(series[a:b]) for a, b in zip(rises, falls[falls > rises[0]], strict=False)]
    )
    before, top, after = series[tops - 1], series[tops], series[tops + 1]
    shift = (before - after) / (2 * (before - 2 * top + after))
    return tops + shift, top - (before - after) * shift / 4


def roots_of(stocks: list[Stock]) -> list[complex | None]:
    """One row of a stability map; None where the stock dies out."""
    return [leading_root(stock) if stock.persists else None for stock in stocks]
