"""Fish, one a row or several alike."""

import numpy as np
import pandas as pd

from app.intake import headers, species
from app.intake.draft import Draft
from app.intake.findings import listing
from app.intake.finish.common import area_from_width, whole_passes
from app.intake.recognise import says_mark_recapture
from app.intake.vocabulary import meaning, squash, words

_SMALLEST_MM = 16
_ODD_CONDITION = 3  # times heavier or lighter than others of its species and length


def finish_fish(draft: Draft) -> None:
    _fill_counts(draft)
    whole_passes(draft)
    _unnumber_mark_runs(draft)
    area_from_width(draft)
    _doubt_sizes(draft)
    _doubt_other_lengths(draft)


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
        samples = counts.groupby(draft.groups(*roles)).agg(["size", "min", "max"]).query("size >= 3")
        repeats = (samples["min"] == samples["max"]) & (samples["min"] >= samples["size"])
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


def _doubt_sizes(draft: Draft) -> None:
    if not draft.has("length_mm"):
        return
    lengths, weights = draft.numbers("length_mm"), draft.numbers("weight_g")
    names = draft.frame["species"].fillna("") if "species" in draft.frame else pd.Series([""] * len(draft))
    by_species = pd.Series(lengths).groupby(names)
    codes, distinct = pd.factorize(names)
    longest = np.array([species.max_length_mm(name) or np.nan for name in distinct])[codes]
    longest = np.where(
        np.isnan(longest), np.maximum(species.USUAL_MAX_MM, 3 * by_species.transform("median")), longest
    )
    far_out = (lengths > 2.5 * by_species.transform("quantile", 0.99).to_numpy()) & (lengths > 500)
    for odd, what in (
        ((lengths > longest) | far_out, "long"),
        ((lengths < _SMALLEST_MM) & (np.nanmedian(lengths) > 50), "short"),
    ):
        examples = [
            f"{length:,.0f} mm {name}".strip()
            for length, name in zip(lengths[odd][:50], names[odd], strict=False)
        ]
        draft.doubt(odd, f"Doubtfully {what}, but kept: {listing(dict.fromkeys(examples), 3, quote=False)}")
    # Scales read tiny fish too coarsely, and a row of several fish may hold their weight together.
    condition = pd.Series(
        np.where((lengths >= 50) & (draft.numbers("count") == 1), weights / np.fmax(lengths, 1) ** 3, np.nan)
    )
    ratio = (condition / condition.groupby(names).transform("median")).to_numpy()
    odd = (ratio > _ODD_CONDITION) | (ratio < 1 / _ODD_CONDITION)
    examples = [
        f"{weight:,g} g at {length:,g} mm"
        for weight, length in zip(weights[odd][:3], lengths[odd], strict=False)
    ]
    draft.doubt(
        odd, f"The weight does not suit the length, but was kept, as in {listing(examples, quote=False)}"
    )


def _doubt_other_lengths(draft: Draft) -> None:
    if "length_mm" not in draft.sources:
        return
    used = draft.sources["length_mm"]
    for header, column in draft.table.columns.items():
        if (
            header != used.header
            and headers.names(header, "length")
            and header not in {c.header for c in draft.sources.values()}
        ):
            draft.doubt(
                column.filled & ~used.filled,
                f'A length is given only in "{header}", and was not mixed with "{used.header}"',
            )
