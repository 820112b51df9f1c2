"""Fish, one a row or several alike."""

import numpy as np

from app.intake import headers
from app.intake.draft import Draft
from app.intake.finish.common import area_from_width, whole_passes
from app.intake.finish.measurements import blank_unread_ages, doubt_other_lengths, doubt_sizes, weigh_each
from app.intake.recognise import says_mark_recapture
from app.intake.vocabulary import meaning, squash, words


def finish_fish(draft: Draft) -> None:
    _fill_counts(draft)
    whole_passes(draft)
    _unnumber_mark_runs(draft)
    area_from_width(draft)
    weigh_each(draft)
    blank_unread_ages(draft)
    doubt_sizes(draft)
    _doubt_repeated_tags(draft)
    doubt_other_lengths(draft)


def _fill_counts(draft: Draft) -> None:
    if draft.spread:
        draft.drop(
            ~(draft.numbers("count") > 0) & ((draft.spread.axis != "pass") | np.isnan(draft.numbers("count")))
        )
        return
    if "count" in draft.sources and _is_repeated_total(draft):
        del draft.frame["count"], draft.sources["count"]
    _mention_unused_count(draft)
    counts = draft.numbers("count")
    described = [
        role
        for role in ("species", "length_mm", "weight_g", "age", "eggs", "tag", "sex")
        if role in draft.frame
    ]
    is_fish = draft.frame[described].notna().any(axis=1).to_numpy() | ("species" not in draft.frame)
    if "species" in draft.sources:
        empty = draft.sources["species"].map(lambda text: squash(text) in words("no_fish"), bool)
        counts[empty & ~is_fish] = 0
    if "count" in draft.sources:
        unread = np.isnan(counts) & ~draft.sources["count"].blank
        tallies = (
            not draft.has("length_mm")
            and not draft.has("weight_g")
            and np.nanmedian(np.append(counts, 1)) > 1
        )
        lost = (unread & np.isnan(draft.numbers("length_mm"))) | (np.isnan(counts) & is_fish & tallies)
    else:
        lost = np.zeros(len(draft), bool)
    draft.doubt(
        np.isnan(counts) & ~is_fish,
        "A row with no species, count or measurement was read as a sample with no fish",
    )
    draft.frame["count"] = np.where(np.isnan(counts), is_fish, counts)
    draft.drop(lost, "No number of fish")


def _mention_unused_count(draft: Draft) -> None:
    if "count" in draft.sources or "count" in draft.findings.choices.columns:
        return
    for header, column in draft.table.columns.items():
        if headers.names(header, "count") and column.share(str.isdecimal) > 0.5:
            text = f'"{header}" seems to number the fish, so each row was counted as one fish.'
            draft.findings.assume("map.count", text, {"": "One fish a row", header: header}, "")
        elif headers.names(header, "count") and column.sample and squash(header) in words("plainly_count"):
            text = f'"{header}" does not hold numbers. Write them in figures, or count each row as one fish.'
            draft.findings.pose("map.count", text, {"": "One fish a row"})


def _is_repeated_total(draft: Draft) -> bool:
    """Whether the "count" is a sample's total, written again on the row of each of its fish."""
    header = draft.sources["count"].header
    if not draft.has("length_mm") or header in draft.findings.choices.columns.values():
        return False
    counts = draft.frame["count"]
    for roles in (
        ("site", "date", "year", "species", "pass"),
        ("site", "date", "year", "species"),
        ("site", "date", "year", "pass"),
        ("site", "date", "year"),
    ):
        samples = counts.groupby(draft.groups(*roles)).agg(["count", "min", "max"]).query("count >= 3")
        repeats = (samples["min"] == samples["max"]) & (samples["min"] >= samples["count"])
        if len(samples) and repeats.mean() >= 0.8:
            text = (
                f'"{header}" repeats the total of a sample on each fish, so each row was counted as one fish.'
            )
            draft.findings.assume("map.count", text, {"": "One fish a row", header: header}, "")
            return True
    return False


def _unnumber_mark_runs(draft: Draft) -> None:
    """Runs of a mark-recapture study look like removal passes, but the fish were put back between them."""
    if not draft.has("pass") or draft.has("recaptured"):
        return
    runs = draft.sources["pass"].map(lambda text: meaning("runs", text) is not None, bool)
    for header, column in draft.table.columns.items():
        if headers.names(header, "method") or headers.names(header, "comment", headers.LOOSE):
            runs |= column.map(says_mark_recapture, bool)
    visit = draft.groups("site", "date", "year")
    runs = np.isin(visit, visit[runs]) & draft.frame["pass"].notna().to_numpy()
    options = {"not-passes": "They are not removal passes", "passes": "They are removal passes"}
    text = "Runs that the file calls mark and recapture were not read as removal passes."
    if runs.any() and draft.findings.assume("mark-runs", text, options, "not-passes") == "not-passes":
        draft.doubt(
            runs,
            "These are mark and recapture runs with no column of recaptures, so their pass was left empty",
        )
        draft.shown_too.add(draft.sources["pass"].header)
        draft.frame["pass"] = draft.frame["pass"].mask(runs)


def _doubt_repeated_tags(draft: Draft) -> None:
    if draft.has("tag") and draft.has("length_mm"):
        roles = [role for role in (*draft.kind.keys, "tag", "length_mm") if role in draft.frame]
        again = draft.frame["tag"].duplicated() & draft.frame["tag"].notna()
        if again.any() and any(map(draft.has, ("date", "pass"))):
            again &= draft.frame.duplicated(roles)
            draft.doubt(
                again, "A tagged fish is listed again with the same visit and length, and counts twice"
            )
