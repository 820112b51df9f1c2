"""Lengths and weights that do not suit their fish, or each other."""

import numpy as np
import pandas as pd

from app.intake import headers, species
from app.intake.draft import Draft
from app.intake.findings import listing
from app.intake.vocabulary import squash, tokens, words

_SMALLEST_MM = 16
_ODD_CONDITION = 3  # times heavier or lighter than others of its species and length
_ODD_SAMPLE = 4  # the same for a whole sample, against its species


def _condition(draft: Draft) -> np.ndarray:
    """Each row's weight, over that of a usual fish of its species and length."""
    names = draft.frame["species"] if "species" in draft.frame else pd.Series([None] * len(draft))
    codes, distinct = pd.factorize(names, use_na_sentinel=False)
    usual = np.array([species.usual_condition(name) for name in distinct])[codes]
    return 1e5 * draft.numbers("weight_g") / draft.numbers("length_mm") ** 3 / usual


def weigh_each(draft: Draft) -> None:
    """The tidy weight is that of one fish, but crews often weigh the fish of a row together."""
    counts, weights = draft.numbers("count"), draft.numbers("weight_g")
    batches = (counts > 1) & (weights > 0)
    if not batches.any():
        return
    header, condition = draft.sources["weight_g"].header, _condition(draft)[batches]
    if np.isfinite(condition).any():
        together = np.nanmedian(condition / np.sqrt(counts[batches])) > 1 and np.nanmedian(condition) > 1.6
    else:
        together = not words("together").isdisjoint(tokens(header))
    options = {"each": "The weight of each fish", "together": "The weight of all the row's fish"}
    assumed = "together" if together else "each"
    text = f'In rows of several fish, "{header}" was read as {options[assumed].lower()}.'
    if draft.findings.assume("batch-weight", text, options, assumed) == "together":
        draft.frame["weight_g"] = np.where(batches, weights / np.fmax(counts, 1), weights)


def _doubt_sample_condition(draft: Draft) -> None:
    names = draft.frame["species"].dropna().unique() if "species" in draft.frame else []
    known = (
        draft.frame["species"].isin([n for n in names if species.max_length_mm(n)]) if len(names) else False
    )
    condition = np.where(known, _condition(draft), np.nan)
    if (
        np.isfinite(condition).any()
        and not 1 / _ODD_SAMPLE < (usual := np.nanmedian(condition)) < _ODD_SAMPLE
    ):
        text = f"These fish weigh {usual:.2g} times what is usual for their length: check the units of both"
        draft.doubt(np.isfinite(condition), text)


def _doubt_centimetres(draft: Draft, lengths: np.ndarray) -> None:
    """Among whole millimetres, lengths a tenth the size that have decimals were measured in centimetres."""
    whole = lengths[lengths % 1 == 0]
    decimal = (lengths % 1 > 0) & (draft.units.get("length_mm") == "mm")
    if decimal.any() and len(whole) and lengths[decimal].max() < np.quantile(whole, 0.75) / 5:
        draft.doubt(
            decimal, "These small lengths alone have decimals, and may be in cm. They were kept as mm"
        )


def blank_unread_ages(draft: Draft) -> None:
    """Some databases write 0 for a fish that was not aged."""
    ages, lengths = draft.numbers("age"), draft.numbers("length_mm")
    if (ages == 0).any() and (ages >= 2).any() and draft.has("length_mm"):
        older = pd.Series(np.where(ages >= 2, lengths, np.nan)).groupby(draft.groups("species"))
        written_zero = draft.sources["age"].cells == "0"
        unread = written_zero & (lengths > older.transform("median").to_numpy() * 0.9)
        draft.doubt(unread, "An age of 0 for a fish as long as the old ones was read as not aged")
        draft.frame["age"] = np.where(unread, np.nan, ages)


def doubt_sizes(draft: Draft) -> None:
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
    _doubt_centimetres(draft, lengths)
    _doubt_sample_condition(draft)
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


def doubt_other_lengths(draft: Draft) -> None:
    if "length_mm" not in draft.sources:
        return
    used = draft.sources["length_mm"]
    for header, column in draft.table.columns.items():
        ways = {text for text in column.sample if headers.names(text, "length", headers.EXACT)}
        if len(set(map(squash, ways))) > 1 and column.share(ways.__contains__) > 0.9:
            text = f'"{header}" says that lengths were measured in different ways: filter by it to keep one'
            draft.doubt(column.filled & (column.cells != column.sample.most_common(1)[0][0]), text)
        if (
            header != used.header
            and headers.names(header, "length")
            and header not in {c.header for c in draft.sources.values()}
        ):
            draft.doubt(
                column.filled & ~used.filled,
                f'A length is given only in "{header}", and was not mixed with "{used.header}"',
            )
