"""Columns that add up to one value: the user's "A+B", pounds beside ounces, and hours beside minutes."""

from itertools import pairwise

import numpy as np

from app.intake import headers, numbers, units
from app.intake.findings import Findings
from app.intake.multipliers import multiplier
from app.intake.table import Column, Table


def add_sum(table: Table, names: list[str], findings: Findings) -> str:
    """Adds the sum to the table, in the unit and multiple that its joined header reads as."""
    columns = [table.column(name) for name in names]
    header = "+".join(column.header for column in columns)
    parts = []
    for column in columns:
        values = _values(column, table, findings) * (multiplier(column.header) / multiplier(header))
        for like in ("g", "mm", "h"):
            own, common = headers.unit_of(column.header, like), headers.unit_of(header, like)
            if own and common and all(headers.unit_of(other.header, like) for other in columns):
                values = units.convert(values, own, common)
        parts.append(values)
        findings.doubt(
            table.rows[np.isnan(values) & column.filled], f'Text in "{column.header}" adds nothing to the sum'
        )
    total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    table.columns[header] = Column.of(header, ("" if np.isnan(value) else f"{value:.12e}" for value in total))
    return header


def _values(column: Column, table: Table, findings: Findings) -> np.ndarray:
    mark = numbers.decimal_mark(column, table, findings, counted=False)
    return column.map(lambda text: numbers.bare_value(text, mark), float)


def _weights_in(unit: str, table: Table) -> list[str]:
    return [
        header
        for header, column in table.columns.items()
        if headers.unit_of(header, "g") == unit
        and (units.is_unit(header) or headers.names(header, "weight", headers.LOOSE))
        and column.sample
    ]


def pounds_and_ounces(table: Table, weight: str | None, chosen: bool, findings: Findings) -> str | None:
    """The header of their sum, where the weight is split over two columns and not given twice."""
    pair = [*_weights_in("lb", table)[:1], *_weights_in("oz", table)[:1]]
    if len(pair) < 2 or weight not in (None, *pair):
        return None
    pounds, ounces = (_values(table.columns[header], table, findings) for header in pair)
    both = (pounds > 0) & (ounces > 0)
    if both.any() and np.isclose(16 * pounds, ounces, rtol=0.05, atol=0.9)[both].mean() > 0.8:
        return None if weight else pair[1]
    if not ((pounds[both] % 1 == 0) & (ounces[both] <= 16)).all():
        text = f'"{pair[0]}" and "{pair[1]}" may be parts of one weight, but not all are whole pounds '
        text += "with under 16 ounces."
        if chosen:
            findings.doubt(table.rows[both], f'{text} Only "{weight}" was read')
        else:
            findings.pose("map.weight_g", text, {option: option for option in ("+".join(pair), *pair)})
        return None
    findings.note(f'The weight is the pounds in "{pair[0]}" plus the ounces in "{pair[1]}".')
    return add_sum(table, pair, findings)


def hours_and_minutes(table: Table, time: str, findings: Findings) -> str | None:
    """The header of their sum, where the time fished is whole hours in one column and minutes in the next."""
    for pair in pairwise(table.columns):
        if time in pair and [headers.unit_of(header, "h") for header in pair] == ["h", "min"]:
            hours, minutes = (_values(table.columns[header], table, findings) for header in pair)
            if (minutes > 0).any() and not ((hours % 1 > 0) | (minutes >= 60)).any():
                findings.note(f'The time fished is the hours in "{pair[0]}" plus the minutes in "{pair[1]}".')
                findings.assumptions[:] = [one for one in findings.assumptions if one.key != "map.hours"]
                return add_sum(table, list(pair), findings)
    return None
