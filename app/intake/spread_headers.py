"""Headers that carry a value of their own, as "Pass 2", "1998" and "BKT kept" do."""

import re
from functools import lru_cache

from app.intake import dates, headers, species
from app.intake.multipliers import without_multiplier
from app.intake.vocabulary import meaning, tokens, words

MEASURE = "measure"  # the key for what a column holds, when that is not the layout's main amount
STAGE = "stage"  # the key for words that are left over, such as "fry"

_AMOUNTS = ("catch", "count", "index", "abundance")


@lru_cache(maxsize=10_000)
def header_keys(header: str) -> dict[str, str]:
    """What the header says about its values: {"species": "BKT", "pass": "2"}. Empty for a plain header."""
    if dates.is_date(header, serials=False):
        return {"date": header}
    parts = _parted(list(tokens(without_multiplier(header))))
    if not parts or len(parts) > 7:
        return {}
    if direction := meaning("direction", header):
        return {"direction": direction} if len(header) > 1 else {}
    keys = _numbered(parts, header) | _species(parts, header)
    if "pass" in keys and re.search(r"\d ?[-+&] ?(?:p|pass|run)? ?\d(?![\d+])", header, re.IGNORECASE):
        return {}  # "Pass 1+2" is a sum.
    rest = "".join(parts)
    if (
        not keys
        or not rest
        or any(headers.names(rest, amount) for amount in _AMOUNTS)
        or rest in words("filler")
    ):
        return keys
    for measure in ("kept", "released", "effort", "escaped"):
        if headers.names(rest, measure) or (measure == "effort" and rest in ("time", "sec", "secs")):
            return keys | {MEASURE: measure}
    if "pass" in keys and rest in ("m", "c", "r"):
        return keys
    if rest in words("stages") or (rest.isdecimal() and "+" in header):
        return keys | {STAGE: rest + "+" * rest.isdecimal()}
    return keys if rest in words("presence") and "species" in keys else {}


def _parted(parts: list[str]) -> list[str]:
    """In one case throughout, "KOCATCH" shows no seam between the species and what is counted."""
    if len(parts) == 1 and not species.is_species(word := parts[0]) and not headers.is_known(word):
        for cut in range(2, len(word) - 2):
            is_fish = species.is_species(word[:cut]) or word[:cut] in words("other_species")
            if is_fish and any(
                headers.names(word[cut:], name, headers.EXACT) for name in ("catch", "kept", "released")
            ):
                return [word[:cut], word[cut:]]
    return parts


def _numbered(parts: list[str], header: str) -> dict[str, str]:
    """Takes a year, or a numbered pass, age or occasion, out of `parts`."""
    if len(years := [part for part in parts if dates.is_year(part)]) == 1:
        season = (len(parts) == 3 and parts[1] == "per") or (len(parts) == 2 and parts[1].isdecimal())
        parts[:] = (
            [] if season else [part for part in parts if part != years[0] and part not in words("year")]
        )
        return {"year": years[0]}
    if len(parts) == 1 and parts[0].isdecimal() and len(parts[0]) < 3:
        return {"age" if "+" in header else "occasion": parts.pop()}
    if len(parts) == 1 and len(parts[0]) > 2 and (ordinal := meaning("ordinals", parts[0])):
        parts.clear()
        return {"pass": ordinal}
    if len(parts) == 2 and parts[0] in words("beside_pass") and parts[1].isdecimal():
        return {"pass": parts.pop()}
    for key in ("pass", "age", "occasion"):
        for place, part in enumerate(parts):
            number = (
                part
                if part.isdecimal() and len(part) < 3
                else meaning("ordinals", part)
                if len(part) > 1
                else None
            )
            suffix = int(place + 1 < len(parts) and parts[place + 1] in words("ordinal_endings"))
            spans = ((place - 2, place), (place - 1, place), (place + 1 + suffix, place + 2 + suffix))
            for start, stop in spans if number else ():
                if start >= 0 and "".join(parts[start:stop]) in words(key):
                    del parts[min(start, place) : max(stop, place + 1)]
                    return {key: str(int(number or 0))}
    return {}


def _species(parts: list[str], header: str) -> dict[str, str]:
    """Takes the longest species name or code from either end of `parts`."""
    for size in range(len(parts), 0, -1):
        for start in {0, len(parts) - size}:
            text = " ".join(parts[start : start + size])
            name = species.by_name(text)
            # In lower case and alone, a code is more likely a word or another abbreviation ("per", "sal").
            is_code = species.is_species(text) and (
                text.upper() in header or ((len(text) > 2 or len(parts) > 1) and text != "per")
            )
            if name or (is_code and size == 1) or text.replace(" ", "") in words("other_species"):
                del parts[start : start + size]
                return {"species": name or (text.upper() if is_code else "Other")}
    return {}
