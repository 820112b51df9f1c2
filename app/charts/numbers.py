"""Numbers as a reader wants them: rounded to what matters, and never "nan"."""

import math

MISSING = "–"


def number(value: float | None, digits: int = 3) -> str:
    """A value to `digits` significant figures, with thousands separators: 12,300 or 0.0457."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    if abs(value) < 1e-6:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    text = f"{round(value, decimals):,.{max(decimals, 0)}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def percent(share: float | None) -> str:
    """A share as a whole percentage. One that is not exactly none or all never reads as 0% or 100%."""
    if share is None or not math.isfinite(share):
        return MISSING
    if 1e-9 < share <= 0.005:
        return "<1%"
    if 0.995 <= share < 1 - 1e-9:
        return ">99%"
    return f"{share * 100:,.0f}%".replace("-", "−")


def change(relative: float | None) -> str:
    """A relative change with its sign: +12% or −3%."""
    if relative is None or not math.isfinite(relative):
        return MISSING
    points = round(relative * 100)
    return "0%" if points == 0 else f"{points:+,}%".replace("-", "−")


def change_in_points(difference: float) -> str:
    """The difference between two shares: +12 points."""
    points = change(difference).removesuffix("%")
    return f"{points} point{'s' * (points[1:] != '1')}"


def span(lower: float | None, upper: float | None, digits: int = 3) -> str:
    return f"{number(lower, digits)} to {number(upper, digits)}"


def odds(share: float) -> str:
    """A chance in words: "in 9 of 10 futures"."""
    if share <= 0:
        return "in none of the simulated futures"
    if share >= 1:
        return "in every simulated future"
    if share < 0.01:
        return "in fewer than 1 of 100 futures"
    if share > 0.99:
        return "in more than 99 of 100 futures"
    if 0.1 <= share <= 0.9:
        return f"in {round(share * 10)} of 10 futures"
    return f"in {round(share * 100)} of 100 futures"
