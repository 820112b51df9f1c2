"""Creel interviews."""

import numpy as np
import pandas as pd

from app.intake import headers
from app.intake.draft import Draft
from app.intake.finish.common import need
from app.intake.values import ALL_SPECIES

_CATCH_ROLES = ("species", "caught", "kept", "released", "fate")


def finish_creel(draft: Draft, totals: dict[str, np.ndarray]) -> None:
    _number_interviews(draft)
    _hours(draft)
    _catch(draft, totals)
    need(draft, "hours", "caught")
    draft.doubt(draft.numbers("kept") > draft.numbers("caught"), "More fish were kept than caught")
    trip = draft.numbers("angler_hours") / np.fmax(1, draft.numbers("anglers"))
    draft.doubt(trip > 48, "More than 48 hours an angler; the column may hold minutes", "unit.hours", "min")


def _number_interviews(draft: Draft) -> None:
    frame = draft.frame
    if draft.has("interview") and frame["interview"].notna().all():
        for role in ("date", "site"):  # Numbers that start again each day need the day to tell them apart.
            if draft.has(role) and (frame[role].groupby(frame["interview"]).nunique() > 1).any():
                frame["interview"] = frame[role].astype("str").fillna("") + " " + frame["interview"]
                draft.findings.note(f"Interview numbers repeat, so each was joined to its {role}.")
        return
    rows = pd.Series(draft.table.rows)
    if draft.has("species") and not draft.spread:
        catch = {draft.sources[role].header for role in _CATCH_ROLES if role in draft.sources}
        catch |= {h for h in draft.table.columns if headers.names(h, "length") or headers.names(h, "weight")}
        others = np.column_stack([c.codes for h, c in draft.table.columns.items() if h not in catch])
        run = np.cumsum(np.append(True, (others[1:] != others[:-1]).any(axis=1)))
        party = frame["species"].groupby([run, frame["species"].fillna("")]).cumcount() * (
            "fate" not in frame
        )
        rows = rows.groupby([run, party]).transform("first")
        if rows.duplicated().any():
            draft.findings.note(
                "Neighbouring rows that differ only in species and catch were read as one interview."
            )
    numbered = draft.row_names(rows)
    frame["interview"] = frame["interview"].fillna(numbered) if "interview" in frame else numbered


def _hours(draft: Draft) -> None:
    frame, source = draft.frame, draft.sources.get("hours")
    if "start" in frame and "stop" in frame and not draft.has("hours"):
        start, stop = (
            draft.numbers(end) + np.nan_to_num(draft.numbers(f"{end}_minute")) / 60
            for end in ("start", "stop")
        )
        # With no time after 12:59, the clock is one of 12 hours.
        clock, turn = (24, "midnight") if (np.fmax(start, stop) >= 13).any() else (12, "noon")
        draft.doubt(stop < start, f"A trip ends before it starts, and was read as running past {turn}")
        frame["hours"] = np.round((stop - start) % clock, 6)
        source = None
    elif "hours" not in frame:
        frame["hours"] = frame["angler_hours"]
    # Later rows of one interview often leave its effort blank.
    for role in ("hours", "anglers", "complete"):
        if role in frame:
            frame[role] = frame[role].fillna(frame[role].groupby(frame["interview"]).transform("first"))
    if draft.has("angler_hours"):
        return
    whole_party = source is not None and _is_party_effort(source.header)
    options = {"trip": "The length of the trip", "party": "All the party's hours together"}
    meant = draft.findings.answer("hours", options) or ("party" if whole_party else "trip")
    if source and not whole_party and (draft.numbers("anglers") > 1).any():
        text = f'"{source.header}" was read as the length of the trip, to be multiplied by the anglers.'
        meant = draft.findings.assume("hours", text, options, "trip")
    anglers = np.nan_to_num(draft.numbers("anglers"), nan=1) if meant == "trip" else 1
    frame["angler_hours"] = frame["hours"] * anglers


def _is_party_effort(header: str) -> bool:
    return headers.names(header, "party_hours", headers.LOOSE) or headers.names(header, "effort")


def _catch(draft: Draft, totals: dict[str, np.ndarray]) -> None:
    frame = draft.frame
    caught, kept, released = (draft.numbers(role) for role in ("caught", "kept", "released"))
    if "fate" in frame and "kept" not in frame:  # A row for each fish, or for those of one fate.
        caught = np.where(np.isnan(caught), frame["fate"].notna(), caught)
        frame["caught"] = caught
        frame["kept"] = kept = np.where(
            frame["fate"] == "kept", caught, np.where(frame["fate"] == "released", 0, np.nan)
        )
    if "caught" not in frame:
        caught = np.where(
            np.isnan(kept) & np.isnan(released), np.nan, np.nan_to_num(kept) + np.nan_to_num(released)
        )
        if "released" not in frame:
            draft.doubt(
                kept > 0, "The file gives only fish kept, so the catch leaves out any that were released"
            )
    if "kept" not in frame and "released" in frame:
        kept = caught - np.nan_to_num(released)
        draft.doubt(kept < 0, "More fish were released than caught, so the number kept was left empty")
        kept[kept < 0] = np.nan
    elif "released" in frame:
        draft.doubt(
            np.abs(kept + released - caught) > 0,
            "Kept and released do not add up to caught; released was not used",
        )
    unwritten = np.isnan(caught) & np.all(
        [draft.sources[r].blank for r in _CATCH_ROLES if r in draft.sources], axis=0
    )
    if not draft.spread and ("species" in frame or not (caught == 0).any()):
        draft.doubt(unwritten & ("species" not in frame), "A blank catch was read as nothing caught")
        caught[unwritten] = 0
    frame["caught"], frame["kept"] = (
        caught,
        np.where(
            caught == 0, np.nan_to_num(kept) if draft.has("kept") or "released" in frame else np.nan, kept
        ),
    )
    if draft.spread:
        _reconcile(draft, totals)
    elif "species" in frame:
        frame["species"] = frame["species"].mask((frame["species"] == ALL_SPECIES) & (caught == 0))


def _reconcile(draft: Draft, totals: dict[str, np.ndarray]) -> None:
    """Checks the species' columns against the interview's totals, and keeps the species that were caught."""
    frame, rows = draft.frame, draft.table.rows
    caught = frame["caught"].groupby(rows).transform("sum").to_numpy()
    if "caught" in totals:
        draft.doubt(
            np.abs(totals["caught"] - caught) > 0,
            "The species do not add up to the total caught, and the species were used",
        )
    if "kept" in totals:
        differs = ~np.isnan(totals["kept"]) & (
            frame["kept"].groupby(rows).transform("sum").to_numpy() != totals["kept"]
        )
        if draft.has("kept"):
            draft.doubt(
                differs,
                "Kept and released do not add up to caught. The total kept was used, "
                "shared among the species by catch",
            )
        shared = totals["kept"] * frame["caught"] / np.where(caught > 0, caught, 1)
        frame["kept"] = frame["kept"].mask(differs | frame["kept"].isna(), shared)
    nothing = (caught == 0) & ~pd.Series(rows).duplicated().to_numpy()
    frame["species"] = frame["species"].mask(nothing)
    draft.drop(~(frame["caught"] > 0) & ~nothing)
