"""Splitting a survey into groups, by its columns and by size class."""

from __future__ import annotations

import difflib
import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.errors import InputError
from engine.estimators.sample import Sample

if TYPE_CHECKING:
    import pandas as pd

SIZE_CLASS = "size_class"
_MEASURED = {"file_row", "length_mm", "weight_g", "eggs", "count", "catch", "caught", "kept", "effort", "tag"}
_MOST_CODES = 100


_BREAKS_MEND = "Give the breaks in mm, such as 70, 150."


def check_breaks(breaks_mm: Sequence[float]) -> list[float]:
    if not all(0 < limit < 1e5 for limit in breaks_mm):
        raise InputError("A size class begins at a length that no fish has.", _BREAKS_MEND)
    return sorted(set(breaks_mm))


def read_breaks(text: str) -> list[float]:
    try:
        breaks = [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"{text!r} is not a list of lengths.", _BREAKS_MEND) from None
    return check_breaks(breaks)


def size_classes_of(lengths_mm: np.ndarray, breaks_mm: Sequence[float]) -> pd.Categorical[str]:
    """The class of each length. A class includes its lower break, and a blank length has none."""
    import pandas as pd

    breaks = check_breaks(breaks_mm)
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
        raise InputError("No size classes were given.", _BREAKS_MEND)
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


def grouping_columns(rows: pd.DataFrame) -> list[str]:
    """The columns worth offering to group by: labels and small codes that repeat, not measurements."""
    offered = []
    for name, cells in rows.items():
        distinct = cells.nunique()
        if name not in _MEASURED and distinct > 1 and (cells.dtype.kind != "f" or distinct <= _MOST_CODES):
            offered.append(str(name))
    return offered


def split(rows: pd.DataFrame, by: Sequence[str]) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Each group's labels and rows, in order. Rows with a blank label form a group of their own."""
    if not by:
        yield {}, rows
        return
    for labels, part in rows.groupby(list(by), dropna=False, observed=True, sort=True):
        yield dict(zip(by, labels, strict=True)), part
