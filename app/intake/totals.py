"""Labels written once for several rows, and rows that total others."""

import numpy as np
import pandas as pd

from app.intake import cells, dates, numbers
from app.intake.choices import options_of
from app.intake.findings import Findings, listing
from app.intake.mapping import Plan
from app.intake.table import Column, Table
from app.intake.vocabulary import spellings, tokens

_LABELS = (
    "site",
    "stream",
    "watershed",
    "population",
    "interview",
    "date",
    "year",
    "month",
    "day",
    "year_class",
    "species",
    "pass",
    "location",
)
_TOTAL_WORDS = {"total", "totals", "subtotal", "gesamt", "summe", "totalt", "totaal"}


def fill_down(table: Table, plan: Plan, findings: Findings) -> None:
    """Repeats a label down the blank cells under it, in columns that never write it twice running."""
    mapped = {header: role for role, header in plan.columns.items()}
    wide = plan.spread.keys if plan.spread else {}
    leading, filled = True, []
    for header, column in table.columns.items():
        leading &= header not in wide and (header not in mapped or mapped[header] in _LABELS)
        is_label = mapped.get(header) in _LABELS or (leading and header not in mapped)
        is_label &= not (plan.kind.name == "creel" and mapped.get(header) == "species")  # Blank: no catch.
        gaps = column.map(lambda text: text.lower() in spellings("ditto"), bool)
        if is_label and _written_once(column, findings.answer("fill-down", options_of("fill-down"))):
            gaps |= column.blank
            filled.append(header)
        if gaps.any():
            table.columns[header] = column.take(
                np.maximum.accumulate(np.where(gaps, 0, np.arange(len(table))))
            )
    if filled:
        text = f"Blank cells in {listing(filled)} were read as repeating the label above."
        findings.assume("fill-down", text, options_of("fill-down"), "yes")


def _written_once(column: Column, answer: str | None) -> bool:
    blank = column.blank
    if answer == "no" or blank[0] or not blank.any():
        return False
    twice_running = (column.codes[1:] == column.codes[:-1]) & ~blank[1:]
    return answer == "yes" or (
        blank.sum() > 1 and blank.mean() >= 0.3 and twice_running.sum() <= 0.05 * (~blank).sum()
    )


def _names_total(text: str) -> bool:
    if len(text) > 60 or (text[:1].isdigit() and not text[-1:].isalpha()):
        return False
    parts = tokens(text)
    return cells.is_total(text) or (len(parts) > 1 and not _TOTAL_WORDS.isdisjoint((parts[0], parts[-1])))


def without_totals(table: Table, plan: Plan, findings: Findings) -> Table:
    """Sets aside each total whose parts are in the file. A total with no parts is data."""
    if findings.answer("totals", options_of("totals")) == "keep":
        return table
    keys = {role: table.columns[plan.columns[role]] for role in plan.kind.keys if role in plan.columns}
    marks = _total_marks(table, plan, list(keys.values()))
    totals = np.zeros(len(table), bool)
    for marked in marks.values():
        totals |= marked
    drop = _having_parts(totals, keys, marks) if totals.any() else totals
    labels = [
        text for header, marked in marks.items() for text in table.columns[header].distinct(marked & drop)
    ]
    findings.leave_out(table.rows[drop], f"A total of other rows, marked {listing(labels, 2)}", routine=True)
    if not drop[-1] and _ends_in_sums(table, plan, list(keys.values())):
        drop[-1] = True
        findings.leave_out(table.rows[-1:], "The sums of the rows above, without a label")
    return table.take(np.flatnonzero(~drop)) if drop.any() else table


def _total_marks(table: Table, plan: Plan, keys: list[Column]) -> dict[str, np.ndarray]:
    width = np.sum([~column.blank for column in table.columns.values()], axis=0)
    marks = {}
    for place, (header, column) in enumerate(table.columns.items()):
        if place and column not in keys and len(column.texts) > 5000:
            continue
        marked = column.map(_names_total, bool)
        if marked.all() or not marked.any():
            continue
        whole = column.map(cells.is_total, bool)
        sparse = width < np.median(width[~marked])
        if column in keys:
            marked &= whole | sparse | (np.bincount(column.codes)[column.codes] == 1)
        elif plan.kind.name in ("fish", "detections", "creel") and header not in plan.columns.values():
            # Among single fish, "Total" in a full row is more likely a way of measuring.
            first_word = place == 0 and marked.mean() < 0.3
            marked &= (sparse & (width < 0.7 * np.median(width))) | first_word
        elif place:
            marked &= whole | sparse
        marks[header] = marked
    return marks


def _having_parts(totals: np.ndarray, keys: dict[str, Column], marks: dict[str, np.ndarray]) -> np.ndarray:
    """A total has parts if another row agrees with it in every label that it states."""
    if not keys:
        return totals & (~totals).any()
    codes = pd.DataFrame({role: column.codes for role, column in keys.items()})
    stated = pd.DataFrame({role: _states(role, column, totals, marks) for role, column in keys.items()})
    drop = np.zeros(len(totals), bool)
    for _, alike in stated[totals].groupby(list(keys)):
        roles = alike.columns[alike.iloc[0].to_numpy()].tolist()
        if roles:
            parts = pd.MultiIndex.from_frame(codes.loc[~totals, roles])
            drop[alike.index] = pd.MultiIndex.from_frame(codes.loc[alike.index, roles]).isin(parts)
        else:
            drop[alike.index] = (~totals).any()
    return drop


def _states(role: str, column: Column, totals: np.ndarray, marks: dict[str, np.ndarray]) -> np.ndarray:
    """Where a label says which rows are meant. In a total row it may be blank, or itself a sum."""
    stated = column.filled & ~marks.get(column.header, np.zeros(len(totals), bool))
    if role in ("year", "year_class", "pass", "occasion"):
        stated &= np.isin(column.codes, column.codes[~totals]) | column.map(dates.is_year, bool)
    return stated


def _ends_in_sums(table: Table, plan: Plan, keys: list[Column]) -> bool:
    labels = [column for column in keys if column.filled[:-1].all()]
    if len(table) < 3 or not labels or any(column.filled[-1] for column in labels):
        return False
    amounts = [*(plan.spread.keys if plan.spread else ()), *plan.columns.values()]
    for header in amounts:
        values = table.columns[header].map(numbers.bare_value, float)
        if values[-1] > 0 and np.isclose(values[-1], np.nansum(values[:-1])):
            return True
    return False
