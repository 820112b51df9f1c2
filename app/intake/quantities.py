"""Columns of numbers: their spelling, what was typed beside them, and their units."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from app.intake import cells, numbers, scales, sizes, units
from app.intake.draft import Draft
from app.intake.durations import in_decimal_hours
from app.intake.findings import listing
from app.intake.kinds import Role
from app.intake.table import Column
from app.intake.vocabulary import spellings, tokens, words

FLAG = "flag"
_NO_DATA_CODES = (-99, -999, -9999, -99999, -99.9, -999.9, -99.99)
_NINES = (9999, 99999, 999999)


@dataclass
class Quantity:
    role: Role
    values: np.ndarray
    row_units: np.ndarray  # a row's own unit, or ""
    unit: str | None  # the column's, where the user or the file states it


def read_quantities(draft: Draft, roles: list[Role]) -> None:
    chosen = {draft.kind.role(name).name: unit for name, unit in draft.findings.choices.units.items()}
    read = {}
    for role in roles:
        with draft.findings.about(role.name):
            read[role.name] = _read(draft, role, chosen.get(role.name))
    length, weight = read.get("length_mm"), read.get("weight_g")
    if length is not None:
        stated = {name: read[name].unit for name in read if name in ("length_mm", "weight_g")}
        measured = {
            name: np.where(read[name].row_units == "", read[name].values, math.nan) for name in stated
        }
        settled = sizes.settle_units(draft, measured, stated, set(chosen))
        length.unit = settled["length_mm"]
        if weight is not None:
            weight.unit = settled["weight_g"]
    for name, quantity in read.items():
        draft.frame[name] = _in_tidy_unit(draft, quantity) if quantity.role.unit else quantity.values


def _read(draft: Draft, role: Role, chosen_unit: str | None) -> Quantity:
    column = draft.sources[role.name]
    times = scales.multiple(draft, role, column, chosen_unit)
    scales.doubt_meaning(draft, role, column)
    counted = role.form == "amount" and not role.unit and times == 1
    mark = numbers.decimal_mark(column, draft.table, draft.findings, counted=counted)
    in_classes = role.name == "length_mm" and column.share(numbers.midpoint) > 0.5
    if in_classes:
        draft.findings.note(f'"{column.header}" holds classes, and each was read as its middle.')
    typed = [_typed(text, role, mark, in_classes) for text in column.texts]
    if role.form == "amount" and not role.unit:
        typed = numbers.spelt_out(typed)
    elif role.unit == "h":
        typed = in_decimal_hours(typed, column.header, draft.findings)
    values = np.array([math.nan if cell is None else cell.value for cell in typed])[column.codes]
    own_units = [
        (role.unit and cell and cell.after and units.unit_named(cell.after, role.unit)) or ""
        for cell in typed
    ]
    marks = [
        "" if cell is None else cell.before + ("" if unit else cell.after)
        for cell, unit in zip(typed, own_units, strict=True)
    ]
    _report_text(draft, role, column, values, np.array(marks, object)[column.codes])
    _blank_impossible(draft, role, column, values)
    values = np.round(values * times, 6) if times > 1 else values
    row_units = np.array(own_units, object)[column.codes]
    if not role.unit:
        return Quantity(role, values, row_units, None)
    if (unit_column := _unit_column(draft, role, column)) is not None:
        row_units = np.where(row_units == "", unit_column, row_units)
    written = pd.unique(row_units[(row_units != "") & ~np.isnan(values)])
    unit = (
        units.chosen_unit(chosen_unit, role.unit) if chosen_unit else scales.stated_unit(draft, role, column)
    )
    mostly_written = len(written) and (row_units != "")[~np.isnan(values)].mean() > 0.5
    unit = unit or (written[0] if mostly_written else None)
    if not chosen_unit:
        scales.question_unit(draft, role, column, np.where(row_units == "", values, math.nan), unit)
    return Quantity(role, values, row_units, unit)


def _typed(text: str, role: Role, mark: str, in_classes: bool) -> numbers.Typed | None:
    if role.unit == "h" and (hours := cells.duration_hours(text)) is not None:
        return numbers.Typed(hours, after="h")
    return (numbers.midpoint(text) if in_classes else None) or numbers.parse(text, mark)


def _report_text(draft: Draft, role: Role, column: Column, values: np.ndarray, marks: np.ndarray) -> None:
    """A bound such as ">500" is no measurement, but a count with a footnote letter is still the count."""
    marked = marks != ""
    if marked.any():
        is_bound = np.array([any(sign in mark for sign in "<>≤≥") for mark in marks[marked]])
        values[np.flatnonzero(marked)[is_bound]] = math.nan
        marked &= ~np.isnan(values)
        draft.doubt(
            marked,
            f'In "{column.header}", the number was used and the mark beside it was not: '
            f"{listing(column.distinct(marked))}",
        )
        if role.name == draft.kind.amount:
            draft.frame[FLAG] = pd.Series(np.where(marked, marks, None), dtype="str")  # type: ignore[call-overload]
    unread = np.isnan(values) & column.filled
    if unread.any():
        unread &= ~column.map(lambda text: text.lower() in spellings("no_number"), bool)
        draft.doubt(
            unread,
            f'In "{column.header}", not read as a number and left empty: {listing(column.distinct(unread))}',
        )


def _blank_impossible(draft: Draft, role: Role, column: Column, values: np.ndarray) -> None:
    codes = np.isin(values, _NO_DATA_CODES) if role.name not in ("x", "y") else np.isin(values, (-999, -9999))
    if role.form == "measure":
        nines = np.isin(values, _NINES)
        codes |= (values < 0) | (nines & (role.name == "length_mm" or not (values[~nines] > 5000).any()))
        draft.doubt(values == 0, f'A zero in "{column.header}" was read as not measured')
        values[values == 0] = math.nan
    elif role.form == "amount" and (nines := np.isin(values, _NINES)).any():
        codes |= nines & (values > 20 * np.nanmax(values[~nines], initial=0)) & (~nines).any()
    draft.doubt(codes, f'In "{column.header}", read as missing: {listing(column.distinct(codes))}')
    values[codes] = math.nan
    negative = values < 0
    if role.form == "amount" and negative.any():
        rows = np.unique(draft.table.rows[negative])
        text = (
            f"{role.label} cannot be negative, but is {values[negative][0]:g} in "
            f"{listing(draft.row_names(rows), 5, quote=False)}. Correct the file, or go on "
            "without these values."
        )
        draft.findings.ask("negatives", text, {"set-aside": "Go on without them"})
        draft.doubt(negative, f'Negative values in "{column.header}" were left empty')
        values[negative] = math.nan


def _unit_column(draft: Draft, role: Role, column: Column) -> np.ndarray | None:
    """Each row's unit, where a column such as "Length unit" gives it."""
    names = list(draft.table.columns)
    for place, (header, other) in enumerate(draft.table.columns.items()):
        parts = set(tokens(header))
        belongs = parts & set(tokens(column.header)) or (place and names[place - 1] == column.header)
        if belongs and parts & words("unit") and other.share(lambda t: units.unit_named(t, role.unit)) > 0.9:
            return other.map(lambda text: units.unit_named(text, role.unit) or "")
    return None


def _in_tidy_unit(draft: Draft, quantity: Quantity) -> np.ndarray:
    role, unit = quantity.role, quantity.unit or quantity.role.unit
    if quantity.unit is None and role.unit != "h" and not np.isnan(quantity.values).all():
        text = f'"{draft.sources[role.name].header}" states no unit, and was read as {unit}.'
        draft.findings.assume(
            f"unit.{role.name}", text, {other: other for other in units.alternatives(unit)}, unit
        )
    draft.units[role.name] = unit
    values = units.convert(quantity.values, unit, role.unit).copy()
    for own in set(pd.unique(quantity.row_units)) - {""}:
        rows = quantity.row_units == own
        values[rows] = units.convert(quantity.values[rows], own, role.unit)
    return values
