"""Which kind of table a file holds."""

import re
from collections.abc import Sequence

import numpy as np

from app.intake import cells, numbers
from app.intake.clues import Clues, typical
from app.intake.findings import Findings, listing
from app.intake.headers import NEARLY
from app.intake.kinds import KINDS
from app.intake.spreads import Spread
from app.intake.table import Column
from app.intake.vocabulary import squash, words

_HABITAT = ("elevation", "gradient", "width", "depth", "bank_height", "reach_length", "area", "x", "present")


def says_mark_recapture(text: str) -> bool:
    spelling = squash(text)
    return spelling in ("mr", "cmr") or any(
        len(word) > 3 and word in spelling for word in words("mark_recapture")
    )


def mark_recapture_rows(clues: Clues) -> tuple[Column, np.ndarray] | None:
    """The column of methods, and the rows that it calls mark and recapture, if there are any."""
    for found in clues.candidates("method"):
        if (rows := found.column.map(says_mark_recapture, bool)).any():
            return found.column, rows
    return None


def occasion_spread(clues: Clues) -> Spread | None:
    """Columns that could be the occasions of capture histories: each cell is one character."""
    for axis in ("occasion", "year", "date", "pass"):
        if spread := clues.spreads.get(axis):
            states = {
                cells.state(text) for header in spread.keys for text in clues.table.columns[header].sample
            }
            if len(spread.keys) > 1 and states and all(len(state) == 1 for state in states):
                return spread.along("occasion")
    return None


def _looks_like_histories(clues: Clues) -> bool:
    if (history := clues.first("history")) and len({len(text) for text in history.sample}) <= 12:
        return True
    if clues.has("tag") and clues.has("occasion", "year") and clues.has("state"):
        return True
    spread = occasion_spread(clues)
    if spread is None or (clues.has("site", "stream", "case") and not clues.has("tag")):
        return False
    states = {cells.state(text) for header in spread.keys for text in clues.table.columns[header].sample}
    return "0" in states and (clues.has("tag") or ("pass" not in clues.spreads and len(states) <= 6))


def _counts_recaptures(clues: Clues) -> bool:
    recaptured = clues.first("recaptured")
    if (
        recaptured is None
        or recaptured.share(numbers.is_number) < 0.5
        or clues.has("length", "weight", "tag")
    ):
        return False
    return clues.has("examined", "catch", "unmarked") or (clues.has("marked") and clues.has("count"))


def _different(clues: Clues, one: str, other: str) -> bool:
    return clues.has(one) and clues.has(other) and clues.first(one) is not clues.first(other)


def _is_dated(clues: Clues) -> bool:
    return clues.has("date") or (clues.has("year") and clues.has("month") and clues.has("day"))


def _looks_like_interviews(clues: Clues) -> bool:
    has = clues.has
    party = has("anglers", "interview", "party_hours", "kept", "released", "complete", "fate")
    timed = (
        has("party_hours", "hours") or (has("start") and has("stop")) or (has("effort") and has("anglers"))
    )
    catch = has("catch", "count", "kept", "released", "fate") or "species" in clues.spreads
    return party and timed and catch and not has("pass") and (has("interview", "fate") or not has("length"))


def _looks_like_angler_counts(clues: Clues) -> bool:
    spellings = [squash(header) for header in clues.table.columns]
    by_place = not words("angler_places").isdisjoint(spellings)
    of_anglers = clues.has("anglers", "period") or any("angler" in spelling for spelling in spellings)
    counted = by_place or (of_anglers and clues.has("angler_count", "anglers", "count"))
    return counted and _is_dated(clues) and not clues.has("catch", "kept", "species")


def _has_receivers(clues: Clues) -> bool:
    """Telemetry exports repeat each fish's length on every detection."""
    tags = clues.first("tag")
    return tags is not None and clues.has("receiver") and len(tags.texts) <= len(clues.table) / 4


def _in_batches(clues: Clues) -> bool:
    amounts = clues.first("catch", "count")
    return amounts is not None and typical(amounts) > 1


