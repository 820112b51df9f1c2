"""Species: names in several languages, agencies' codes, and near matches."""

import re
from collections.abc import Iterable
from functools import cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from app.intake.findings import Findings, listing
from app.intake.vocabulary import entries, load, squash, words

# For a species that is not in the vocabulary.
USUAL_MAX_MM = 1400.0
USUAL_CONDITION = 1.15


@cache
def _names() -> dict[str, str]:
    table = load("species")["species"]
    others = {squash(other): name for name, facts in table.items() for other in entries(facts["names"])}
    return others | {squash(name): name for name in table}


@cache
def _code_lists() -> dict[str, dict[str, str]]:
    return {
        key: {code.lower(): name for code, name in (entry.split("=") for entry in entries(agency["codes"]))}
        for key, agency in load("species")["lists"].items()
    }


@cache
def _codes() -> frozenset[str]:
    return frozenset(code for codes in _code_lists().values() for code in codes)


def by_name(text: str) -> str | None:
    """The common name, also from "Trout, Brook" and "Brook trout (Salvelinus fontinalis)"."""
    spellings = (text, " ".join(text.split(",")[::-1]), re.sub(r"\(.*\)", "", text[:200]))
    return next((name for spelling in spellings if (name := _names().get(squash(spelling)))), None)


def is_species(text: str) -> bool:
    return squash(text) in _codes() or by_name(text) is not None


def possible_names(text: str) -> set[str]:
    coded = {codes[squash(text)] for codes in _code_lists().values() if squash(text) in codes}
    return {name} if (name := by_name(text)) else coded


def max_length_mm(name: object) -> float | None:
    return load("species")["species"].get(name, {}).get("max_mm")


def usual_condition(name: object) -> float:
    return load("species")["species"].get(name, {}).get("condition", USUAL_CONDITION)


def common_names(typed: Iterable[str], findings: Findings) -> dict[str, str]:
    """Each spelling to its common name, or to itself where it is not known."""
    corrections = {squash(old): new for old, new in findings.choices.species.items()}
    meant = {text: corrections.get(squash(text), text) for text in typed}
    named = {text: by_name(spelling) for text, spelling in meant.items()}
    decoded = _decode({squash(meant[text]) for text, name in named.items() if not name} & _codes(), findings)
    first_spelling: dict[str, str] = {}
    return {
        text: name
        or decoded.get(squash(meant[text]))
        or first_spelling.setdefault(meant[text].casefold(), meant[text])
        for text, name in named.items()
    }


def _decode(codes: set[str], findings: Findings) -> dict[str, str]:
    """Agencies reuse codes (BT is bull trout or brown trout), so the list that explains most decides."""
    lists = _code_lists()
    chosen = findings.answer("species-codes", lists)
    decoded, unsettled = {}, {}
    for code in sorted(codes):
        fit = {
            key: len(codes & set(known)) + (1000 if key == chosen else 0)
            for key, known in lists.items()
            if code in known
        }
        best = {key: lists[key][code] for key in fit if fit[key] == max(fit.values())}
        if len(set(best.values())) == 1:
            decoded[code] = next(iter(best.values()))
        else:
            unsettled[code] = best
    if unsettled:
        titles = load("species")["lists"]
        options = {
            key: f"{titles[key]['title']}: {code.upper()} is {name}"
            for code, best in unsettled.items()
            for key, name in best.items()
        }
        text = (
            f"Agencies use {listing(code.upper() for code in unsettled)} for different species, "
            "so it stays as typed."
        )
        findings.assume("species-codes", text, options, "")
    return decoded


def near_match(text: str, in_file: dict[str, str]) -> str | None:
    """The species that an unknown spelling probably means. `in_file` holds the file's own known spellings."""
    spelling = squash(text)
    if len(spelling) < 3 or spelling in words("other_species") or any(map(str.isdigit, spelling)):
        return None
    candidates = {squash(typed): name for typed, name in in_file.items()}
    if len(spelling) > 5:
        candidates = candidates | _names()
    match = process.extractOne(
        spelling, list(candidates), scorer=OSA.distance, score_cutoff=1 + (len(spelling) > 9)
    )
    return candidates[match[0]] if match else None
