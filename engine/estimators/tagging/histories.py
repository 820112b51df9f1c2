"""Capture histories as arrays, and their reading from a tidy `histories` table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimators.grouping import find_column
from engine.estimators.labels import as_names, as_text, coded
from engine.estimators.sample import Sample
from engine.estimators.tagging.seasons import Season
from engine.estimators.wording import first_few

ONE_STOCK = ("all",)


@dataclass(frozen=True)
class Histories:
    """`seen[history, occasion]` is 0, or the area counted from 1. A history stands for `count` fish.

    `last` is the last occasion on which a history's tag could be heard; `removed` fish were not released
    after their last sighting. Nobody looked on an occasion that is not `sampled`.
    """

    seen: np.ndarray
    count: np.ndarray
    last: np.ndarray
    removed: np.ndarray
    stock: np.ndarray
    tags: tuple[str, ...]
    areas: tuple[str, ...]
    stocks: tuple[str, ...]
    occasions: tuple[str | int, ...]
    sampled: np.ndarray
    season: np.ndarray
    seasons: tuple[Season, ...] = ()
    interval_years: np.ndarray | None = None
    assignment: np.ndarray | None = None  # The probability that each fish belongs to its stock.

    def in_one_area(self) -> "Histories":
        return replace(self, seen=np.minimum(self.seen, 1), areas=("all",))

    def in_one_stock(self) -> "Histories":
        return replace(self, stock=np.zeros_like(self.stock), stocks=ONE_STOCK)

    def assigned_at(self, cutoff: float) -> "Histories":
        """Fish assigned to their stock with less than this probability join the outgroup."""
        if self.assignment is None:
            return self
        names = np.where(self.assignment >= cutoff, np.array(self.stocks)[self.stock], "outgroup")
        stock, stocks = coded(names)
        return replace(self, stock=stock, stocks=stocks)


def from_table(sample: Sample, stock_column: str, interval_years: Sequence[float]) -> Histories:
    """Histories from rows of tag, occasion and state. A missing row means unseen."""
    rows = sample.rows
    column = find_column(rows, stock_column) if stock_column else "group" if sample.has("group") else None
    stock_names = as_names(rows[column]).fillna("unknown") if column else pd.Series("all", rows.index)
    # MARK gives one history a frequency in each group, so a tag is a history only within its group.
    within = as_text(rows["group"]).fillna("") if sample.has("group") else pd.Series("", rows.index)
    tags = as_text(rows["tag"])
    history, _ = pd.MultiIndex.from_arrays([tags, within]).factorize()
    first_row = np.unique(history, return_index=True)[1]
    occasion, labels = _occasions(rows["occasion"])
    state = as_text(rows["state"]).replace(".", np.nan)
    found = (state.notna() & (state != "0")).to_numpy()
    if not found.any():
        raise InputError("No fish was seen on any occasion.", "Check which column holds the state.")
    area, areas = coded(state[found])

    seen = np.zeros((len(first_row), len(labels)), dtype=int)
    seen[history[found], occasion[found]] = area + 1
    if (clash := seen[history[found], occasion[found]] != area + 1).any():
        raise InputError(
            f"Tag {first_few(tags[found][clash])} has two states on one occasion.",
            "Keep one state for each tag and occasion, or upload the raw detections.",
        )
    unsampled = np.zeros(seen.shape, dtype=bool)
    unsampled[history[state.isna()], occasion[state.isna()]] = True
    count = sample.counts()[first_row]
    names = tags.to_numpy()[first_row]
    if (never := ~seen.any(axis=1) & (count != 0)).any():
        sample.warnings.append(
            f"Left out, as never seen or tagged on any occasion: {first_few(names[never])}."
        )
    keep = seen.any(axis=1) & (count != 0)
    if not keep.any():
        raise InputError("Every history has a count of zero.", "Check which column holds the count.")
    sampled, last = _effort(seen[keep], unsampled[keep], names[keep])
    stock, stocks = coded(stock_names.to_numpy()[first_row][keep])
    return Histories(
        seen=seen[keep],
        count=np.abs(count[keep]),
        last=last,
        removed=count[keep] < 0,
        stock=stock,
        tags=tuple(names[keep]),
        areas=areas,
        stocks=stocks,
        occasions=labels,
        sampled=sampled,
        season=np.zeros(len(labels), dtype=int),
        interval_years=_intervals(labels, interval_years),
    )


def _occasions(column: pd.Series) -> tuple[np.ndarray, tuple[str | int, ...]]:
    text = as_text(column)
    if text.str.fullmatch(r"[0-9]+").all():
        numbers = text.astype(int).to_numpy()
        labels = np.unique(numbers)
        if labels[-1] < 1000:  # Numbered occasions: one on which no fish has a row still took place.
            labels = np.arange(labels[0], labels[-1] + 1)
        return np.searchsorted(labels, numbers), tuple(labels.tolist())
    if text.str.contains(r"[0-9]").all() and text.str.replace(r"[0-9]+", "", regex=True).nunique() == 1:
        return coded(text)
    position, names = pd.factorize(text)
    return position, tuple(names)


def _effort(seen: np.ndarray, unsampled: np.ndarray, tags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A blank for every fish is an occasion without sampling; blanks that end a history censor it."""
    sampled = ~(unsampled.any(axis=0) & ~seen.any(axis=0))
    occasions = np.arange(seen.shape[1])
    last = np.where(~unsampled, occasions, 0).max(axis=1)
    inside = (occasions > (seen > 0).argmax(axis=1)[:, None]) & (occasions < last[:, None])
    if (gaps := (unsampled & inside & sampled).any(axis=1)).any():
        raise InputError(
            f"The history of tag {first_few(tags[gaps])} is blank on an occasion when other fish were seen.",
            "Write 0 if it was looked for and not seen. If it was not looked for, leave that fish out.",
        )
    return np.asarray(sampled), last


def _intervals(labels: tuple[str | int, ...], given: Sequence[float]) -> np.ndarray | None:
    needed = len(labels) - 1
    if len(given) in (1, needed) and given:
        return np.broadcast_to(np.array(given, dtype=float), needed).copy()
    if given:
        raise InputError(
            f"There are {needed} intervals between the occasions, and {len(given)} lengths were given.",
            "Give one length for all, or one for each.",
            "interval_years",
        )
    if all(re.fullmatch(r"[^0-9]*(19|20)[0-9]{2}", str(label)) for label in labels):
        gaps = np.diff([float(str(label)[-4:]) for label in labels])
        return gaps if (gaps > 0).all() else None
    dates = pd.to_datetime(pd.Series(labels, dtype=str), format="%Y-%m-%d", errors="coerce")
    return dates.diff().dt.days.to_numpy()[1:] / 365.25 if dates.notna().all() else None
