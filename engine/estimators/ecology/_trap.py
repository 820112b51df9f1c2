"""Trap catches by year class and direction, with the outages filled."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options
from engine.estimators.ecology._run_timing import fill
from engine.estimators.result import DRAWS, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import counted

LONGEST_YEARS = 60
# A trap stands at the tributary's mouth, so fish going down are leaving it.
_DIRECTIONS = {"out": "out", "down": "out", "downstream": "out", "in": "in", "up": "in", "upstream": "in"}


def _date(text: str, field: str) -> pd.Timestamp:
    try:
        day = datetime.date.fromisoformat(text.strip())
    except ValueError:
        day = None
    if day is None or not 1800 <= day.year <= 2200:
        raise InputError(f"{text!r} is not a date.", "Write it as 2024-06-17.", field)
    return pd.Timestamp(day)


class TrapOptions(Options):
    start: str = Field(
        "", title="First day", description="Such as 2024-04-01. Empty means the first in the survey."
    )
    end: str = Field("", title="Last day", description="Empty means the last in the survey.")
    outages: list[str] = Field(
        [],
        title="Trap outages",
        description="Each as first/last day, such as 2024-06-17/2024-07-18. A row with a blank count is "
        "also a day "
        "out.",
    )

    def period(self) -> tuple[pd.Timestamp | None, pd.Timestamp | None]:
        first, last = (
            _date(text, field) if text else None for text, field in ((self.start, "start"), (self.end, "end"))
        )
        if first is not None and last is not None and last < first:
            raise InputError("The last day is before the first.", "Swap them.", "end")
        return first, last

    def days_out(self, days: pd.DatetimeIndex) -> np.ndarray:
        out = np.zeros(len(days), dtype=bool)
        for outage in self.outages:
            first, _, last = outage.partition("/")
            within = (days >= _date(first, "outages")) & (days <= _date(last or first, "outages"))
            if not within.any():
                raise InputError(
                    f"The outage {outage} holds no day of the trap's season.",
                    "Check its dates and their order, or set the first and last day.",
                    "outages",
                )
            out |= within
        return out


@dataclass(frozen=True)
class Run:
    """One year class in one direction. `counted` and `filled` are fish by day; draws are of the total."""

    year_class: int | None
    direction: str
    counted: pd.Series
    filled: pd.Series
    counted_g: float
    filled_g: float
    fish_draws: np.ndarray
    gram_draws: np.ndarray

    @property
    def grams(self) -> float:
        return self.counted_g + self.filled_g


def with_trap_days(rows: pd.DataFrame, whole: pd.DataFrame) -> pd.DataFrame:
    """Note on each row the trap's season and its days out, which hold for every species."""
    dates = pd.to_datetime(whole["date"]).dt.normalize()
    counts = pd.to_numeric(whole["count"], errors="coerce")
    out = tuple(set(dates[counts.isna()].dropna()) - set(dates[counts.notna()]))
    rows = rows.assign(trap_days=pd.Series([(dates.min(), dates.max(), out)] * len(rows)).to_numpy())
    return rows[rows["count"].notna() & rows["date"].notna()]


def _catches(sample: Sample) -> pd.DataFrame:
    if (sample.numbers("count") < 0).any():
        raise InputError(
            f"Row {sample.row_numbers()[sample.numbers('count') < 0][0]} has a negative count.", "Correct it."
        )
    sample.rows = sample.rows[sample.numbers("count") > 0]
    sample.rows = sample.rows.assign(
        direction=sample.rows["direction"].astype(str).str.strip().str.lower().map(_DIRECTIONS)
    )
    sample.drop(sample.rows["direction"].isna(), "direction is neither in (upstream) nor out (downstream)")
    count, weight = sample.numbers("count"), sample.numbers("weight_g")
    rows = pd.DataFrame({
        "date": pd.to_datetime(sample.rows["date"]).dt.normalize().to_numpy(),
        "direction": sample.rows["direction"].to_numpy(),
        "year_class": np.nan_to_num(sample.numbers("year_class"), nan=-1).astype(int),
        "count": count,
        "each_g": np.where(weight > 0, weight, np.nan),
    })  # fmt: skip
    if rows.empty:
        raise InputError("The trap caught none of these fish.")
    if rows["each_g"].isna().all():
        raise InputError("No trapped fish was weighed.", "Add a weight_g column.")
    if unweighed := int(rows["each_g"].isna().sum()):
        sample.warnings.append(
            f"{counted(unweighed, 'trap row')} had no weight, and took the mean of the year class, or "
            "failing that of all fish."
        )
        rows["each_g"] = (
            rows["each_g"]
            .fillna(rows.groupby("year_class")["each_g"].transform("mean"))
            .fillna(rows["each_g"].mean())
        )
    return rows


