"""Values and titles in the reader's units."""

from app.charts.numbers import MISSING, number
from engine.study.units import BOOKLET_MM, Shown, Units, shown

__all__ = ["BOOKLET_MM", "Shown", "Units", "quantity", "shown", "titled"]


def quantity(value: float | None, unit: str, units: Units = "metric", digits: int = 3) -> str:
    """A stored value with its unit: "500 mm", "19.7 in" or "5%"."""
    display = shown(unit, units)
    text = number(None if value is None else value * display.factor, digits)
    if text == MISSING or not display.unit:
        return text
    return f"{text}%" if display.unit == "%" else f"{text} {display.unit}"


def titled(label: str, unit: str, units: Units = "metric") -> str:
    """An axis title or column head: "Length (in)"."""
    return f"{label} ({shown(unit, units).unit})" if unit else label