def possible_kinds(clues: Clues) -> list[str]:
    """The kinds that the table could be read as, the likeliest first."""
    has, spreads, dated = clues.has, clues.spreads, _is_dated(clues)
    lengths = has("length")
    measured = lengths or has("weight", "age", "eggs", closeness=NEARLY) or "age" in spreads
    amount = has("catch", "count") or "species" in spreads or "site" in spreads
    counted = has("index", "count", "catch", "abundance", "stock")
    fished = has("effort", "party_hours", "hours")
    seasonal = has("year") and not dated and not has("interview", "anglers", "pass")
    migrating = has("direction") or "direction" in spreads
    placed = has("site", "receiver")
    tests = (
        ("histories", _looks_like_histories(clues)),
        ("marks", _counts_recaptures(clues)),
        ("passes", "pass" in spreads and not lengths),
        ("trap", dated and migrating and not has("length", "tag", "pass")),
        ("cohorts", dated and has("year_class") and has("abundance", "mean_weight", "se")),
        ("stock_recruit", _different(clues, "stock", "recruits") and not lengths),
        ("catch_effort", amount and fished and (seasonal or has("vulnerable")) and not lengths),
        ("creel", _looks_like_interviews(clues)),
        ("passes", has("pass") and amount and not lengths and (not has("weight") or _in_batches(clues))),
        ("passes", has("pass") and has("cumulative_catch") and not lengths),
        ("detections", has("tag") and dated and _has_receivers(clues)),
        ("fish", measured),
        ("angler_counts", _looks_like_angler_counts(clues)),
        ("detections", has("tag") and dated and not has("pass") and (placed or not has("species"))),
        ("passes", has("catch") and fished and not seasonal),
        ("creel", has("party_hours", "hours") and has("catch", "kept")),
        ("counts", "year" in spreads or "site" in spreads or (has("year", "date", "year_class") and counted)),
        ("reaches", has("elevation", "gradient", "bank_height", "present") and not has("year", "date")),
        ("counts", (amount or "date" in spreads or has("index")) and has("site", "stream", "year", "date")),
        ("fish", has("species") and has("pass", "count", "catch", "sex", "tag", "recaptured")),
        ("reaches", has("site", "stream") and has(*_HABITAT)),
        ("passes", _is_catch_list(clues)),
    )
    return list(dict.fromkeys(kind for kind, fits in tests if fits))


def _is_catch_list(clues: Clues) -> bool:
    numbered = clues.spreads.get("occasion")
    if numbered and all(re.fullmatch(r"\d", header) for header in numbered.keys):
        return True
    catch = clues.first("catch")
    return catch is not None and typical(catch) >= 0 and len(clues.table.columns) <= 2


def choose_kind(clues: Clues, wanted: Sequence[str], findings: Findings) -> str | None:
    """The likeliest kind, or the likeliest that the caller can use. None leaves a question open."""
    possible = possible_kinds(clues)
    if possible[:1] == ["passes"] and "pass" in clues.spreads and (marking := mark_recapture_rows(clues)):
        column, rows = marking
        usable = [kind for kind in wanted if kind in ("passes", "marks")]
        if usable or (rows | ~column.filled | column.map(cells.is_total, bool)).all():
            return usable[0] if usable else "marks"
        text = (
            f"The columns {listing(clues.spreads['pass'].keys)} hold removal passes in some rows, "
            "but marked, "
            f'caught and recaptured fish where "{column.header}" is {listing(column.distinct(rows))}.'
        )
        options = {"passes": "Read the removal rows", "marks": "Read the mark and recapture rows"}
        return findings.ask("kind", text, options)
    if usable := [kind for kind in possible if kind in wanted]:
        return usable[0]
    if possible:
        return possible[0]
    if len(wanted) == 1:
        return wanted[0]
    text = f"The kind of table cannot be told from its columns, {listing(clues.table.columns, 8)}."
    findings.ask("kind", text, {name: KINDS[name].title for name in wanted or KINDS})
    return None