def runs(sample: Sample, options: TrapOptions) -> list[Run]:
    """Every run within the options' period. Catches outside the period still shape the filling."""
    if sample.rows.empty:
        raise InputError("The trap caught none of these fish.")
    opened, closed, blank_days = sample.rows["trap_days"].iloc[0]
    if closed - opened > pd.Timedelta(days=366 * LONGEST_YEARS):
        raise InputError(
            f"The trap's dates run from {opened.date()} to {closed.date()}.", "Check them for a typing slip."
        )
    rows = _catches(sample)
    margin = pd.Timedelta(days=366)  # An outage may lie before the first catch, or after the last.
    days = pd.date_range(opened - margin, closed + margin)
    out = options.days_out(days) | days.isin(blank_days)
    watched = (days >= opened) & (days <= closed) & ~out
    first, last = options.period()
    wanted = (days >= (first or days[0])) & (days <= (last or days[-1])) & (watched | out)
    if not wanted.any():
        raise InputError("The trap did not run in this period.", "Check the first and last day.")
    if (caught_anyway := rows["date"].isin(days[out])).any():
        sample.warnings.append(
            f"{counted(int(caught_anyway.sum()), 'trap row')} fell within an outage, and gave way to "
            "the filled numbers."
        )
        rows = rows[~caught_anyway]
    gaps = np.split(np.flatnonzero(out), np.flatnonzero(np.diff(np.flatnonzero(out)) > 1) + 1)

    found = []
    for _, run in rows.groupby(["year_class", "direction"]):
        year, direction = int(run["year_class"].iloc[0]), str(run["direction"].iloc[0])
        day = days.get_indexer(pd.DatetimeIndex(run["date"]))
        catch, grams = (np.bincount(day, w, len(days)) for w in (run["count"], run["count"] * run["each_g"]))
        filled, filled_g = np.zeros(len(days)), 0.0
        fish_draws, gram_draws = np.full(DRAWS, catch[wanted].sum()), np.full(DRAWS, grams[wanted].sum())
        for gap in (gap[wanted[gap]] for gap in gaps if wanted[gap].any()):
            missed = fill(catch, watched, gap, sample.rng)
            nearest = run.iloc[np.argsort(np.abs(day - gap.mean()), kind="stable")[:10]]
            each = float(np.average(nearest["each_g"], weights=nearest["count"]))
            filled[gap], filled_g = missed.daily, filled_g + each * missed.daily.sum()
            fish_draws, gram_draws = fish_draws + missed.draws, gram_draws + each * missed.draws
            if missed.peak_unseen:
                sample.warnings.append(
                    f"A run seems to have peaked while the trap was out, from {days[gap[0]].date()}. "
                    "Its height is a guess from the curve."
                )
        by_day = (pd.Series(numbers, days)[wanted] for numbers in (catch, filled))
        found.append(
            Run(
                None if year < 0 else year,
                direction,
                next(by_day),
                next(by_day),
                grams[wanted].sum(),
                filled_g,
                fish_draws,
                gram_draws,
            )
        )
    return found


def summed(parameter: str, best: float, draws: np.ndarray, **fields: object) -> Value:
    """A total with the interval of its filled part. What was all counted has no interval."""
    if np.ptp(draws) == 0:
        return Value.model_validate({"parameter": parameter, "value": best, **fields})
    value = Value.from_draws(parameter, draws, value=best, **fields)
    return value.model_copy(
        update={"lower": min(value.lower, value.value), "upper": max(value.upper, value.value)}
    )


def net_export(found: list[Run], parameter: str = "net_export_g", **fields: object) -> Value:
    signs = np.array([1 if run.direction == "out" else -1 for run in found])
    draws = signs @ np.array([run.gram_draws for run in found]).reshape(len(found), DRAWS)
    return summed(parameter, float(signs @ [run.grams for run in found]), draws, unit="g", **fields)
