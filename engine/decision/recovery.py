"""How many years a regulation takes to bring a population back to a level."""

from dataclasses import dataclass

import numpy as np

from engine.decision.results import Results
from engine.projection.arrays import Array
from engine.study import EXPECTED


@dataclass(frozen=True)
class Recovery:
    """The first year from which a metric stays at or above a level. 0 is already; None is not in this run."""

    years: int | None  # In the median future.
    soonest: int | None  # In a good future and in a poor one: the 90% and 10% quantiles of each year.
    latest: int | None


def years_to_recovery(
    results: Results,
    regulation: str,
    population: str,
    level: float,
    metric: str = "spr",
    hypothesis: str = EXPECTED,
) -> Recovery:
    series = results.series(metric, regulation, hypothesis, population=population)

    def first_year(values: Array) -> int | None:
        below = np.flatnonzero(~(values >= level))
        year = int(below[-1]) + 1 if len(below) else 0
        return year if year < len(values) else None

    return Recovery(first_year(series.q50), first_year(series.q90), first_year(series.q10))
