"""Reading a file: its table, its kind, its columns, its values, and then the user's filters."""

import hashlib
from collections.abc import Mapping, Sequence

import pandas as pd

from app.intake import limits
from app.intake.choices import ANSWERS, Choices
from app.intake.clues import Clues
from app.intake.filters import apply_filters
from app.intake.findings import Findings, file_rows, listing
from app.intake.kinds import FILE_ROW, KINDS, kind_named
from app.intake.mapping import Plan, is_complete, plan_columns
from app.intake.reading import Reading
from app.intake.recognise import choose_kind, possible_kinds
from app.intake.sheets import open_table
from app.intake.sites import join_sites
from app.intake.table import Table
from app.intake.tallies import tallied
from app.intake.tidy import check_rows_left, make_draft, other_column, tidy_table
from app.intake.vocabulary import squash
from engine.errors import InputError

NO_CHOICES = Choices()


def read(
    data: bytes,
    name: str = "",
    choices: Choices = NO_CHOICES,
    wanted: Sequence[str] = (),
    remembered: Mapping[str, Choices] | None = None,
) -> Reading:
    """Reads a survey. What needs the user comes back as `questions`; what cannot be read is an InputError.

    `wanted` lists the kinds that the caller can use, for tables that could be of several.
    `remembered` holds earlier choices by the signature of the headers that they were made for.
    """
    if unknown := [key for key in choices.answers if key not in ANSWERS]:
        raise InputError(f"There is no question {listing(unknown)}.", f"Use one of: {', '.join(ANSWERS)}.")
    if choices.kind:
        choices = choices.model_copy(update={"kind": kind_named(choices.kind).name})
    findings = Findings(choices)
    opened = open_table(data, name, findings, wanted)
    headers = list(opened.table.columns)
    signature = hashlib.sha256("\n".join(sorted(map(squash, headers))).encode()).hexdigest()[:32]
    if earlier := (remembered or {}).get(signature):
        findings.choices = choices.over(earlier)
        if findings.choices != choices:
            findings.note(
                "The mapping saved for an earlier file with these headers was used. Check the units."
            )
    reading = Reading(
        None, pd.DataFrame(), findings.choices, {}, {}, headers, signature, opened.sheet, opened.sheets
    )
    clues = Clues(opened.table)
    reading.kind = findings.choices.kind or choose_kind(clues, wanted, findings)
    source_kind = "fish" if _is_tally(reading.kind, clues, findings.choices) else reading.kind
    plan = plan_columns(kind_named(source_kind), clues, findings) if source_kind else None
    if plan and is_complete(plan):
        _fill(reading, plan, clues, findings, data)
    else:
        reading.mapping = _mapping(plan) if plan else {}
        reading.table = _as_it_is(opened.table, findings)
    for part in ("notes", "set_aside", "doubts", "assumptions", "questions"):
        setattr(reading, part, getattr(findings, part))
    return reading


def read_plain(data: bytes, name: str = "", choices: Choices = NO_CHOICES) -> pd.DataFrame:
    """Any table as text under the file's own headers, indexed by its rows in the file."""
    findings = Findings(choices)
    table = open_table(data, name, findings).table
    if findings.questions:
        asked = findings.questions[0]
        mend = "Save the one that is meant" if asked.key == "sheet" else "Save the table, as UTF-8 CSV,"
        raise InputError(asked.text, f"{mend} as a file of its own.")
    columns = {header: column.labels() for header, column in table.columns.items()}
    return pd.DataFrame(columns).set_axis(pd.Index(file_rows(table.rows), name=FILE_ROW))


def site_table_text(data: bytes, name: str) -> str:
    """A file of sites in the form that `Choices.site_table` holds."""
    if len(data) > limits.MAX_SITE_TABLE_BYTES:
        raise InputError("The site table is over the size limit of 2 MB.", "Give it one row a site.")
    return _sites(data, name, None).drop(columns=FILE_ROW).to_csv(index=False, float_format="%.15g")


def _sites(data: bytes, name: str, sheet: str | None) -> pd.DataFrame:
    try:
        return read(data, name, Choices(kind="reaches", sheet=sheet)).checked()
    except InputError as error:
        raise InputError(
            f"The site table cannot be read. {error.cause}",
            "Give it a row for each site, under headers such as site and reach_m.",
        ) from error


def _fill(reading: Reading, plan: Plan, clues: Clues, findings: Findings, data: bytes) -> None:
    draft = make_draft(plan, clues, findings)
    check_rows_left(len(draft), findings)
    reading.table, reading.units = tidy_table(draft), draft.units
    reading.mapping = {
        role: text
        for role, text in _mapping(plan).items()
        if role in draft.sources or (role == plan.kind.amount and plan.spread)
    }
    choices = findings.choices
    if choices.site_sheet:
        reading.table = join_sites(reading.table, _sites(data, "", choices.site_sheet), findings)
    if choices.site_table:
        reading.table = join_sites(
            reading.table, _sites(choices.site_table.encode(errors="replace"), "", None), findings
        )
    reading.table = apply_filters(reading, findings)
    if (kind := kind_named(reading.kind or "")) is not plan.kind and not findings.questions:
        reading.table = tallied(reading.table, kind, findings)
    reading.mapping = {role: header for role, header in reading.mapping.items() if role in kind.roles}


def _is_tally(kind: str | None, clues: Clues, choices: Choices) -> bool:
    """Whether passes or marks are wanted of a table of single fish."""
    possible = (kind == "passes" or (kind == "marks" and clues.has("recaptured"))) and clues.has("pass")
    only_fish_roles = all(
        name in KINDS["fish"].roles or name in ("length", "weight") for name in choices.columns
    )
    return possible and only_fish_roles and possible_kinds(clues)[:1] == ["fish"]


def _mapping(plan: Plan) -> dict[str, str]:
    wide = {plan.kind.amount: ",".join(plan.spread.keys)} if plan.spread else {}
    return plan.columns | wide


def _as_it_is(table: Table, findings: Findings) -> pd.DataFrame:
    columns = {header: other_column(column, table, findings) for header, column in table.columns.items()}
    return pd.DataFrame(columns | {FILE_ROW: pd.Series(file_rows(table.rows))})
