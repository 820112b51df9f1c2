"""Wide layouts: a column for each pass, year, species, age or occasion."""

import re
from dataclasses import dataclass, replace

import numpy as np

from app.intake import headers, limits, numbers
from app.intake.cells import is_total, state
from app.intake.findings import Findings
from app.intake.spread_headers import MEASURE, STAGE, header_keys
from app.intake.table import Column, Table
from app.intake.vocabulary import meaning

AXES = ("pass", "year", "date", "age", "occasion", "direction", "species")
AMOUNT = "amount"


@dataclass
class Spread:
    """The columns of a wide layout, each with what its header says."""

    axis: str
    keys: dict[str, dict[str, str]]

    def holding(self, measure: str = AMOUNT) -> list[str]:
        return [header for header, keys in self.keys.items() if keys.get(MEASURE, AMOUNT) == measure]

    def along(self, axis: str) -> "Spread":
        """The same columns, with their number read as something else: a year as an occasion, say."""
        keys = {
            header: {axis if name == self.axis else name: value for name, value in keys.items()}
            for header, keys in self.keys.items()
        }
        return Spread(axis, keys)


def _holds_amounts(column: Column) -> bool:
    return (
        not column.sample
        or column.share(lambda text: numbers.is_number(text) or meaning("flag", text)) >= 0.6
    )


def find_spreads(table: Table) -> dict[str, Spread]:
    found: dict[str, dict[str, dict[str, str]]] = {}
    for header, column in table.columns.items():
        keys = header_keys(header)
        states = "species" not in keys and all(len(state(text)) == 1 for text in column.sample)
        if keys and (states or _holds_amounts(column)):
            found.setdefault(next(axis for axis in AXES if axis in keys), {})[header] = keys
    if "species" in found:
        found["species"] = _with_unknown_species(found["species"], table)
    for axis in {"pass", "year", "age", "occasion"} & set(found):
        found[axis] = dict(sorted(found[axis].items(), key=lambda item: _place(item[1], axis)))
    return {axis: Spread(axis, keys) for axis, keys in found.items() if _is_enough(axis, keys)}


def _place(keys: dict[str, str], axis: str) -> tuple[str, str, int]:
    return keys.get("species", ""), keys.get(STAGE, ""), int(keys[axis])


def _is_enough(axis: str, keys: dict[str, dict[str, str]]) -> bool:
    values = {found[axis] for found in keys.values()} - {"Other"}
    if axis == "pass" and all(MEASURE in found for found in keys.values()):
        return False
    if axis == "species":  # One short code alone is too likely to mean something else.
        of_fates = len(keys) > 1 and bool(values) and any(MEASURE in found for found in keys.values())
        return of_fates or len(values) > 1 or any(len(value) > 3 or not value.isupper() for value in values)
    return len(values) > 1 or (axis == "pass" and any(len(header) > 4 for header in keys))


def _with_unknown_species(known: dict[str, dict[str, str]], table: Table) -> dict[str, dict[str, str]]:
    """A column that stands among species, or beside them and is spelt like them, is one too."""
    names = list(table.columns)
    places = [names.index(header) for header in known]
    shapes = {re.sub("[A-Z]", "A", header) for header in known if header.isupper()}
    plain = any(MEASURE not in keys and STAGE not in keys for keys in known.values())
    result = {}
    for place, header in enumerate(names):
        column = table.columns[header]
        among = min(places) < place < max(places) and re.fullmatch(r"[^\W\d_]+([ .'-]+[^\W\d_]+)*\.?", header)
        alike = place > min(places) and re.sub("[A-Z]", "A", header) in shapes
        if header in known:
            result[header] = known[header]
        elif (
            plain
            and (among or alike)
            and not (headers.senses(header) or is_total(header))
            and _holds_amounts(column)
        ):
            result[header] = {"species": header}
    return result


def chosen_spread(names: list[str], axis: str) -> Spread:
    """Columns that the user listed. Where their headers do not say, they count from 1 in that order."""
    keys = {name: header_keys(name) for name in names}
    if all(axis in found for found in keys.values()):
        return Spread(axis, keys)
    return Spread(
        axis,
        {name: {axis: name if axis in ("species", "site") else str(n)} for n, name in enumerate(names, 1)},
    )


def melt(table: Table, spread: Spread, findings: Findings) -> tuple[Table, dict[str, Column]]:
    """A row for each row and wide column: the other columns, and the new ones by key or measure."""
    cells: dict[tuple[tuple[str, str], ...], dict[str, Column]] = {}
    for header, keys in spread.keys.items():
        label = tuple((key, value) for key, value in keys.items() if key != MEASURE)
        if keys.get(MEASURE, AMOUNT) in cells.setdefault(label, {}):
            findings.doubt(
                table.rows[:1], f'"{header}" repeats an earlier column of its kind, and was left out'
            )
        cells[label].setdefault(keys.get(MEASURE, AMOUNT), table.columns[header])
    others = {header: column for header, column in table.columns.items() if header not in spread.keys}
    limits.check_shape(len(table) * len(cells), len(others) + 2)
    source, place = np.divmod(np.arange(len(table) * len(cells)), len(cells))
    nothing = Column.constant("", "", len(table))
    made = {
        key: Column.of(key, (dict(label).get(key, "") for label in cells)).take(place)
        for key in dict.fromkeys(key for label in cells for key, _ in label)
    }
    for measure in dict.fromkeys(measure for columns in cells.values() for measure in columns):
        parts = [columns.get(measure, nothing) for columns in cells.values()]
        made[measure] = Column.joined(measure, parts).take(place * len(table) + source)
    return replace(table, columns=others).take(source), made
