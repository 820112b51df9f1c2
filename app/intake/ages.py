"""Ages in years, from the ways in which they are written."""

import math
import re

import numpy as np

from app.intake.draft import Draft
from app.intake.findings import listing
from app.intake.table import Column
from app.intake.vocabulary import meaning, tokens

_IN_A_YEAR = {"months": 12, "weeks": 365.25 / 7, "days": 365.25}
_RIVER_AND_SEA = re.compile(r"([0-6])\.([0-5])\+?")


def read_ages(draft: Draft, column: Column, ages: np.ndarray) -> np.ndarray:
    unit = next(filter(None, (meaning("age_units", word) for word in tokens(column.header))), None)
    if unit:
        ages = np.where(np.isin(ages, (999, 9999)), -1, ages / _IN_A_YEAR[unit])
        draft.findings.note(f'"{column.header}" is in {unit}, and was turned into years.')
    elif _is_river_and_sea(draft, column):
        ages = np.floor(ages) + np.round(10 * (ages % 1)) + 1
    impossible = (ages < 0) | np.isin(ages, (99, 999, 9999)) | (ages > 200)
    draft.doubt(impossible, f"Ages of {listing(column.distinct(impossible))} were read as missing")
    ages = np.where(impossible, math.nan, ages)
    return _without_plus_group(draft, column, ages)


def _is_river_and_sea(draft: Draft, column: Column) -> bool:
    """A salmon of age 1.3 spent one winter in the river and three at sea."""
    if column.share(lambda text: _RIVER_AND_SEA.fullmatch(text) or text in tuple("0123456")) < 0.95:
        return False
    at_sea = {age[2] for text in column.sample if (age := _RIVER_AND_SEA.fullmatch(text))}
    if len(at_sea) < 2 or at_sea <= {"0", "5"}:
        return False
    example = next(text for text in column.sample if _RIVER_AND_SEA.fullmatch(text))
    text = f'Ages such as {example} in "{column.header}" could be years, or winters in the river and at sea.'
    options = {"years": "Years, with a decimal", "river-sea": "River and sea: the age is their sum plus 1"}
    return draft.findings.ask("ages", text, options) == "river-sea"


def _without_plus_group(draft: Draft, column: Column, ages: np.ndarray) -> np.ndarray:
    """4+ is a fish in its fifth summer, unless only the oldest age has a plus: then it is 4 or more."""
    plus = column.map(lambda text: text.endswith("+"), bool) & (ages > 0)
    if not plus.any() or len(np.unique(ages[ages > 0])) < 3 or (plus != (ages == np.nanmax(ages))).any():
        return ages
    draft.shown_too.add(column.header)
    draft.doubt(plus, f"{listing(column.distinct(plus))} holds all older fish too, so its age was left empty")
    return np.where(plus, math.nan, ages)
