"""The scale of a column of numbers: its multiple and its unit, as its header or a caption gives them."""

import re

import numpy as np

from app.intake import headers, multipliers, units
from app.intake.draft import Draft
from app.intake.kinds import Role
from app.intake.multipliers import MULTIPLES, multiplier
from app.intake.table import Column
from app.intake.vocabulary import tokens, words
from engine.errors import InputError

_NUMBERS_OF_FISH = ("count", "catch", "caught", "kept", "released", "marked", "recaptured", "vulnerable")
_OF_WATER = ("area_m2", "reach_m", "habitat_km")
_UNITS_OF = re.compile(r"[(\[](10+) ?(?:m|ft|yd)[2²]?[)\]]")  # "(100 m)"
_CLAUSE_END = re.compile(r"[;,.]\s|\s(?:and|&)\s")
_LONGEST_TRIP_H = 24
_STEEPEST_RATIO = 0.35


def multiple(draft: Draft, role: Role, column: Column, chosen: str | None) -> int:
    """What the column's numbers are to be multiplied by. `chosen` is the unit that the user gave."""
    stated = max(multiplier(column.header), multiplier(column.above))
    if role.name in _OF_WATER:
        stated = int(lots[1]) if (lots := _UNITS_OF.search(column.header)) else stated
        stated = 1 if chosen or headers.unit_of(column.header, "m2") == "100m2" else stated
    elif role.form != "amount":
        return 1
    elif chosen and not role.unit:
        if chosen not in MULTIPLES:
            raise InputError(
                f'"{chosen}" is not a unit of {role.name}.', f"Use one of: {', '.join(MULTIPLES)}."
            )
        return MULTIPLES[chosen]
    if stated > 1:
        draft.findings.note(f'"{column.header}" was multiplied by {stated:,}, as its header says.')
    elif not role.unit and role.name != "anglers" and column.sample:
        _ask_about_captions(draft, role, column)
    return stated


def _ask_about_captions(draft: Draft, role: Role, column: Column) -> None:
    """A caption seldom says which of the columns it means."""
    for caption in draft.table.captions:
        times = multipliers.in_caption(caption)
        if name := next((name for name, size in MULTIPLES.items() if size == times > 1), None):
            text = f'The file says "{caption[:120]}". That may or may not hold for "{column.header}".'
            options = {name: f"It is in {name}", "ones": "It is as written"}
            draft.findings.pose(f"unit.{role.name}", text, options)


def stated_unit(draft: Draft, role: Role, column: Column) -> str | None:
    """The unit in the header, or in a caption such as "Lengths in inches, weights in pounds"."""
    if unit := headers.unit_of(column.header, role.unit) or headers.unit_of(column.above, role.unit):
        return unit
    names = {*tokens(column.header), role.short_name} - words("filler")
    names |= {f"{name}s" for name in names}
    for clause in (part for caption in draft.table.captions for part in _CLAUSE_END.split(caption)):
        said = re.search(r"(?:\bin |\()([^\W\d]+)\)?\.?$", clause.strip())
        if said and names & set(tokens(clause)) and (unit := units.unit_named(said[1], role.unit)):
            draft.findings.note(f'"{column.header}" was read as {unit}, since the file says "{clause[:80]}".')
            return unit
    return None


def question_unit(draft: Draft, role: Role, column: Column, values: np.ndarray, unit: str | None) -> None:
    """Asks where the header or the values speak against the unit. The user has not chosen one."""
    known, key = values[np.isfinite(values)], f"unit.{role.name}"
    if not len(known):
        return
    if role.unit == "h" and unit is None and _is_in_days(column.header):
        text = (
            f'"{column.header}" is not in hours, and only you know how long a day is. Convert it in the file.'
        )
        draft.findings.pose(key, text, {"h": "It is in hours after all"})
    elif role.name == "hours" and unit is None and np.median(known) > _LONGEST_TRIP_H:
        text = f'"{column.header}" states no unit, and {np.median(known):g} is long for a trip in hours.'
        draft.findings.pose(key, text, {"min": "Minutes", "h": "Hours"})
    elif role.unit == "pct" and unit in (None, "pct") and 0 < known.max() < _STEEPEST_RATIO:
        # A spreadsheet that shows 2.5% stores 0.025.
        text = f'The largest value in "{column.header}" is {known.max():g}, a ratio or a percentage.'
        options = {"ratio": f"{100 * known.max():g}%", "pct": f"{known.max():g}%"}
        draft.findings.pose(key, text, options)


def doubt_meaning(draft: Draft, role: Role, column: Column) -> None:
    """A column that the methods take for fish or for hours, though its header says otherwise."""
    header, parts, what = column.header, set(tokens(column.header)), ""
    if role.name in _NUMBERS_OF_FISH and (headers.unit_of(header, "g") or parts & words("tonnes")):
        what = "a weight, but the methods take it for a number of fish"
    elif role.name in _NUMBERS_OF_FISH and parts & words("percent"):
        what = "a percentage, but the methods take it for a number of fish"
    elif (
        role.form == "amount"
        and headers.is_cumulative(header)
        and (draft.kind.name, role.name) != ("passes", "catch")
    ):
        what = "a running total, but the methods take each row by itself"
    elif role.name == "effort" and "vulnerable" in draft.sources:
        not_hours = _is_in_days(header) or headers.unit_of(header, "h") in ("min", "s")
        what = "not in hours, but catchability takes it for hours" if not_hours else ""
    if what:
        draft.doubt(column.filled, f'"{header}" is {what}')


def _is_in_days(header: str) -> bool:
    return not words("days_of_effort").isdisjoint(tokens(header)) and "per" not in tokens(header)
