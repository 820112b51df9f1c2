"""Passes, marks, and the kinds that are one number for a place and a time."""

import numpy as np
import pandas as pd

from app.intake import headers, numbers
from app.intake.draft import Draft
from app.intake.findings import listing
from app.intake.finish.common import area_from_width, doubt_repeats, name_each_row, need, whole_passes
from app.intake.finish.measurements import weigh_each
from engine.errors import InputError


def _number_passes(draft: Draft) -> None:
    """Numbers the rows of each site and species: by a column of days if there is one, else as they come."""
    used = {source.header for source in draft.sources.values()}
    for header, column in draft.table.columns.items():
        values = pd.Series(column.map(numbers.bare_value, float))
        if headers.names(header, "occasion") and header not in used and values.isin(range(10_000)).all():
            draft.frame["pass"] = values
            return
    # With effort, catches on successive days are one depletion; without, each day is a visit of its own.
    groups = draft.groups("site", "year", "species", *([] if draft.has("effort") else ["date"]))
    order = draft.frame["date"] if draft.has("date") else pd.Series(np.arange(len(draft)))
    draft.frame["pass"] = order.groupby(groups).rank(method="first")
    if draft.frame["pass"].max() > 1:
        basis = "date" if draft.has("date") else "appearance"
        draft.findings.note(f"No column numbers the passes, so rows count from 1 in order of {basis}.")


def _difference_running_totals(draft: Draft) -> None:
    source = draft.sources["catch"]
    names = draft.spread.holding() if draft.spread else [source.header]
    if not any(map(headers.is_cumulative, [*names, source.above])):
        return
    roles = ["site", "year", "species"]
    if draft.frame["pass"].groupby(draft.groups(*roles)).transform(pd.Series.duplicated).any():
        roles.append("date")
    stages = draft.sources["stage"].codes if "stage" in draft.sources else 0
    rows = draft.frame[["pass", "catch"]].assign(visit=draft.groups(*roles), stage=stages)
    rows = rows.dropna(subset="pass").sort_values("pass", kind="stable")
    totals = rows.groupby(["visit", "stage"])["catch"]
    catches = rows["catch"] - totals.shift(fill_value=0)
    cause = ""
    if (catches < 0).any() or rows.duplicated(["visit", "stage", "pass"]).any():
        cause = "they fall, or repeat a pass, within a visit"
    elif (totals.first() == 0).all() and (catches > 0).any():
        cause = "they start at 0, so they may be the catch before each pass"
    if cause:
        raise InputError(
            f"The catches in {listing(names)} are called running totals, but {cause}.",
            "Give the catch of each pass, in a column called catch.",
        )
    draft.frame["catch"] = catches
    draft.findings.note(f"The running totals in {listing(names)} were turned into the catch of each pass.")


def finish_passes(draft: Draft) -> None:
    if draft.spread:
        name_each_row(draft)
    if "pass" not in draft.frame:
        _number_passes(draft)
    whole_passes(draft)
    _difference_running_totals(draft)
    need(draft, "catch", "pass")
    area_from_width(draft)
    draft.doubt(draft.numbers("catch") % 1 > 0, "A catch is not a whole number")
    passes = draft.frame["pass"].groupby(draft.groups("site", "date", "year", "species"))
    gaps = passes.transform("nunique") < passes.transform("max") - passes.transform("min") + 1
    draft.doubt(gaps, "A pass is missing between two others, and the later ones keep their numbers")
    doubt_repeats(draft, "pass of one site, date and species")


def finish_marks(draft: Draft) -> None:
    frame = draft.frame
    if "caught" not in frame:
        frame["caught"] = draft.numbers("unmarked") + draft.numbers("recaptured")
    if not draft.has("site") and any(headers.names(header, "case") for header in draft.table.columns):
        name_each_row(draft)
    whole_passes(draft, "occasion")
    # Nothing can be recaptured on the first occasion, so its cell is often left blank.
    groups = draft.groups("site", "year", "species")
    first = ~pd.Series(groups).duplicated() & (np.bincount(groups)[groups] > 1)
    frame["recaptured"] = frame["recaptured"].mask(first & frame["recaptured"].isna(), 0)
    need(draft, "caught", "recaptured")
    area_from_width(draft)
    draft.doubt(
        draft.numbers("recaptured") > draft.numbers("caught"), "More fish were recaptured than caught"
    )


def finish_counts(draft: Draft) -> None:
    if draft.spread and draft.spread.axis == "year":
        name_each_row(draft)
    if draft.spread and draft.spread.axis == "site":
        draft.findings.note(f"Each of {listing(draft.spread.keys)} was read as a site.")
    need(draft, "count")
    if draft.spread and draft.spread.axis == "year" and draft.has("site"):
        _tell_namesakes_apart(draft)
    doubt_repeats(draft, "site, year and species")


def _tell_namesakes_apart(draft: Draft) -> None:
    """With a row for each site, two rows of one name are two places, such as two Bear Creeks."""
    rows, sites = pd.Series(draft.table.rows), draft.frame["site"]
    groups = draft.groups("site", "species")
    shared = rows.groupby(groups).transform("nunique") > 1
    if not shared.any() or shared.mean() > 0.5:  # Where most repeat, the rows are strata of one site.
        return
    suffix = draft.row_names(rows)
    for column in draft.table.columns.values():
        labels = column.labels()
        if (labels.groupby(groups).transform("nunique") == rows.groupby(groups).transform("nunique"))[
            shared
        ].all():
            suffix = labels
            break
    draft.frame["site"] = sites.mask(shared, sites + " (" + suffix + ")")
    draft.findings.note(
        f"Sites of the same name were kept apart: {listing(draft.frame['site'][shared].unique())}."
    )


def finish_angler_counts(draft: Draft) -> None:
    need(draft, "count")


def finish_catch_effort(draft: Draft) -> None:
    need(draft, "catch", "effort")
    draft.doubt(
        (draft.numbers("effort") == 0) & (draft.numbers("catch") > 0), "Fish were caught with no effort"
    )


def finish_stock_recruit(draft: Draft) -> None:
    draft.drop(draft.frame[["stock", "recruits"]].isna().all(axis=1), "Neither stock nor recruits")
    if draft.has("year"):
        doubt_repeats(draft, "population and year")


def finish_cohorts(draft: Draft) -> None:
    if draft.spread:
        need(draft, "abundance")
    need(draft, "year_class", "date")
    doubt_repeats(draft, "year class and date")


def finish_trap(draft: Draft) -> None:
    """A blank count stays blank: it marks a day on which the trap did not fish."""
    if "count" not in draft.frame:
        draft.frame["count"] = 1.0
    need(draft, "date")
    weigh_each(draft)
