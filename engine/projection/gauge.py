"""Reads a year's tally as metrics by scope."""

from collections.abc import Iterable

import numpy as np

from engine.projection import tally as rows
from engine.projection.arrays import TINY, Array, Mask, aligned, mix, sum_of_products
from engine.projection.model import Model
from engine.projection.scopes import Scopes
from engine.projection.tally import Tally
from engine.study.metrics import METRIC_INDEX, METRICS, YEARLY_METRICS

_MADE_FROM = {
    "mean_length_mm": ["catch"],
    "cpue": ["catch", "effort"],
    "p_spr_below": ["spr"],
    "p_collapse": ["adults"],
}
_BY_ANGLER = {
    "catch": rows.ANGLER_CATCH,
    "harvest": rows.ANGLER_HARVEST,
    "trophy_catch": rows.ANGLER_TROPHIES,
}
_DIFFERENCES = ("release_deaths", "illegal_harvest")  # Rounding can leave a trace of these below 0.


class Gauge:
    """Works out the wanted metrics, and those they are made from, into an array that serves every year."""

    def __init__(self, model: Model, scopes: Scopes, wanted: Iterable[str] = METRICS) -> None:
        needed = {part for name in wanted for part in (name, *_MADE_FROM.get(name, ()))}
        self.names = [name for name in YEARLY_METRICS if name in needed]
        self.scopes, self._angling = scopes, model.angling
        # [metric, scope, replicate]
        self.values = aligned((len(self.names), len(scopes.all), model.replicates))
        self.values.fill(0)
        self.metric = dict(zip(self.names, self.values, strict=True))
        self.meaningless: Mask = ~scopes.defined[[METRIC_INDEX[name] for name in self.names]]
        self.has_a_catch: Mask = np.zeros(self.values.shape[1:], dtype=bool)  # Else the mean length is 0.
        of_fish = [rows.ABUNDANCE + METRIC_INDEX[name] for name in self.names]
        of_fish = [row for row in of_fish if row <= rows.LENGTHS_CAUGHT]
        self._of_fish = self.values[: len(of_fish)]
        every = len(of_fish) == rows.LENGTHS_CAUGHT
        self._rows = slice(rows.ABUNDANCE, None) if every else np.array(of_fish, dtype=int)
        self._zeros = np.zeros(self.has_a_catch.shape)  # NumPy compares two arrays faster than one with 0.
        self._differences = [self.metric[name] for name in _DIFFERENCES if name in needed]

    def read(self, tally: Tally) -> None:
        metric, scopes = self.metric, self.scopes
        scopes.add_up(tally.fish[self._rows], self._of_fish)
        for difference in self._differences:
            np.maximum(difference, self._zeros, out=difference)
        self._read_anglers(tally.anglers)
        if "mean_length_mm" in metric:
            np.greater(metric["catch"], 0, out=self.has_a_catch)
            metric["mean_length_mm"] /= metric["catch"] + TINY**5
        if "cpue" in metric:
            np.divide(metric["catch"], metric["effort"] + TINY**2, out=metric["cpue"])
        if "spr" in metric:
            metric["spr"][scopes.by_population] = tally.spr
            np.divide(tally.spr.sum(0), len(tally.spr), out=metric["spr"][0])

    def _read_anglers(self, anglers: Array) -> None:
        metric, scopes, angling = self.metric, self.scopes, self._angling
        several = len(angling.type_share) > 1
        if "effort" in metric:
            mix(scopes.angler_sums, anglers[rows.EFFORT].reshape(-1, anglers.shape[-1]), metric["effort"])
        if "satisfaction" in metric:
            satisfaction, felt = metric["satisfaction"], anglers[rows.SATISFACTION]
            satisfaction[scopes.by_area] = (felt * angling.type_share).sum(0) if several else felt[0]
            sum_of_products(angling.area_weight, satisfaction[scopes.by_area], out=satisfaction[0])
            if several:
                satisfaction[scopes.by_angler] = (felt * angling.area_weight).sum(1)
        for name, row in _BY_ANGLER.items() if several else ():
            if name in metric:
                metric[name][scopes.by_angler] = anglers[row].sum(1)

    def copy_to(self, out: Array) -> Array:
        """The values of the first replicates, with NaN for those that have no meaning."""
        followed = out.shape[-1]
        out[...] = self.values[..., :followed]
        out[self.meaningless] = np.nan
        if "mean_length_mm" in self.metric and not self.has_a_catch.all():
            out[self.names.index("mean_length_mm"), ~self.has_a_catch[:, :followed]] = np.nan
        return out
