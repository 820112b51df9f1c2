"""Steps that several kinds share."""

import numpy as np
import pandas as pd

from app.intake.draft import Draft
from app.intake.findings import listing

_LAST_PASS = 60


def need(draft: Draft, *roles: str) -> None:
    """Sets aside rows that lack one of these. In a wide layout only a row with none at all is reported."""
    for role in roles:
        empty = draft.frame[role].isna().to_numpy()
        reason = f"No value for {draft.kind.roles[role].label.lower()}"
        if draft.spread and role == draft.kind.amount:
            rows = draft.table.rows
            draft.findings.leave_out(np.setdiff1d(rows[empty], rows[~empty]), reason)
            reason = ""
        draft.drop(empty, reason)


def area_from_width(draft: Draft) -> None:
    if not draft.has("area_m2") and draft.has("reach_m") and draft.has("width_m"):
        draft.frame["area_m2"] = draft.frame["reach_m"] * draft.frame["width_m"]
        draft.findings.note("The area of each reach is its length times its wetted width.")


def whole_passes(draft: Draft, role: str = "pass") -> None:
    """Where some of a visit's passes are not 1, 2, 3..., the column holds something else for that visit."""
    if role in draft.frame:
        passes = draft.numbers(role)
        odd = (passes % 1 > 0) | (passes < 0) | ((passes > _LAST_PASS) & (draft.kind.name == "fish"))
        visit = draft.groups("site", "date", "year")
        affected = np.isin(visit, visit[odd]) & ~np.isnan(passes)
        if affected.any():
            draft.shown_too.add(draft.sources[role].header)
            examples = listing(draft.sources[role].distinct(odd), 3)
            draft.doubt(
                affected, f"{examples} cannot number a {role}, so the {role} was left empty for those visits"
            )
            draft.frame[role] = np.where(affected, np.nan, passes)


def doubt_repeats(draft: Draft, what: str) -> None:
    """Rows that say the same thing would be added up, so name the columns that tell them apart."""
    groups = draft.groups(*draft.kind.keys)
    repeated = np.bincount(groups, minlength=1)[groups] > 1
    if not repeated.any():
        return
    used = {column.header for column in draft.sources.values()}
    others = {h: c for h, c in draft.table.columns.items() if h not in used} | {
        r: c for r, c in draft.sources.items() if r not in draft.kind.roles
    }
    telling = [
        header
        for header, column in others.items()
        if pd.DataFrame({"group": groups[repeated], "code": column.codes[repeated]}).duplicated().mean()
        < 0.05
    ]
    mend = (
        f". They differ in {listing(telling, 3)}: group or filter by that to keep them apart"
        if telling
        else ""
    )
    draft.doubt(repeated, f"Several rows give the same {what}{mend}")


def name_each_row(draft: Draft) -> None:
    """Without sites, each row of a wide table is a place, named by a column that differs or by its row."""
    rows = draft.table.rows
    groups = draft.groups("date", "year", "species")
    if draft.has("site"):
        return
    if not (pd.DataFrame({"group": groups, "row": rows}).drop_duplicates()["group"].duplicated()).any():
        return
    used = {column.header for column in draft.sources.values()}
    for header, column in draft.table.columns.items():
        names_rows = (
            not pd.DataFrame({"group": groups, "code": column.codes, "row": rows})
            .drop_duplicates()
            .duplicated(["group", "code"])
            .any()
        )
        if header not in used and column.filled.all() and names_rows:
            draft.frame["site"] = column.labels()
            draft.findings.note(f'The file names no sites, so "{header}" serves as the site.')
            return
    draft.frame["site"] = draft.row_names(rows)
    draft.findings.note("The file names no sites, so each row was read as a site of its own.")
