"""Projects years 1 onward. Every regulation meets the same draws, and the same good and bad years."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache

import numpy as np

from engine.projection.abreast import rows_abreast
from engine.projection.arrays import Array, long_rows
from engine.projection.gauge import Gauge
from engine.projection.manager import Manager
from engine.projection.start import CELLS_A_BLOCK, Start
from engine.projection.summary import Summary
from engine.projection.tally import Tally
from engine.projection.trajectory import Series, Trajectory, deaths_by_cause
from engine.study import Regulation

_MOST_ABREAST = 32


def project(start: Start, regulation: Regulation, *, length_bins: Array | None = None) -> Trajectory:
    """One regulation, year by year.

    With `length_bins`, the edges in mm, it also gives the lengths in the last year's catch.
    """
    return project_into(np.empty(start.series_shape), start, regulation, length_bins)


def project_into(out: Array, start: Start, regulation: Regulation, length_bins: Array | None) -> Trajectory:
    """The same, with the series and lengths of only as many of the first replicates as `out` has room for."""
    years, followed = start.study.projection.years, out.shape[-1]
    gauge, tally = Gauge(start.model, start.scopes), Tally.empty(start.model, counts_deaths=True)
    series = Series(gauge, start.past[-1], out)
    if length_bins is not None and followed:
        tally.measure_lengths(length_bins, followed, years)
    means = _live_the_years(start, [regulation], tally, gauge, series)
    deaths = deaths_by_cause(means, tally.deaths / years, start.scopes)
    return Trajectory(*series.finish(), means, deaths, tally.lengths, tally.density, tally.bag_check)


def summaries(
    start: Start, regulations: Sequence[Regulation], metrics: Collection[str]
) -> Iterator[tuple[int, Array]]:
    """Each regulation's position, and its `Trajectory.summary` for these metrics at least, in any order."""
    width, start_abreast = start.model.replicates, cache(start.abreast)
    widest = min(max(CELLS_A_BLOCK // start.state.numbers.size, 1), _MOST_ABREAST)
    for row in rows_abreast(regulations, widest):
        wide, abreast = start_abreast(len(row)), [regulations[at] for at in row]
        tally, gauge = Tally.empty(wide.model), Gauge(wide.model, wide.scopes, metrics)
        values = _live_the_years(wide, abreast, tally, gauge)
        for place, at in enumerate(row):
            yield at, values[..., place * width : (place + 1) * width]


def _live_the_years(
    start: Start, abreast: list[Regulation], tally: Tally, gauge: Gauge, series: Series | None = None
) -> Array:
    """Returns `Trajectory.summary`."""
    model = start.model
    summary = Summary(gauge, start.study.projection, model.unfished.adults)
    state, surveys, manager = start.state.copy(), start.surveys.copy(), Manager(model, *abreast)
    with long_rows(model.replicates):
        for year, strength in enumerate(start.strengths, 1):
            manager.run_year(state, surveys, year, strength, tally)
            gauge.read(tally)
            summary.add_year()
            if series:
                series.add_year(year)
    return summary.values()
