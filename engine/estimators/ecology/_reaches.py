"""Stream reaches: their habitat measures, and the species found in them."""

import re

import numpy as np
import pandas as pd
from pydantic import Field

from engine.errors import InputError
from engine.estimators.charts import Chart, Layer, Points
from engine.estimators.declaration import Options
from engine.estimators.grouping import find_column
from engine.estimators.sample import Sample

PRESENT, ELEVATION = "present_", "elevation_m"
_NOT_HABITAT = re.compile(
    r"(site|stream|watershed|x|y|year|date|species|reach_m|file_row|present|(present|stocked)_.*)$"
)
_UNITS = {"m": "m", "pct": "%", "c": "°C", "mm": "mm", "km": "km", "m2": "m²"}


class HabitatOptions(Options):
    measures: list[str] = Field(
        [],
        title="Habitat measures",
        description="Columns to use. Empty means every column of numbers that is nearly complete.",
    )


def in_words(column: str) -> str:
    """ "bank_height_m" reads "bank height (m)"."""
    stem, _, unit = column.rpartition("_")
    return (
        f"{stem.replace('_', ' ')} ({_UNITS[unit]})" if stem and unit in _UNITS else column.replace("_", " ")
    )


def species_of(column: str) -> str:
    return column.partition("_")[2].replace("_", " ").capitalize()


def by_species(sample: Sample, _: Options) -> None:
    """One row for each reach and species, with `present` as 1 or 0, grouped by species."""
    columns = [str(column) for column in sample.rows if str(column).startswith(PRESENT)]
    if not columns:
        raise InputError(
            "This survey does not say which species were found.",
            "Add a column of 1 and 0 for each, such as present_bull_trout.",
        )
    parts = [sample.rows.assign(species=species_of(c), present=np.sign(sample.numbers(c))) for c in columns]
    sample.rows = pd.concat(parts)
    sample.drop(~sample.rows["present"].isin([0, 1]), "a species' presence is blank")
    sample.by = tuple(dict.fromkeys([*sample.by, "species"]))


def habitat(sample: Sample, options: HabitatOptions) -> pd.DataFrame:
    """The measures, with the reaches that lack one set aside."""
    names = [find_column(sample.rows, name) for name in options.measures]
    if not names:
        numeric = [
            str(c)
            for c in sample.rows
            if not _NOT_HABITAT.match(str(c))
            and pd.api.types.is_numeric_dtype(sample.rows[c])
            and sample.has(str(c))
        ]
        names = [name for name in numeric if np.isfinite(sample.numbers(name)).mean() >= 0.8]
        if patchy := [in_words(name) for name in numeric if name not in names]:
            sample.warnings.append(f"Left out, as blank in over a fifth of reaches: {', '.join(patchy)}.")
    for name in names:
        sample.drop(~np.isfinite(sample.numbers(name)), f"{name} is blank or not a number")
    measures = pd.DataFrame({name: sample.numbers(name) for name in names})
    measures = measures.loc[:, measures.nunique() > 1]
    if measures.empty:
        raise InputError(
            "No habitat measure differs among the reaches.", "Add a column of numbers, such as elevation_m."
        )
    return measures


def reach_names(sample: Sample) -> np.ndarray:
    return sample.rows["site"].astype(str).to_numpy() if sample.has("site") else np.full(len(sample.rows), "")


def reach_charts(sample: Sample) -> list[Chart]:
    """Where the reaches lie, from their own coordinates and elevations. Filled points hold the species."""
    found, names = sample.numbers("present") > 0, reach_names(sample)
    x, y, elevation = (sample.numbers(column) for column in ("x", "y", ELEVATION))
    charts = []

    def points(name: str, chosen: np.ndarray, across: np.ndarray, up: np.ndarray) -> list[Layer]:
        return [
            Points(name=name, x=across[part], y=up[part], text=names[part], hollow=hollow)
            for part, hollow in ((chosen & found, False), (chosen & ~found, True))
            if part.any()
        ]

    note = "Filled points hold the species, and hollow ones do not."
    if sample.has("x") and sample.has("y"):
        bands = {"Elevation not known": np.isnan(elevation)}
        if sample.has(ELEVATION):
            low, high = np.nanquantile(elevation, [1 / 3, 2 / 3]).round(-1)
            bands |= {
                f"Below {low:,.0f} m": elevation < low,
                f"{low:,.0f} to {high:,.0f} m": (elevation >= low) & (elevation <= high),
                f"Above {high:,.0f} m": elevation > high,
            }
        layers = [layer for name, band in bands.items() for layer in points(name, band, x, y)]
        charts.append(
            Chart(
                title="Reaches by position and elevation",
                x="West to east",
                y="South to north",
                layers=layers,
                note=note,
            )
        )
    if sample.has(ELEVATION) and sample.has("watershed"):
        layers = points(
            "Reaches", np.isfinite(elevation), sample.rows["watershed"].astype(str).to_numpy(), elevation
        )
        charts.append(
            Chart(title="Reaches by watershed and elevation", y="Elevation (m)", layers=layers, note=note)
        )
    return charts
