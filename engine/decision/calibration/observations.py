"""Series of observations from a survey of counts or of catch and effort, or from rows of year and value."""

import numpy as np
import pandas as pd

from engine.decision.calibration.request import MOST_SERIES, SURVEY_KINDS, Reading, Series
from engine.errors import InputError
from engine.estimators.labels import as_names
from engine.estimators.sheets import Sheet
from engine.estimators.using import same_species
from engine.estimators.wording import first_few
from engine.study import Fishery, parse_part

_LABELS = ("population", "species", "area", "site", "series", "measure", "scale", "counted")


def is_plain(table: pd.DataFrame) -> bool:
    """Whether the table has the columns year and value, and so is read by its own headers."""
    return {"year", "value"} <= {str(name).strip().casefold() for name in table.columns}


def series_of(
    table: pd.DataFrame, kind: str | None, fishery: Fishery, usual: Reading
) -> tuple[list[Series], list[str]]:
    """The series, and what was done to get them. `usual` holds wherever the table does not say."""
    table, notes = table.rename(columns=lambda name: str(name).strip().casefold()), list[str]()
    table = table.loc[:, ~table.columns.duplicated()]
    rows = _plain_rows(table) if kind is None else _survey_rows(table, kind, notes)
    labels = [name for name in _LABELS if name in rows and rows[name].notna().any()]
    if blank := int(rows[["year", "value"]].isna().any(axis=1).sum()):
        notes.append(f"{blank:,} rows with no year or no value were left out.")
    found, rows = [], rows.dropna(subset=["year", "value"])
    for key, own in rows.groupby(labels, dropna=False, sort=False) if labels else [((), rows)]:
        said = {name: str(label) for name, label in zip(labels, key, strict=True) if pd.notna(label)}
        try:
            found.append(_series(own, said, fishery, usual, notes))
        except InputError as error:
            notes.append(f"Left out: {', '.join(said.values()) or 'the table'}. {error}")
    notes = list(dict.fromkeys(notes))
    if not found:
        raise InputError(f"The table gives no series that can be fitted. {' '.join(notes[:3])}")
    if len(found) > MOST_SERIES:
        raise InputError(f"The table holds {len(found):,} series.", f"Filter it to at most {MOST_SERIES}.")
    return found, notes


def _plain_rows(table: pd.DataFrame) -> pd.DataFrame:
    sheet = Sheet("table of observations", table)
    if absent := [name for name in ("year", "value") if name not in sheet.cells]:
        raise sheet.missing(absent[0], absent[0])
    rows = sheet.cells.assign(
        **{n: sheet.numbers(sheet.cells[n]) for n in ("year", "value", "cv", "se") if n in sheet.cells}
    )
    rows = rows.assign(**{name: as_names(rows[name]) for name in _LABELS if name in rows})
    if (rows["value"] < 0).any():
        raise InputError(
            f"The value of {rows['year'][rows['value'] < 0].iloc[0]:g} is negative.", "Correct it."
        )
    if "se" in rows:
        rows["cv"] = rows.get("cv", pd.Series(np.nan, rows.index)).fillna(
            rows["se"] / rows["value"].replace(0, np.nan)
        )
    return rows


def _survey_rows(table: pd.DataFrame, kind: str, notes: list[str]) -> pd.DataFrame:
    if kind not in SURVEY_KINDS:
        raise InputError(
            f"A survey of kind {kind} is no series over years.", "Use counts, or catch and effort."
        )
    rows = pd.DataFrame(
        {name: as_names(table[name]) for name in ("species", "site") if name in table}, index=table.index
    )
    rows["year"] = table["year"].astype(float)
    if kind == "catch_effort":
        notes.append("Each year's catch was divided by its effort.")
        return rows.assign(value=table["catch"] / table["effort"].replace(0, np.nan), measure="cpue")
    for per in ("effort", "area_m2", "reach_m"):
        if per in table and table[per].notna().any():
            notes.append(f"Each count was divided by its {per}, which makes it an index.")
            return rows.assign(value=table["count"] / table[per].replace(0, np.nan), scale="index")
    return rows.assign(value=table["count"])


def _series(
    rows: pd.DataFrame, said: dict[str, str], fishery: Fishery, usual: Reading, notes: list[str]
) -> Series:
    by_year = rows.groupby("year")
    if (by_year.size() > 1).any():
        notes.append("Where a series has several values in one year, their mean is taken.")
    site = said.get("series") or said.get("site")
    area = said.get("area") or (site if site in fishery.area_names else None)
    if area and area not in fishery.area_names:
        raise InputError(f"The fishery has no area {area}.", f"It has: {first_few(fishery.area_names)}.")
    cv = by_year["cv"].mean() if "cv" in rows else pd.Series([np.nan])
    if cv.isna().any() and cv.notna().any():
        notes.append("A year with no stated error takes the largest of its series.")
    fields = {
        "name": None if site == area else site,
        "population": _population(said.get("population") or said.get("species"), fishery),
        "area": area,
        "years": list(by_year.groups),
        "values": by_year["value"].mean().tolist(),
        "cv": cv.fillna(cv.max()).tolist() if cv.notna().any() else [],
    }
    stated = {name: said[name].casefold() for name in Reading.model_fields if name in said}
    return parse_part(Series, usual.model_dump() | stated | fields)


def _population(name: str | None, fishery: Fishery) -> str | None:
    """None stands for all populations together."""
    stocks = fishery.populations
    found = [each for each in stocks if name and each.name.casefold() == name.casefold()]
    found = found or [
        each for each in stocks if name in (None, "all") or same_species(str(name), each.species)
    ]
    if len(found) == 1:
        return found[0].name
    if len(found) == len(stocks):
        return None
    cause = (
        "It is the species of only some populations." if found else "No population has that name or species."
    )
    raise InputError(cause, f"The populations are: {first_few(fishery.population_names)}.")
