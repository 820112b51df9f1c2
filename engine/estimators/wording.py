"""Numbers as they read in a sentence."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from engine.estimators.result import Value

_COLUMN_WORDS = {
    "length_mm": "length",
    "weight_g": "weight",
    "mean_weight_g": "mean weight",
    "reach_m": "reach length",
    "area_m2": "area",
    "elevation_m": "elevation",
    "year_class": "year class",
    "length_class": "length class",
    "mature": "maturity",
}


def rounded(number: float | None, digits: int = 3) -> str:
    """To `digits` significant figures, never dropping digits before the decimal point."""
    if number is None or not math.isfinite(number):
        return "unknown"
    if math.isclose(number, round(number), rel_tol=1e-12):  # A change of unit can leave 0.999999999.
        return f"{number:,.0f}"
    if 0.99 < number < 1:  # A survival just short of 1 must not read as 1.
        digits = max(digits, -math.floor(math.log10(1 - number)))
    if abs(number) < 1e-4:
        return f"{number:.{digits - 1}e}"
    return f"{number:,.{max(0, digits - 1 - math.floor(math.log10(abs(number))))}f}"


def with_interval(value: "Value", unit: str | None = None) -> str:
    """Such as "233 fish (95% interval 172 to 294)"."""
    text = f"{rounded(value.value)} {value.unit if unit is None else unit}".strip()
    if value.lower is None:
        return text
    if value.upper is None:
        return f"{text} (at least {rounded(value.lower)}, with no upper limit)"
    return f"{text} (95% interval {rounded(value.lower)} to {rounded(value.upper)})"


def percent(share: float) -> str:
    """A share that is not exactly none or all never reads as 0% or 100%."""
    if 1e-9 < share < 0.0005:
        return "<0.1%"
    if 0.9995 <= share < 1 - 1e-9:
        return ">99.9%"
    return f"{share:.1%}" if 0 < abs(share) < 0.0995 or 0.995 <= share < 0.9995 else f"{share:.0%}"


def counted(number: float, thing: str, things: str = "") -> str:
    """Such as "1 site" or "3 sites"."""
    return f"{rounded(number)} {thing if number == 1 else things or thing + 's'}"


def first_few(names: Iterable[object], most: int = 5) -> str:
    """The first few distinct names, for a message."""
    distinct = list(dict.fromkeys(map(str, names)))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


def column_words(column: str) -> str:
    """A tidy column in a sentence: "length_mm" reads "length". A column of the file keeps its header."""
    return _COLUMN_WORDS.get(column, column)
