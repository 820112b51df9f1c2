"""Detections and capture histories."""

import numpy as np
import pandas as pd

from app.intake import limits
from app.intake.draft import Draft
from app.intake.finish.common import need, whole_passes
from app.intake.histories import without_deaths
from engine.errors import InputError


def finish_detections(draft: Draft) -> None:
    need(draft, "tag", "time")
    time = draft.frame["time"]
    reset = (time.dt.day_of_year == 1) & (time.dt.hour == 0) & (time.dt.minute + time.dt.second > 0)
    isolated = not ((time.dt.day_of_year.isin([2, 3, 364, 365, 366])).any())
    draft.doubt(
        reset & isolated,
        "A time in the first hour of 1 January often means that the reader's clock was reset",
    )
    draft.doubt(time > pd.Timestamp.now() + pd.Timedelta(days=1), "A detection is dated in the future")


def finish_histories(draft: Draft) -> None:
    if not draft.has("tag"):
        first = draft.table.rows if draft.spread else np.arange(1, len(draft) + 1)
        draft.frame["tag"] = draft.row_names(first).str.removeprefix("row ")
    elif draft.spread or "history" in draft.frame:
        _tell_tags_apart(draft)
    if "history" in draft.frame and "occasion" not in draft.frame:
        _unpack(draft)
    elif not draft.spread:
        _fill_unseen(draft)
    frame = draft.frame
    frame["state"] = frame["state"].mask(frame["state"] == ".")
    if "count" not in frame:
        frame["count"] = 1.0
    need(draft, "count")
    seen = (draft.frame["state"].fillna("0") != "0").groupby(draft.frame["tag"]).transform("any")
    draft.doubt(~seen, "A history has no capture at all")


def _tell_tags_apart(draft: Draft) -> None:
    tags, rows = draft.frame["tag"], pd.Series(draft.table.rows)
    shared = (rows.groupby(tags.fillna("")).transform("nunique") > 1) | tags.isna()
    draft.doubt(shared & tags.notna(), "A tag has several histories, and each was read as another fish")
    draft.frame["tag"] = tags.mask(shared, tags.fillna("") + " " + draft.row_names(rows))


def _unpack(draft: Draft) -> None:
    need(draft, "history")
    words = draft.frame["history"]
    length = int(words.str.len().max()) if len(words) else 0
    if len(words) and (short := words.str.len() < length).any():
        if not words.str.fullmatch(r"0|[1-9]\d*").all():
            raise InputError(
                f"The history in {draft.row_names(draft.table.rows[short])[0]} is shorter than the others.",
                "Give each one character for every occasion.",
            )
        draft.doubt(short, "Histories had lost their leading zeros, as spreadsheets cause, and got them back")
        words = words.str.zfill(length)
    words = pd.Series(without_deaths(draft, words.tolist()), dtype="str")
    length = int(words.str.len().max()) if len(words) else 0
    limits.check_shape(len(words) * length, len(draft.table.columns))
    draft.take(np.repeat(np.arange(len(words)), length))
    draft.frame["occasion"] = np.tile(np.arange(1.0, length + 1), len(words))
    draft.frame["state"] = pd.Series(list("".join(words)), dtype="str")


def _fill_unseen(draft: Draft) -> None:
    """A list of captures names only the occasions on which a fish was seen."""
    whole_passes(draft, "occasion")
    need(draft, "tag", "occasion")
    if "state" not in draft.frame:
        draft.frame["state"] = pd.Series(["1"] * len(draft), dtype="str")
    draft.drop(
        draft.frame.duplicated(["tag", "occasion", "state"]),
        "A repeated capture on one occasion",
        routine=True,
    )
    draft.drop(draft.frame.duplicated(["tag", "occasion"]), "A second state for one tag and occasion")
    frame = draft.frame
    tags, occasions = frame["tag"].unique(), np.unique(frame["occasion"])
    limits.check_shape(len(tags) * len(occasions), len(draft.table.columns))
    every = pd.MultiIndex.from_product([tags, occasions])
    found = pd.MultiIndex.from_frame(frame[["tag", "occasion"]]).get_indexer(every)
    first = np.repeat(np.flatnonzero(~frame["tag"].duplicated()), len(occasions))
    draft.take(np.where(found >= 0, found, first))
    draft.frame["occasion"] = np.tile(occasions, len(tags))
    draft.frame["state"] = draft.frame["state"].where(found >= 0, "0")
