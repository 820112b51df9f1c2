"""Columns of unknown name that may count the fish of a class, a sample or a batch."""

import numpy as np
import pandas as pd

from app.intake import headers, numbers
from app.intake.clues import Clues, counts_up, in_classes
from app.intake.findings import Findings, listing
from app.intake.table import Column, Table
from app.intake.vocabulary import tokens, words

_GROUPING = ("site", "date", "year", "month", "day", "species", "pass", "sex")
_FEWEST_CLASSES = 3


def frequency_column(columns: dict[str, str], clues: Clues, findings: Findings) -> str | None:
    """The unused column that counts the fish, if its header says so. If one only might, this asks."""
    table = clues.table
    unused = [column for header, column in table.columns.items() if header not in columns.values()]
    possible = [column for column in unused if _could_count(column)]
    if not possible:
        return None
    if by := _classes(columns, unused, table):
        named = [column.header for column in possible if _names_catch(column.header) and column.filled.all()]
        if len(named) == 1:
            findings.note(f'Each {by} has one row, so "{named[0]}" was read as the number of fish.')
            return named[0]
        reason = f"Each {by} has one row"
    elif _rows_are_samples(columns, table):
        possible, reason = (
            [column for column in possible if _is_whole(column)],
            "No two rows are alike",
        )
    else:
        lengths = table.columns.get(columns.get("length_mm", ""))
        possible = [column for column in possible if _counts_batches(column, lengths)]
        reason = "Some rows stand out from the single fish"
    if names := [column.header for column in possible]:
        text = f"{reason}, so a row may be one fish, or {listing(names)} may count the fish."
        findings.pose("map.count", text, {header: header for header in names} | {"": "One fish a row"})
    return None


def _is_whole(column: Column) -> bool:
    return column.share(lambda text: numbers.bare_value(text) % 1 == 0) > 0.95


def _rows_are_samples(columns: dict[str, str], table: Table) -> bool:
    """Single fish would share their site, species and pass with others, or have a length or a tag."""
    keys = {
        role: table.columns[columns[role]].codes
        for role in (*_GROUPING, "history", "group")
        if role in columns
    }
    return (
        bool(keys) and not {"length_mm", "tag"} & set(columns) and not pd.DataFrame(keys).duplicated().any()
    )


def _counts_batches(column: Column, lengths: Column | None) -> bool:
    """Such a column is 1 or blank for most fish, and more where fish were counted and not measured."""
    several = column.map(numbers.bare_value, float) > 1
    measured = lengths.filled if lengths else np.ones(len(several), bool)
    if not (several.any() and measured.any() and _is_whole(column)) or several[measured].mean() > 0.25:
        return False
    named = not words("counting").isdisjoint(tokens(column.header))
    return named or (measured[several].mean() < 0.2 and measured[~several].mean() > 0.8)


def _names_catch(header: str) -> bool:
    parts = set(tokens(header))
    return bool(parts & words("catch_rates")) and not (
        headers.is_cumulative(header) or parts & words("derived")
    )


def _could_count(column: Column) -> bool:
    senses = set(headers.senses(column.header))
    is_other = (
        (senses and senses.isdisjoint(headers.AMOUNTS | {"site", "stream"}))
        or not words("not_counts").isdisjoint(tokens(column.header))
        or counts_up(column)
    )
    return column.share(numbers.is_number) >= 0.8 and (_names_catch(column.header) or not is_other)


def _classes(columns: dict[str, str], unused: list[Column], table: Table) -> str | None:
    """What the table has one row for, within each of its groups."""
    groups = [table.columns[columns[role]] for role in _GROUPING if role in columns]
    groups += [
        column
        for column in unused
        if len(column.texts) * _FEWEST_CLASSES <= len(table) and column.share(numbers.is_number) < 0.5
    ]
    for role, name in (("age", "age"), ("length_mm", "length class")):
        classes = table.columns.get(columns.get(role, ""))
        if classes is None or (role == "length_mm" and not in_classes(classes)):
            continue
        keys = pd.DataFrame({n: column.codes for n, column in enumerate([classes, *groups])})[classes.filled]
        group_count = len(keys.drop(columns=0).drop_duplicates()) if groups else 1
        if len(keys) >= _FEWEST_CLASSES * group_count and not keys.duplicated().any():
            return name
    return None
