"""Splitting a survey into groups, by its columns and by size class."""

import difflib
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimators.sample import Sample

SIZE_CLASS = "size_class"


def size_classes_of(lengths_mm: np.ndarray, breaks_mm: Sequence[float]) -> "pd.Categorical[str]":
    """The class of each length. A class includes its lower break, and a blank length has none."""
    breaks = sorted(set(breaks_mm))
    if not all(0 < limit < np.inf for limit in breaks):
        raise InputError("Size classes need lengths above zero.", "Give the breaks in mm, such as 70, 150.")
    between = [f"{low:g} to under {high:g} mm" for low, high in itertools.pairwise(breaks)]
    names = [f"under {breaks[0]:g} mm", *between, f"{breaks[-1]:g} mm and over"]
    codes = np.where(np.isnan(lengths_mm), -1, np.searchsorted(breaks, lengths_mm, side="right"))
    return pd.Categorical.from_codes(codes, pd.Index(names), ordered=True)


def find_column(rows: pd.DataFrame, name: str) -> str:
    """The column that a user means, whatever its capitals."""
    if name in rows:
        return name
    columns = {str(column).strip().casefold(): str(column) for column in rows.columns}
    if name.strip().casefold() in columns:
        return columns[name.strip().casefold()]
    if name == SIZE_CLASS:
        raise InputError("No size classes were given.", "Give their breaks in mm, such as 70, 150.")
    near = difflib.get_close_matches(name.casefold(), columns, n=1)
    mend = f"Did you mean {columns[near[0]]}?" if near else f"Its columns are: {', '.join(columns.values())}."
    raise InputError(f"The survey has no column called {name!r}.", mend)


def default_grouping(sample: Sample, wanted: Sequence[str]) -> list[str]:
    """Those of the wanted columns that the survey fills. The year stands in where dates are missing."""
    columns = []
    for column in wanted:
        if sample.has(column):
            columns.append(column)
        if column == "date" and sample.has("year"):
            undated = sample.rows["date"].isna() if "date" in sample.rows else True
            if (sample.rows["year"].notna() & undated).any():
                columns.append("year")
    return list(dict.fromkeys(columns))


def split(rows: pd.DataFrame, by: Sequence[str]) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Each group's labels and rows, in order. Rows with a blank label form a group of their own."""
    if not by:
        yield {}, rows
        return
    for labels, part in rows.groupby(list(by), dropna=False, observed=True, sort=True):
        yield dict(zip(by, labels, strict=True)), part
