"""What one cell means in a role. Each function gives None for a cell that it cannot read."""

import math
import re

from app.intake import dates, numbers
from app.intake.vocabulary import meaning, squash, tokens, words

_HISTORY = re.compile(
    r"[0-9A-Z.]+|[0-9a-z.]*0[0-9a-z.]*|[0-9A-Z.]( [0-9A-Z.])+|\d{1,3}(,\d{3})+|\d([.,]\d+)?[eE]\+\d+"
)


def flag(text: str, role: str = "") -> float | None:
    """1 or 0, and NaN for a word that means "not known"."""
    known = meaning(role, text) if role else None
    if known is None:
        known = meaning("flag", text.removesuffix(".0"))
    return None if known is None else float(known) if known else math.nan


def order(text: str) -> float | None:
    """The number of a pass or an occasion: 2, "Pass 2", "second", or "recapture" after "mark"."""
    if not math.isnan(value := numbers.bare_value(text)):
        return value
    if run := meaning("runs", text):
        return float(run)
    parts = tokens(text)
    counted = [part if part.isdecimal() else meaning("ordinals", part) for part in parts]
    rest = "".join(
        p for p, n in zip(parts, counted, strict=True) if not n and p not in words("ordinal_endings")
    )
    found = [number for number in counted if number]
    is_label = not rest or rest.removesuffix("number") in words("pass") | words("occasion")
    return float(found[0]) if len(found) == 1 and is_label else None


def age(text: str) -> float | None:
    if squash(text) in words("young_of_year"):
        return 0.0
    typed = numbers.parse(re.sub(r"(?i)^age[ -]?", "", text))
    in_years = (
        typed and not typed.before and squash(typed.after) in ("", "y", "yr", "yrs", "year", "years", "ans")
    )
    return typed.value if typed and in_years else None


def year(text: str) -> float | None:
    """A whole number; of a season such as 1998/99, the first year."""
    if season := re.fullmatch(r"((?:18|19|20)\d\d) ?[-/–] ?(\d\d|\d{4})|((?:18|19|20)\d\d)[a-z*]", text):
        return float(season[1] or season[3])
    value = numbers.bare_value(text)
    return value if value.is_integer() and abs(value) < 1e9 else None


def month(text: str) -> float | None:
    value = float(meaning("months", text) or numbers.bare_value(text))
    return value if value.is_integer() and 1 <= value <= 12 else None


def duration_hours(text: str) -> float | None:
    """2:30 and "2h 30" as 2.5."""
    if match := re.fullmatch(r"(\d{1,3}) ?[:h] ?([0-5]\d)(?::([0-5]\d)| ?m(?:in)?)?", text, re.ASCII):
        return int(match[1]) + int(match[2]) / 60 + int(match[3] or 0) / 3600
    return None


def clock_hours(text: str) -> float | None:
    """A time of day in hours, from 14:30, 2:30 PM, 1430 or 14.5."""
    if (seconds := dates.clock_seconds(text)) is not None:
        return seconds / 3600
    if re.fullmatch(r"([01]?\d|2[0-4])[0-5]\d", text, re.ASCII):
        return int(text[:-2]) + int(text[-2:]) / 60
    value = numbers.bare_value(text)
    return value if 0 <= value <= 24 else None


def is_history(text: str) -> bool:
    """One character an occasion, perhaps spaced, or as a spreadsheet writes a number."""
    return _HISTORY.fullmatch(text) is not None


def state(text: str) -> str:
    """1.0, 1e+00 and TRUE are the state 1."""
    if len(text) > 1 and numbers.is_plain(text) and re.search(r"[.+]", text) and float(text).is_integer():
        return f"{float(text):.0f}"
    return {"true": "1", "yes": "1", "false": "0", "no": "0"}.get(text.lower(), text)


def is_total(text: str) -> bool:
    return len(text) < 30 and squash(text) in words("total") | words("all_together")
