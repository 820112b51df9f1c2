"""From a table and a plan for its columns to the tidy table of one kind."""

import math
import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from app.intake import numbers
from app.intake.choices import options_of
from app.intake.clues import Clues
from app.intake.draft import Draft
from app.intake.findings import Findings, file_rows, listing
from app.intake.finish import catches, creel, fish, reaches, tags
from app.intake.headers import NEARLY
from app.intake.kinds import FILE_ROW, Role
from app.intake.mapping import Plan
from app.intake.multipliers import multiplier
from app.intake.recognise import mark_recapture_rows
from app.intake.spreads import AMOUNT, Spread, melt
from app.intake.stages import split_stages
from app.intake.table import Column, Table
from app.intake.totals import fill_down, without_totals
from app.intake.values import read_values
from engine.errors import InputError

_FINISH: dict[str, Callable[[Draft], None]] = {
    "fish": fish.finish_fish,
    "passes": catches.finish_passes,
    "marks": catches.finish_marks,
    "angler_counts": catches.finish_angler_counts,
    "catch_effort": catches.finish_catch_effort,
    "counts": catches.finish_counts,
    "stock_recruit": catches.finish_stock_recruit,
    "cohorts": catches.finish_cohorts,
    "trap": catches.finish_trap,
    "detections": tags.finish_detections,
    "histories": tags.finish_histories,
}
_NOT_A_QUANTITY = re.compile(r"0\d|\d{12}|\d+\.\d{12}$")  # leading zeros, and long tag numbers


def make_draft(plan: Plan, clues: Clues, findings: Findings) -> Draft:
    table = _rows_of_kind(plan, clues, findings)
    check_rows_left(len(table), findings)
    fill_down(table, plan, findings)
    table = without_totals(table, plan, findings)
    made: dict[str, Column] = {}
    if plan.spread:
        _blanks_as_zero(table, plan.spread, plan.kind.name, findings)
        table, made = melt(table, plan.spread, findings)
        if AMOUNT in made:
            made[plan.kind.amount] = made.pop(AMOUNT)
            made[plan.kind.amount].header = _amount_header(plan.kind.amount, plan.spread)
    sources = {
        role: table.columns[header] for role, header in plan.columns.items() if header in table.columns
    }
    # Beside a column for each species, a creel's own Caught and Kept are the interview's totals.
    totals: dict[str, np.ndarray] = {
        role: sources.pop(role).map(numbers.bare_value, float)
        for role in ("caught", "kept", "released")
        if plan.spread and role in sources
    }
    sources |= made
    if plan.kind.name in ("fish", "passes"):
        sources |= split_stages(sources, findings)
    draft = Draft(plan.kind, table, sources, findings, plan.spread, clues.european)
    read_values(draft)
    if plan.kind.name == "creel":
        creel.finish_creel(draft, totals)
    elif plan.kind.name == "reaches":
        reaches.finish_reaches(draft, clues.spreads.get("species"))
    else:
        _FINISH[plan.kind.name](draft)
    return draft


def _amount_header(amount: str, spread: Spread) -> str:
    """One header for the columns of a wide layout, which keeps their multiplier."""
    multiples = {multiplier(header) for header in spread.holding()}
    if len(multiples) > 1:
        raise InputError(
            f"The columns {listing(spread.holding())} are not all in the same multiple, such as thousands.",
            "Give them all the same one.",
        )
    times = max(multiples, default=1)
    return f"{amount} by {spread.axis}" + (f" (x{times})" if times > 1 else "")


def check_rows_left(rows: int, findings: Findings) -> None:
    if not rows and not findings.questions:
        reasons = [str(remark) for remark in (*findings.doubts, *findings.set_aside) if not remark.routine]
        raise InputError(" ".join(["No row can be used.", *reasons[:3]]), "Check the kind and the columns.")


