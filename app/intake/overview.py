"""The one picture of a tidy table that best shows whether it was read as it was meant."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

_MOST_SERIES = 8
_MOST_POINTS = 1500


@dataclass(frozen=True)
class Plot:
    """Each of `series` is {"name", "x", "y"}."""

    title: str
    x: str
    y: str
    mark: Literal["bars", "lines", "points"]
    series: list[dict[str, Any]] = field(default_factory=list)


# For each kind, in order of preference: title, x, y (None counts rows), series, mark, and the axis titles.
_RECIPES: dict[str, list[tuple[str, str, str | None, str, Any, str, str]]] = {
    "fish": [
        ("Fish by length", "length_mm", "count", "species", "bars", "Length (mm)", "Fish"),
        ("Weight against length", "length_mm", "weight_g", "species", "points", "Length (mm)", "Weight (g)"),
        ("Fish by pass", "pass", "count", "species", "bars", "Pass", "Fish"),
        ("Fish by age", "age", "count", "species", "bars", "Age (years)", "Fish"),
        ("Fish by species", "species", "count", "", "bars", "Species", "Fish"),
    ],
    "passes": [("Catch by pass, all sites together", "pass", "catch", "species", "bars", "Pass", "Fish")],
    "marks": [("Recaptures", "caught", "recaptured", "species", "points", "Caught", "Recaptured")],
    "creel": [("Catch by effort", "angler_hours", "caught", "species", "points", "Angler hours", "Caught")],
    "angler_counts": [("Anglers counted", "date", "count", "site", "points", "Date", "Anglers")],
    "catch_effort": [("Catch against effort", "effort", "catch", "species", "points", "Effort", "Catch")],
    "counts": [
        ("Counts by year, all sites together", "year", "count", "species", "bars", "Year", "Count"),
        ("Counts by site", "site", "count", "species", "bars", "Site", "Count"),
    ],
    "stock_recruit": [("Recruitment", "stock", "recruits", "population", "points", "Stock", "Recruits")],
    "detections": [("Detections over time", "time", None, "location", "bars", "Date", "Detections")],
    "histories": [("Fish seen on each occasion", "occasion", "count", "state", "bars", "Occasion", "Fish")],
    "cohorts": [("Abundance by year class", "date", "abundance", "year_class", "lines", "Date", "Fish")],
    "trap": [("Migrants over time", "date", "count", "direction", "bars", "Date", "Fish")],
    "reaches": [
        ("Positions", "x", "y", "watershed", "points", "Easting or longitude", "Northing or latitude"),
        ("Elevation of each reach", "site", "elevation_m", "watershed", "points", "Site", "Elevation (m)"),
        ("Length of each reach", "site", "reach_m", "watershed", "points", "Site", "Length (m)"),
    ],
}  # fmt: skip


def overview(kind: str, table: pd.DataFrame) -> list[Plot]:
    """At most two plots; none where the table lacks what they need."""
    if kind == "histories" and "state" in table:
        table = table[table["state"].fillna("0") != "0"].assign(count=table["count"].abs())
    if kind == "creel" and table["species"].notna().any():
        table = table.assign(
            species=table["species"].mask(table["species"].isna() & (table["caught"] == 0), "No catch")
        )
    plots = []
    for title, x, y, by, mark, x_title, y_title in _RECIPES[kind]:
        if x in table and (y is None or y in table):
            names = _series_names(table[by]) if by in table else "All"
            rows = pd.DataFrame({"x": table[x], "y": table[y] if y else 1.0, "name": names}).dropna()
            if len(rows) and not (mark == "bars" and x == "year" and rows["x"].nunique() == 1):
                plots.append(Plot(title, x_title, y_title, mark, _series(rows, mark)))
    return plots[:2]


def _series_names(column: pd.Series) -> pd.Series:
    names = column.astype("str").fillna("Not stated" if column.notna().any() else "All")
    commonest = names.value_counts().index
    kept = commonest if len(commonest) <= _MOST_SERIES else commonest[: _MOST_SERIES - 1]
    return names.where(names.isin(kept), "Others")


def _series(rows: pd.DataFrame, mark: str) -> list[dict[str, Any]]:
    order = rows["name"].value_counts().index
    if mark == "points":
        # The extremes always show: they are what a person is looking for.
        extremes = [rows["y"].nlargest(20).index, rows["y"].nsmallest(20).index]
        spread = rows.index[:: len(rows) // _MOST_POINTS + 1]
        rows = rows.loc[np.unique(np.concatenate([spread, *extremes]))]
    else:
        rows = rows.assign(x=_binned(rows["x"])).groupby(["name", "x"], as_index=False)[["y"]].sum()
    if not pd.api.types.is_numeric_dtype(rows["x"]):
        rows = rows.assign(x=rows["x"].astype("str"))
    parts = {name: rows[rows["name"] == name] for name in order}
    return [{"name": name, "x": part["x"].tolist(), "y": part["y"].tolist()} for name, part in parts.items()]


def _binned(values: pd.Series) -> pd.Series:
    if pd.api.types.is_datetime64_dtype(values):
        days = (values.max() - values.min()).days
        return values.dt.to_period("D" if days < 200 else "W" if days < 1400 else "M").dt.start_time
    if not pd.api.types.is_numeric_dtype(values):
        return values.where(values.isin(values.value_counts().index[:60]), "Others")
    if values.nunique() <= 60 and (values.max() - values.min() <= 60 or values.dtype == "Int64"):
        return values
    rough = max(float(values.quantile(0.99) - values.min()) / 50, 1e-6)
    step = min(
        size for factor in (1, 2, 5, 10) if (size := factor * 10 ** np.floor(np.log10(rough))) >= rough
    )
    return (values // step + 0.5) * step
