"""The yearly metrics of every replicate of a block."""

from dataclasses import dataclass

import numpy as np

from engine.projection import tally as rows
from engine.projection.arrays import TINY, Array
from engine.projection.model import Model
from engine.projection.scopes import Scopes
from engine.projection.tally import Tally
from engine.study import METRICS, Projection
from engine.study.metrics import METRIC_INDEX as AT
from engine.study.metrics import YEARLY_METRICS

CAUSES_OF_DEATH = {
    "harvest": "Legally kept",
    "release": "Died after release",
    "illegal": "Kept against the rules",
    "mistaken": "Kept by mistake",
    "removed": "Removed by the agency",
    "natural": "Natural causes",
}


@dataclass(frozen=True)
class Trajectory:
    """Metrics follow METRICS and scopes follow `Scopes`. A value that has no meaning is NaN."""

    series: Array  # [year from 0, yearly metric, scope, replicate]
    summary: Array  # [metric, scope, replicate]: the mean of years 1 onward, and the risks.
    deaths: Array  # [cause, scope, replicate], in a mean year.
    lengths: Array  # [caught or kept, population, length bin, replicate], in the last year.
    density: Array  # [population, replicate]: the highest effective density met.


class Recorder:
    """Turns each year's tally into metrics by scope."""

    def __init__(self, model: Model, scopes: Scopes, years: int) -> None:
        self._model, self._scopes = model, scopes
        self.tally = Tally.empty(model)
        self._series = np.empty((years, len(YEARLY_METRICS), len(scopes.all), model.replicates))
        self._anglers = np.empty((years, *self.tally.anglers.shape))
        self._cells = self.tally.fish.reshape(len(self.tally.fish), -1, model.replicates)

    def record(self, position: int) -> None:
        year = self._series[position]
        np.matmul(self._scopes.fish_sums, self._cells, out=year[: len(self._cells)])
        year[AT["spr"], self._scopes.by_population] = self.tally.spr
        self._anglers[position] = self.tally.anglers

    def series(self, skip: int = 0) -> Array:
        """Works out the metrics that are ratios or means, for all years at once.

        The first `skip` stay unset.
        """
        series, anglers = self._series[skip:], self._anglers[skip:]
        scopes, angling = self._scopes, self._model.angling
        flat = (len(series), -1, series.shape[-1])
        np.matmul(scopes.angler_sums, anglers[:, rows.EFFORT].reshape(flat), out=series[:, AT["effort"]])

        satisfaction, felt = series[:, AT["satisfaction"]], anglers[:, rows.SATISFACTION]
        satisfaction[:, scopes.by_area] = (felt * angling.type_share).sum(1)
        satisfaction[:, 0] = (satisfaction[:, scopes.by_area] * angling.area_weight).sum(1)
        if len(angling.type_share) > 1:
            satisfaction[:, scopes.by_angler] = (felt * angling.area_weight).sum(2)
            for metric, row in (
                ("catch", rows.ANGLER_CATCH),
                ("harvest", rows.ANGLER_HARVEST),
                ("trophy_catch", rows.ANGLER_TROPHIES),
            ):
                series[:, AT[metric], scopes.by_angler] = anglers[:, row].sum(2)

        differences = series[:, AT["release_deaths"] : AT["illegal_harvest"] + 1]
        np.maximum(differences, 0, out=differences)  # Rounding can leave a trace below 0.
        catch, length = series[:, AT["catch"]], series[:, AT["mean_length_mm"]]
        np.divide(catch, np.maximum(series[:, AT["effort"]], TINY**2), out=series[:, AT["cpue"]])
        with np.errstate(invalid="ignore"):  # No catch has no mean length.
            length /= catch
        series[:, AT["spr"], 0] = series[:, AT["spr"], scopes.by_population].mean(1)
        series[:, ~scopes.defined[: len(YEARLY_METRICS)]] = np.nan
        return self._series

    def trajectory(self, year_zero: Array, settings: Projection) -> Trajectory:
        series, scopes, unfished = self.series(skip=1), self._scopes, self._model.unfished
        series[0] = year_zero
        future, stocks = series[1:], scopes.by_population
        summary = np.full((len(METRICS), *series.shape[2:]), np.nan)
        summary[: len(YEARLY_METRICS)] = future.mean(0)
        if np.isnan(summary[AT["mean_length_mm"], : scopes.by_area.stop]).any() or scopes.full_cross:
            summary[AT["mean_length_mm"]] = mean_of_known(future[:, AT["mean_length_mm"]], axis=0)
        overfished = future[:, AT["spr"], stocks] < settings.spr_threshold
        collapsed = future[:, AT["adults"], stocks].min(0) < settings.collapse_threshold * unfished.adults
        for metric, risk in (("p_spr_below", overfished.mean(0)), ("p_collapse", collapsed)):
            summary[AT[metric], stocks], summary[AT[metric], 0] = risk, risk.mean(0)

        mistaken, removed, natural = (
            scopes.fish_sums @ self.tally.deaths.reshape(3, -1, series.shape[-1]) / len(future)
        )
        knowing = np.maximum(summary[AT["illegal_harvest"]] - mistaken, 0)
        deaths = np.stack(
            [summary[AT["harvest"]], summary[AT["release_deaths"]], knowing, mistaken, removed, natural]
        )
        deaths[:, scopes.by_angler] = np.nan
        return Trajectory(series, summary, deaths, self.tally.lengths, self.tally.density)


def mean_of_known(values: Array, axis: int) -> Array:
    """The mean of the values that are not NaN; NaN if there are none."""
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.where(known, values, 0).sum(axis) / known.sum(axis)