def _rows_of_kind(plan: Plan, clues: Clues, findings: Findings) -> Table:
    table = clues.table
    used = [*plan.columns.values(), *(plan.spread.keys if plan.spread else ())]
    if plan.kind.name == "fish":  # A fish measured only in another way is still a fish.
        used += [found.header for found in clues.candidates("length", NEARLY)]
    keep = np.any(
        [~table.columns[header].blank for header in used if not header.startswith("always ")]
        or [np.ones(len(table), bool)],
        axis=0,
    )
    findings.leave_out(table.rows[~keep], "Nothing in the columns that are read")
    if (
        "pass" in clues.spreads
        and plan.kind.name in ("passes", "marks")
        and (marking := mark_recapture_rows(clues))
    ):
        column, rows = marking
        other = keep & (rows if plan.kind.name == "passes" else ~rows & column.filled)
        findings.leave_out(
            table.rows[other], f'Another method: "{column.header}" is {listing(column.distinct(other))}'
        )
        keep &= ~other
    return table.take(np.flatnonzero(keep))


def _blanks_as_zero(table: Table, spread: Spread, kind: str, findings: Findings) -> None:
    """Tallies by species are commonly left blank for none. A blank year or pass was not surveyed."""
    columns = [table.columns[header] for header in spread.keys]
    blanks = sum(int(column.blank.sum()) for column in columns)
    if not blanks or (spread.axis == "pass" and findings.answer("blanks", options_of("blanks")) is None):
        return
    zeros = sum(int((column.cells == "0").sum()) for column in columns)
    is_tally = spread.axis in ("species", "direction") or kind == "histories"
    assumed = "zero" if kind == "creel" or (is_tally and zeros < 0.2 * blanks) else "missing"
    text = (
        f"Blank cells in the columns for each {spread.axis} were read as "
        f"{'zero' if assumed == 'zero' else 'not counted'}."
    )
    if findings.assume("blanks", text, options_of("blanks"), assumed) == "zero":
        for column in columns:
            filled = np.where(column.texts == "", "0", column.texts)
            table.columns[column.header] = Column(column.header, column.codes, filled, column.above)


def typed_column(role: Role, values: pd.Series | None, length: int) -> pd.Series:
    if role.form in ("date", "time"):
        dtype = "datetime64[s]"
    elif role.form in ("label", "tag", "species", "sex", "direction"):
        dtype = "str"
    else:
        dtype = "Int64" if role.form in ("whole", "order") else "float64"
    return (pd.Series([None] * length, dtype=object) if values is None else values).astype(dtype)  # type: ignore[call-overload]


def other_column(column: Column, table: Table, findings: Findings) -> pd.Series:
    """A column with no role: numbers if it holds nothing else, and otherwise text."""
    texts = column.distinct(column.filled)
    is_quantity = (
        not _NOT_A_QUANTITY.match(text) and not math.isnan(numbers.bare_value(text)) for text in texts
    )
    if not texts or not all(is_quantity):
        return column.labels()
    mark = numbers.decimal_mark(column, table, findings, counted=False, ask=False)
    values = pd.Series(column.map(lambda text: numbers.bare_value(text, mark), float))
    return (
        values.astype("Int64") if (values.dropna() % 1 == 0).all() and values.abs().max() < 1e15 else values
    )


def tidy_table(draft: Draft) -> pd.DataFrame:
    kind, frame = draft.kind, draft.frame
    roles = [*kind.columns, *(role for role in kind.optional if draft.has(role.name))]
    columns = {role.name: typed_column(role, frame.get(role.name), len(frame)) for role in roles}
    columns |= {str(name): frame[name] for name in frame if name not in kind.roles}
    shown = {role.name for role in (*kind.columns, *kind.optional)} | {"history", "clock", *columns}
    used = {column.header for role, column in draft.sources.items() if role in shown} - draft.shown_too
    others = {role: column for role, column in draft.sources.items() if role not in {*kind.roles, *columns}}
    for header, column in (others | draft.table.columns).items():
        if header not in used:
            name = header
            while name in columns or name == FILE_ROW or (name in shown and name in kind.roles):
                name += " (file)"
            columns[name] = other_column(column, draft.table, draft.findings)
    return pd.DataFrame(columns | {FILE_ROW: pd.Series(file_rows(draft.table.rows), dtype="int64")})
