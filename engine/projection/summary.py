"""Each replicate's means and risks over the projected years, gathered as the years pass."""

import numpy as np

from engine.projection.arrays import Array
from engine.projection.gauge import Gauge
from engine.study import METRICS, Projection
from engine.study.metrics import METRIC_INDEX


class Summary:
    def __init__(self, gauge: Gauge, settings: Projection, unfished_adults: Array) -> None:
        self._gauge, self._settings, self._stocks = gauge, settings, gauge.scopes.by_population
        self._collapsed_below = settings.collapse_threshold * unfished_adults
        by_stock = (len(unfished_adults), gauge.values.shape[-1])
        self._sums = np.zeros_like(gauge.values)
        self._years_with_a_catch = np.zeros(gauge.has_a_catch.shape, dtype=np.int16)
        self._years_overfished = np.zeros(by_stock, dtype=np.int16)
        self._fewest_adults = np.full(by_stock, np.inf)

    def add_year(self) -> None:
        metric = self._gauge.metric
        self._sums += self._gauge.values
        if "mean_length_mm" in metric:
            self._years_with_a_catch += self._gauge.has_a_catch
        if "spr" in metric:
            self._years_overfished += metric["spr"][self._stocks] < self._settings.spr_threshold
        if "adults" in metric:
            np.minimum(self._fewest_adults, metric["adults"][self._stocks], out=self._fewest_adults)

    def values(self) -> Array:
        """[metric, scope, replicate]. What has no meaning, or was not wanted, is NaN."""
        gauge, years = self._gauge, self._settings.years
        summary = np.full((len(METRICS), *self._sums.shape[1:]), np.nan)
        for name, sums in zip(gauge.names, self._sums, strict=True):
            counted = self._years_with_a_catch if name == "mean_length_mm" else years
            with np.errstate(invalid="ignore"):  # No catch has no mean length.
                np.divide(sums, counted, out=summary[METRIC_INDEX[name]])
        for name, source, risk in (
            ("p_spr_below", "spr", self._years_overfished / years),
            ("p_collapse", "adults", self._fewest_adults < self._collapsed_below),
        ):
            if source in gauge.metric:
                summary[METRIC_INDEX[name], self._stocks], summary[METRIC_INDEX[name], 0] = risk, risk.mean(0)
        summary[~gauge.scopes.defined] = np.nan
        return summary
