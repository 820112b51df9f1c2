"""Counts by site and year, as the methods of this package need them."""

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimators.ecology._density import with_sites
from engine.estimators.sample import Sample


def by_site_and_year(sample: Sample) -> pd.DataFrame:
    """Rows are sites and columns years; a year in which a site was not counted is NaN, never zero."""
    with_sites(sample)
    rows = sample.rows.assign(count=sample.numbers("count"), year=sample.numbers("year").astype(int))
    if (rows["count"] < 0).any():
        raise InputError(
            f"Row {sample.row_numbers()[rows['count'] < 0][0]} has a negative count.", "Correct it."
        )
    if repeats := int(rows.duplicated(["site", "year"]).sum()):
        sample.warnings.append(f"{repeats:,} rows repeat a site and year, and were added to the first.")
    counts = rows.groupby(["site", "year"], observed=True)["count"].sum().unstack()
    if counts.count().min() > 2 and (counts.nunique() == 1).all() and rows["count"].nunique() > 2:
        raise InputError(
            "Every site has the same count in each year, as if the river's total had been read as the count.",
            "Say which column holds each site's own count.",
        )
    return counts


def yearly_total(counts: pd.DataFrame, least_seen: float = 0.0) -> pd.Series:
    """The total over all sites, with each gap filled by the site's usual share of that year's fish.

    A year is left out unless its counted sites usually hold more than the share `least_seen` of the fish.
    """
    seen = counts.notna().to_numpy(float)
    numbers = np.nan_to_num(counts.to_numpy(float))
    size = np.ones(len(counts))
    for _ in range(500):
        level = numbers.sum(axis=0) / np.maximum(size @ seen, 1e-300)
        before, size = size, numbers.sum(axis=1) / np.maximum(seen @ level, 1e-300)
        if np.allclose(before, size, rtol=1e-12, atol=0):
            break
    known = size @ seen > least_seen * size.sum()
    return pd.Series(level * size.sum(), counts.columns)[known]


def spawners_by_year(sample: Sample, lag: int) -> pd.Series | None:
    """The parents of each year's fish: from the further table, `lag` years before, or a `spawners` column."""
    if (table := sample.tables.get("spawners")) is not None:
        species = sample.group.get("species")
        if species and "species" in table and table["species"].notna().any():
            table = table[table["species"] == species]
        parents = Sample(table.dropna(subset=["year", "count"]), "counts")
        if parents.rows.empty:
            raise InputError(
                "The table of spawners has no counts for this species.", "Check its species and years."
            )
        total = yearly_total(by_site_and_year(parents))
        return total.set_axis(total.index + lag)
    for column in sample.rows:
        if str(column).strip().casefold() == "spawners":
            given = pd.Series(sample.numbers(str(column))).groupby(sample.numbers("year").astype(int))
            if (given.nunique() > 1).any():
                raise InputError(
                    "The spawners column differs among rows of one year.",
                    "Give the whole river's count in each.",
                )
            return given.first().dropna()
    return None
