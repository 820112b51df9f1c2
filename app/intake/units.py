"""Units: how they are written, and how they convert."""

import re
from functools import cache

import numpy as np

from app.intake.vocabulary import entries, load, squash, tokens
from engine.errors import InputError


@cache
def spellings(dimension: str) -> dict[str, str]:
    table = load("units")[dimension]
    return {squash(name): unit for unit, facts in table.items() for name in entries(facts["names"])}


def dimension_of(unit: str) -> str:
    return next(dimension for dimension, table in load("units").items() if unit in table)


def alternatives(unit: str) -> list[str]:
    return list(load("units")[dimension_of(unit)])


def is_unit(text: str) -> bool:
    return any(squash(text) in spellings(dimension) for dimension in load("units"))


def unit_named(text: str, like: str) -> str | None:
    """The unit that this text spells, among those that convert to `like`."""
    marks = {'"': "in", "″": "in", "'": "ft", "‰": "permille"}
    return spellings(dimension_of(like)).get(squash(marks.get(text, text)))


def chosen_unit(text: str, like: str) -> str:
    if (unit := unit_named(text, like)) is None:
        raise InputError(
            f'"{text}" is not a unit of {dimension_of(like)}.',
            f"Use one of: {', '.join(alternatives(like))}.",
        )
    return unit


def unit_in_header(header: str, dimension: str) -> str | None:
    """The unit in brackets, or else among the header's words, the last first."""
    known = spellings(dimension)
    if "‰" in header and dimension == "slope":
        return "permille"
    for inside in re.findall(r"[(\[]([^()\[\]]*)[)\]]", header):
        if squash(inside) in known:
            return known[squash(inside)]
    parts = tokens(header)
    for end in range(len(parts), 0, -1):
        for start in range(max(0, end - 3), end):
            spelling = "".join(parts[start:end])
            # "in" and single letters are ordinary words anywhere but at the end.
            if spelling in known and (end == len(parts) or (len(spelling) > 1 and spelling != "in")):
                return known[spelling]
    return None


def convert(values: np.ndarray, unit: str, to: str) -> np.ndarray:
    if unit == to:
        return values
    table = load("units")[dimension_of(to)]
    # Rounding keeps 0.58 m from becoming 579.9999999999999 mm, which would fall in the wrong length class.
    return np.round((values - table[unit].get("zero", 0)) * table[unit]["size"] / table[to]["size"], 8)
