"""What a header may mean, from its words alone."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from app.intake import units
from app.intake.multipliers import without_multiplier
from app.intake.vocabulary import entries, load, meaning, squash, tokens, words

EXACT, NEARLY, LOOSE = 3, 2, 1
AMOUNTS = frozenset(
    {"count", "catch", "index", "abundance", "examined", "kept", "released", "cumulative_catch"}
)
_NEVER_RATES = {"count", "catch", "kept", "released", "eggs", "recruits", "stock"}
_LABELS = ("site", "stream", "watershed", "species", "pass", "tag", "receiver", "interview", "population")


@dataclass(frozen=True)
class Sense:
    """`rank` is the name's place in its concept's list; `unit` was run into the name, as in "flmm"."""

    closeness: int
    rank: int = 0
    unit: str | None = None
    english: bool = True


@cache
def _names() -> dict[str, dict[str, Sense]]:
    index: dict[str, dict[str, Sense]] = {}
    for concept, facts in load("headers").items():
        english = entries(facts["en"])
        for rank, name in enumerate([*english, *entries(facts.get("other", ""))]):
            index.setdefault(squash(name), {}).setdefault(
                concept, Sense(EXACT, rank, None, rank < len(english))
            )
    return index


@cache
def _loose_rules() -> list[tuple[str, list[str], frozenset[str]]]:
    return [
        (
            concept,
            [f" {' '.join(tokens(phrase))} " for phrase in entries(facts["within"])],
            frozenset(entries(facts.get("unless", ""))),
        )
        for concept, facts in load("headers").items()
        if "within" in facts
    ]


def _whole_name(spelling: str, closeness: int) -> dict[str, Sense]:
    found = {c: Sense(closeness, s.rank, None, s.english) for c, s in _names().get(spelling, {}).items()}
    for cut in range(max(2, len(spelling) - 12), len(spelling)):
        for concept, sense in _names().get(spelling[:cut], {}).items():
            dimension = load("headers")[concept].get("unit")
            if dimension and (unit := units.spellings(dimension).get(spelling[cut:])):
                found.setdefault(concept, Sense(closeness, sense.rank, unit, sense.english))
    return found


@lru_cache(maxsize=10_000)
def senses(header: str) -> dict[str, Sense]:
    """The concepts of the vocabulary that this header could name."""
    header = without_multiplier(header)
    if not is_cumulative(header):
        return {
            concept: sense for concept, sense in _senses(header).items() if not _is_derived(header, concept)
        }
    rest = " ".join(part for part in tokens(header) if part not in words("cumulative"))
    is_catch = not rest or not {"catch", "count"}.isdisjoint(_senses(rest))
    return {"cumulative_catch": Sense(NEARLY)} if is_catch else _senses(header)


def _is_derived(header: str, concept: str) -> bool:
    """ "Length (SD)" is no length, "ln(Recruits)" no recruits, and "Catch (per hour)" no catch."""
    parts = tokens(header)
    if concept == "se" or load("headers")[concept].get("holds") not in ("numbers", "ages", "durations"):
        return False
    divisors = parts[parts.index("per") + 1 :][:2] if "per" in parts else ()
    is_rate = concept in _NEVER_RATES and any(p.isdecimal() or p in words("divisors") for p in divisors)
    return is_rate or (len(parts) > 1 and not words("transformed").isdisjoint(parts))


def is_cumulative(header: str) -> bool:
    parts = tokens(header)
    return not words("cumulative").isdisjoint(parts) or parts[-2:] in (("so", "far"), ("to", "date"))


def _senses(header: str) -> dict[str, Sense]:
    header = (
        " ".join(meaning("misspelt", word) or word for word in tokens(header))
        if _is_misspelt(header)
        else header
    )
    parts = tokens(header)
    unbracketed = tokens(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", header[:200]))
    is_rate = "per" in parts and "per" not in unbracketed and any(part.isdigit() for part in parts)
    found = _whole_name("".join(parts), EXACT)
    if not is_rate:
        found = _whole_name("".join(unbracketed), EXACT) | found
    if not is_rate and not found:
        essential = [part for part in unbracketed if part not in words("filler")]
        if len(spelling := "".join(essential)) > 1:
            run_together = _whole_name(re.sub(r"(?<=...)(id|name|code|num|no|nr)$", "", spelling), NEARLY)
            found = {c: s for c, s in run_together.items() if c in _LABELS} | _whole_name(spelling, NEARLY)
        if len(unbracketed) == 2 and units.is_unit(unbracketed[1]):
            found = _whole_name(unbracketed[0], NEARLY) | found if len(unbracketed[0]) == 1 else found
    if any(sense.closeness == EXACT for sense in found.values()):
        return found
    padded = f" {' '.join(parts)} "
    for concept, phrases, vetoes in _loose_rules() if len(parts) <= 9 else ():
        if concept not in found and vetoes.isdisjoint(parts):
            ranks = [rank for rank, phrase in enumerate(phrases) if phrase in padded]
            if not ranks and len(parts) == 1 and concept in ("site", "date"):  # "SECTIONCAPTURE"
                ranks = [
                    n for n, phrase in enumerate(phrases) if _starts_with(parts[0], phrase.strip(), vetoes)
                ]
            if ranks:
                found[concept] = Sense(LOOSE, ranks[0] * 10 + len(parts))
    return found


def _is_misspelt(header: str) -> bool:
    return any(meaning("misspelt", word) for word in tokens(header))


def _starts_with(word: str, start: str, vetoes: frozenset[str]) -> bool:
    rest = word.removeprefix(start)
    return rest != word and len(rest) > 3 and not any(veto in rest for veto in vetoes if len(veto) > 2)


def names(header: str, concept: str, closeness: int = NEARLY) -> bool:
    sense = senses(header).get(concept)
    return sense is not None and sense.closeness >= closeness


def is_known(header: str) -> bool:
    """Whether the vocabulary has this header by name."""
    return any(sense.closeness >= NEARLY for sense in senses(header).values())


def unit_of(header: str, like: str) -> str | None:
    """The unit that a header names, among those that convert to `like`."""
    run_in = (sense.unit for sense in senses(header).values() if sense.unit in units.alternatives(like))
    return units.unit_in_header(header, units.dimension_of(like)) or next(run_in, None)


def is_european(headers: list[str]) -> bool:
    """Whether the headers are in a language whose speakers put the day first and use metric units."""
    exact = [[s for s in senses(header).values() if s.closeness == EXACT] for header in headers]
    return sum(bool(found) and not any(sense.english for sense in found) for found in exact) >= 2
