"""Telling the angled fish of a survey from the electrofished."""

import pandas as pd
from pydantic import Field

from engine.errors import InputError
from engine.estimators.declaration import Options
from engine.estimators.grouping import find_column
from engine.estimators.sample import Sample

ANGLED = "_angled"
_ANGLING = r"angl|\brod\b|hook|\bfly\b|\blure|creel|ligne|canne|angel"
_ELECTROFISHING = r"electr|électr|elektr|shock|e-?fish|backpack|\bef\b"
_MOST_GEARS = 12


class GearOptions(Options):
    gear: str = Field(
        "", title="Column that names the gear", description="Blank finds the one that mentions angling."
    )
    angled: str = Field(
        "", title="Its word for angling", description="Blank takes angling, rod, hook and the like."
    )


def _words(column: pd.Series) -> pd.Series:
    return column.astype("string").str.strip().str.casefold().fillna("")


def _is_angling(words: pd.Series, options: GearOptions) -> pd.Series:
    return words == options.angled.strip().casefold() if options.angled else words.str.contains(_ANGLING)


def _gear_column(sample: Sample, options: GearOptions) -> str:
    if options.gear:
        return find_column(sample.rows, options.gear)
    few = (c for c in sample.rows if not pd.api.types.is_numeric_dtype(sample.rows[c]))
    labels = {str(c): _words(sample.rows[c].drop_duplicates()) for c in few}
    found = [
        c
        for c, words in labels.items()
        if 1 < len(words) <= _MOST_GEARS and _is_angling(words, options).any()
    ]
    if len(found) != 1:
        cause = (
            f"Any of {', '.join(found)} could name the gear."
            if found
            else "No column says which fish were angled."
        )
        raise InputError(
            cause, "Set the option gear to its column, or give the angled fish as a further table."
        )
    return found[0]


def mark_gears(sample: Sample, options: GearOptions) -> None:
    if "angled" in sample.tables:
        angled = sample.tables["angled"]
        if absent := [c for c in ("length_mm", *sample.by) if c not in angled or angled[c].isna().all()]:
            raise InputError(
                f"The angled fish have no {' or '.join(absent)}.", "Add it, or do not group by it."
            )
        parts = [sample.rows.assign(**{ANGLED: False}), angled.assign(**{ANGLED: True})]
        sample.rows = pd.concat(parts, ignore_index=True)
    else:
        column = _gear_column(sample, options)
        words = _words(sample.rows[column])
        by_rod, by_current = _is_angling(words, options), words.str.contains(_ELECTROFISHING)
        if not by_rod.any():
            raise InputError(
                f"No fish is marked as angled in {column}.", "Set the option angled to the word used."
            )
        other = ~(by_rod | by_current) if by_current.any() else words == ""
        sample.rows = sample.rows.assign(**{ANGLED: by_rod.to_numpy(dtype=bool)})
        sample.drop(other, f"{column} is neither angling nor electrofishing")
    sample.drop(~(sample.numbers("length_mm") > 0), "length is blank or zero")
