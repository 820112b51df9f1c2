"""Visits: the runs through one site that belong to one estimate, and the water that they covered."""

import numpy as np
import pandas as pd

from engine.estimators.grouping import SIZE_CLASS
from engine.estimators.sample import Sample
from engine.estimators.wording import column_words, counted

BY_VISIT = ("site", "date", "species")
VISIT = "_visit"
_OF_THE_FISH = {"species", SIZE_CLASS, "sex", "age", "mature", "length_mm", "weight_g", "recaptured", "tag"}
_MEASURES = {
    "pass",
    "occasion",
    "catch",
    "effort",
    "escaped",
    "marked",
    "caught",
    "recaptured",
    "count",
    "file_row",
}


def _ids(sample: Sample, columns: list[str]) -> pd.Series:
    if not columns:
        return pd.Series(0, index=sample.rows.index)
    return sample.rows.groupby(columns, dropna=False, observed=True).ngroup()


def _place_columns(sample: Sample) -> list[str]:
    """Without a site, a column that the user groups by is taken to name one, unless it describes the fish."""
    if sample.has("site"):
        return ["site"]
    return [column for column in sample.by if column not in _OF_THE_FISH | _MEASURES | {"date", "year"}]


def number_runs(sample: Sample, column: str) -> None:
    """Number the runs where the survey does not: by date within a year, or else in the order of the rows."""
    if sample.has(column):
        numbers = sample.numbers(column)
        sample.rows = sample.rows.assign(**{column: numbers})
        if sample.kind == "fish":
            sample.drop(np.isnan(numbers) & (sample.counts() == 0), "no fish and no pass are recorded")
        sample.drop(sample.rows[column].isna(), f"{column} is blank")
        numbers = sample.numbers(column)
        sample.drop((numbers < 1) | (numbers % 1 != 0), f"{column} is not a whole number from 1 up")
        return
    place = _ids(sample, _place_columns(sample)).to_numpy()
    if sample.has("date") and sample.rows["date"].notna().all():
        days = pd.to_datetime(sample.rows["date"]).dt.normalize()
        order: pd.Series = days.groupby([place, days.dt.year.to_numpy()]).rank(method="dense")
        if order.max() > 1 or sample.kind == "fish":
            sample.rows = sample.rows.assign(**{column: order.to_numpy()})
            return
    series = _ids(sample, list(dict.fromkeys(c for c in (*sample.by, *BY_VISIT) if sample.has(c))))
    sample.rows = sample.rows.assign(
        **{column: series.groupby(series.to_numpy()).cumcount().to_numpy() + 1.0}
    )


def mark_visits(sample: Sample, column: str, longest_gap_days: int) -> None:
    """Give each row its visit. A day that carries on the numbering of the one before takes its date."""
    places = _place_columns(sample)
    if sample.has("date") and column not in sample.by:
        _join_days(sample, column, _ids(sample, places).to_numpy(), longest_gap_days)
    when = [name for name in ("date", "year") if sample.has(name)]
    sample.rows = sample.rows.assign(**{VISIT: _ids(sample, places + when).to_numpy()})


def _join_days(sample: Sample, column: str, place: np.ndarray, longest_gap_days: int) -> None:
    day = pd.to_datetime(sample.rows["date"]).dt.normalize().to_numpy()
    runs = pd.DataFrame({"place": place, "day": day, "run": sample.numbers(column)})
    days = runs.groupby(["place", "day"], as_index=False).agg(first=("run", "min"), last=("run", "max"))
    before = days.groupby("place").shift()
    continues = (days["first"] > before["last"]) & ((days["day"] - before["day"]).dt.days <= longest_gap_days)
    if continues.any():
        days["start"] = days["day"].mask(continues).ffill()
        start = runs.merge(days, on=["place", "day"], how="left")["start"]
        sample.rows = sample.rows.assign(date=start.to_numpy())
        if sample.has("year"):
            sample.rows = sample.rows.assign(
                year=start.dt.year.fillna(pd.Series(sample.numbers("year"))).array
            )


def drop_empty_records(sample: Sample) -> None:
    """Rows of no fish and no species only show that a run took place; once that is noted they can go."""
    if sample.kind == "fish" and sample.has("species"):
        sample.rows = sample.rows[sample.rows["species"].notna().to_numpy() | (sample.counts() > 0)]


def telling_columns(sample: Sample, within: str) -> str:
    """The columns that tell apart rows with the same `within`, as words for a message."""
    rows = sample.rows
    others = [c for c in rows.columns if c not in _MEASURES and not str(c).startswith("_")]
    differing = rows.groupby(within, observed=True)[others].nunique(dropna=False).max() > 1
    labels = [c for c in others if differing[c] and not pd.api.types.is_float_dtype(rows[c])]
    return " or ".join(map(str, labels[:4])) or "a column that tells them apart"


def water_covered(sample: Sample) -> dict[str, float]:
    """Reach length and wetted area summed over the group's visits, where every visit has one value."""
    visits, water = sample.rows[VISIT].to_numpy(), {}
    for column in ("reach_m", "area_m2"):
        sizes = sample.numbers(column)
        known = sizes > 0
        pairs = set(zip(visits[known], sizes[known], strict=True))
        if len(pairs) > len(set(visits[known])):
            sample.warnings.append(
                f"{column_words(column)} differs within one visit, so no density is given from it."
            )
        elif len(pairs) == len(set(visits)):
            water[column] = float(sum(size for _, size in pairs))
    if len(set(visits)) > 1:
        sample.warnings.append(f"The catches of {counted(len(set(visits)), 'visit')} were added together.")
    return water
