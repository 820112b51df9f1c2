"""What a projection of one regulation gives, year by year."""

from dataclasses import dataclass

import numpy as np

from engine.projection.arrays import Array
from engine.projection.gauge import Gauge
from engine.projection.scopes import Scopes
from engine.study.metrics import METRIC_INDEX as AT

CAUSES_OF_DEATH = {
    "harvest": "Legally kept",
    "release": "Died after release",
    "illegal": "Kept against the rules",
    "mistaken": "Kept by mistake",
    "removed": "Removed by the agency",
    "natural": "Natural causes",
}
_LENGTH = AT["mean_length_mm"]


@dataclass(frozen=True)
class Trajectory:
    """Metrics follow METRICS and scopes follow `Scopes`. A value that has no meaning is NaN."""

    series: Array  # [year from 0, yearly metric, scope, followed replicate]
    series_sum: Array  # [year from 0, yearly metric, scope], over all replicates that have a value.
    with_a_catch: Array  # [year from 0, scope]: how many replicates have a mean length.
    summary: Array  # [metric, scope, replicate]: the mean of years 1 onward, and the risks.
    deaths: Array  # [cause, scope, replicate], in a mean year.
    lengths: Array  # [caught or kept, population, length bin, followed replicate], in the last year.
    density: Array  # [population, replicate]: the highest effective density met.
    bag_check: Array  # As in `Tally`.


class Series:
    """The yearly values of the first replicates, and the sums of all."""

    def __init__(self, gauge: Gauge, year_zero: Array, out: Array) -> None:
        self._gauge, self._ones, self.values = gauge, np.ones(year_zero.shape[-1]), out
        self.sums = np.empty(self.values.shape[:-1])
        self.with_a_catch = np.empty((len(out), year_zero.shape[1]))
        self.values[0], self.sums[0] = year_zero[..., : out.shape[-1]], year_zero @ self._ones
        self.sums[0, _LENGTH] = np.nansum(year_zero[_LENGTH], -1)
        self.with_a_catch[0] = np.isfinite(year_zero[_LENGTH]).sum(-1)

    def add_year(self, year: int) -> None:
        gauge = self._gauge
        np.matmul(gauge.values, self._ones, out=self.sums[year])
        self.with_a_catch[year] = len(self._ones) if gauge.has_a_catch.all() else gauge.has_a_catch.sum(-1)
        if self.values.size:
            gauge.copy_to(self.values[year])

    def finish(self) -> tuple[Array, Array, Array]:
        self.sums[:, self._gauge.meaningless] = np.nan
        return self.values, self.sums, self.with_a_catch


def deaths_by_cause(summary: Array, unreported: Array, scopes: Scopes) -> Array:
    """In the order of CAUSES_OF_DEATH.

    `unreported` is a mean year of `Tally.deaths`, which no metric holds.
    """
    mistaken, removed, natural = scopes.add_up(unreported, np.zeros((len(unreported), *summary.shape[1:])))
    knowing = np.maximum(summary[AT["illegal_harvest"]] - mistaken, 0)
    deaths = np.stack(
        [summary[AT["harvest"]], summary[AT["release_deaths"]], knowing, mistaken, removed, natural]
    )
    deaths[:, scopes.by_angler] = np.nan
    return deaths
