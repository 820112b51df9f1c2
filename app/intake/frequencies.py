"""Frequency tables: a row for each age or length class, beside a column that may count the fish."""

import pandas as pd

from app.intake import headers, numbers
from app.intake.clues import Clues, counts_up, in_classes
from app.intake.findings import Findings, listing
from app.intake.table import Column, Table
from app.intake.vocabulary import tokens, words

_GROUPING = ("site", "date", "year", "month", "day", "species", "pass", "sex")
_OF_ONE_FISH = ("weight_g", "eggs", "tag", "mature")
_AMOUNTS = {"count", "catch", "index", "abundance", "examined", "kept", "cumulative_catch"}
_FEWEST_CLASSES = 3


def frequency_column(columns: dict[str, str], clues: Clues, findings: Findings) -> str | None:
    """The unused column that counts the fish, if its header says so. If one only might, this asks."""
    table = clues.table
    unused = [column for header, column in table.columns.items() if header not in columns.values()]
    possible = [column.header for column in unused if _could_count(column)]
    if not possible or not (by := _classes(columns, unused, table)):
        return None
    named = [header for header in possible if _names_catch(header)]
    if len(named) == 1:
        findings.note(f'Each {by} has one row, so "{named[0]}" was read as the number of fish.')
        return named[0]
    if named or columns.keys().isdisjoint(_OF_ONE_FISH):
        text = f"Each {by} has one row, so a row may be one fish, or {listing(possible)} may count the fish."
        options = {header: header for header in possible} | {"": "One fish a row"}
        findings.pose("map.count", text, options)
    return None


def _names_catch(header: str) -> bool:
    parts = set(tokens(header))
    return bool(parts & words("catch_rates")) and not (
        headers.is_cumulative(header) or parts & words("derived")
    )


def _could_count(column: Column) -> bool:
    senses = set(headers.senses(column.header))
    is_other = (
        (senses and senses.isdisjoint(_AMOUNTS | {"site", "stream"}))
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
