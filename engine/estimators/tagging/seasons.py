"""The user's seasons, and the occasions into which they cut a study's years."""

import calendar
import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.errors import InputError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_STARTS = (
    r"(?P<month>\d{1,2})-(?P<day>\d{1,2})",
    r"(?P<day>\d{1,2}) (?P<month>[a-z]{3})[a-z]*",
    r"(?P<month>[a-z]{3})[a-z]* (?P<day>\d{1,2})",
)
_STEPS = {"weeks": "W-SUN", "months": "M", "quarters": "Q", "years": "Y"}


@dataclass(frozen=True)
class Season:
    """It runs from its first day until the next season begins."""

    name: str
    month: int
    day: int

    def __str__(self) -> str:
        return f"{self.name} from {self.day} {calendar.month_name[self.month]}"


@dataclass(frozen=True)
class Occasions:
    """Occasion i runs from `edges[i]` up to `edges[i + 1]`."""

    edges: pd.DatetimeIndex
    labels: tuple[str, ...]
    season: np.ndarray

    def of(self, times: pd.Series) -> np.ndarray:
        """Each time's occasion: -1 before the first, and the number of occasions after the last."""
        edges = self.edges.to_numpy("datetime64[s]")
        return np.searchsorted(edges, times.to_numpy("datetime64[s]"), side="right") - 1

    def __getitem__(self, part: slice) -> "Occasions":
        start, stop, _ = part.indices(len(self.labels))
        return Occasions(self.edges[start : stop + 1], self.labels[part], self.season[part])

    @property
    def interval_years(self) -> np.ndarray:
        """From the middle of each occasion to the middle of the next."""
        days = np.diff(self.edges.to_numpy("datetime64[D]")).astype(float)
        return (days[:-1] + days[1:]) / 2 / 365.25


def read_seasons(entries: Sequence[str]) -> tuple[Season, ...]:
    """Seasons in calendar order, from entries such as "migrating: 15 April" or "wintering: 11-01"."""
    seasons = sorted(map(_season, entries), key=lambda season: (season.month, season.day))
    if len({s.name for s in seasons}) < len(seasons) or len({(s.month, s.day) for s in seasons}) < len(
        seasons
    ):
        raise InputError("Two seasons have the same name or first day.", "Give each its own.", "seasons")
    return tuple(seasons)


def _season(entry: str) -> Season:
    for start in _STARTS:
        if match := re.fullmatch(rf"(?P<name>[^:=]+?)[:= ]+(?:from )?{start}", entry.strip(), re.IGNORECASE):
            try:
                month = match["month"].lower()
                number = int(month) if month.isdigit() else _MONTHS.index(month) + 1
                first_day = datetime.date(2001, number, int(match["day"]))
            except ValueError:
                continue
            return Season(match["name"], first_day.month, first_day.day)
    raise InputError(
        f"{entry!r} is not a season.",
        "Give each season's name and first day, such as migrating: 15 April, wintering: 1 November.",
        "seasons",
    )


def season_of(seasons: Sequence[Season], days: pd.DatetimeIndex) -> np.ndarray:
    if not seasons:
        return np.zeros(len(days), dtype=int)
    starts = [season.month * 100 + season.day for season in seasons]
    return (np.searchsorted(starts, days.month * 100 + days.day, side="right") - 1) % len(seasons)


def occasions_around(
    first: pd.Timestamp, last: pd.Timestamp, step: str, seasons: Sequence[Season]
) -> Occasions:
    """Occasions from the one before that which holds `first` to that which holds `last`."""
    if step == "seasons":
        years = range(first.year - 2, last.year + 2)
        edges = pd.DatetimeIndex([pd.Timestamp(year, s.month, s.day) for year in years for s in seasons])
        labels = [f"{season.name} {year}" for year in years for season in seasons]
    else:
        periods = pd.period_range(first.to_period(_STEPS[step]) - 1, last.to_period(_STEPS[step]) + 1)
        edges = periods.start_time
        labels = [str(period).partition("/")[0] for period in periods]
    middles = edges[:-1] + (edges[1:] - edges[:-1]) / 2
    every = Occasions(edges, tuple(labels[:-1]), season_of(seasons, middles))
    start, stop = every.of(pd.Series([first, last]))
    return every[start - 1 : stop + 1]
