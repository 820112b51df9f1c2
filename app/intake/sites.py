"""Joining a table with a row for each site, for reach lengths, areas and groupings."""

import pandas as pd

from app.intake.findings import Findings, listing
from app.intake.kinds import FILE_ROW
from engine.errors import InputError


def join_sites(table: pd.DataFrame, sites: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Adds the columns of `sites`, a tidy table of reaches. A value that the survey has is kept."""
    key = next((name for name in ("site", "location", "population") if name in table), None)
    if key is None or table[key].isna().all():
        raise InputError("The survey has no sites to join the site table to.", "Map a column to the site.")
    sites = sites.drop(columns=FILE_ROW).dropna(axis=1, how="all")
    if "site" not in sites:
        raise InputError("The site table has no column of sites.", 'Give it one called "site".')
    if not {"area_m2"} & set(sites) and {"reach_m", "width_m"} <= set(sites):
        sites["area_m2"] = sites["reach_m"] * sites["width_m"]
    sites = sites.dropna(subset="site").drop_duplicates()
    year = (
        next((name for name in sites.columns if name.casefold() == "year"), None) if "year" in table else None
    )
    theirs, ours = _keys(sites, "site", year), _keys(table, key, "year" if year else None)
    if theirs.duplicated().any():
        twice = listing(sites["site"][theirs.duplicated()].unique())
        raise InputError(
            f"The site table has different rows for {twice}.", "Keep one row a site, or one a site and year."
        )
    found = pd.Index(theirs).get_indexer(pd.Index(ours))
    if (found < 0).all():
        raise InputError(
            f"No site of the survey ({listing(table[key].dropna().unique(), 3)}) is in the site table "
            f"({listing(sites['site'], 3)}).",
            "Spell them alike, or map another column to the site.",
        )
    findings.doubt(
        table[FILE_ROW][found < 0],
        f"Not in the site table: {listing(table[key][found < 0].dropna().unique())}",
    )
    added = (
        sites.drop(columns=["site", *filter(None, [year])])
        .reset_index(drop=True)
        .reindex(found)
        .set_axis(table.index)
    )
    joined = table.drop(columns=FILE_ROW)
    for name in added:
        if name not in joined:
            joined[name] = added[name]
        elif joined[name].dtype == added[name].dtype:
            joined[name] = joined[name].fillna(added[name])
    findings.note(f"The site table gave {listing(added.columns, 8)}.")
    return joined.assign(**{FILE_ROW: table[FILE_ROW]})


def _keys(table: pd.DataFrame, site: str, year: str | None) -> pd.Series:
    names = table[site].fillna("").str.casefold()
    return names + "\n" + table[year].astype("str").fillna("") if year else names
