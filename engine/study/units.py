"""Metric or imperial, for display alone: everything stored or computed is metric."""

from dataclasses import dataclass
from typing import Literal

Units = Literal["metric", "imperial"]
BOOKLET_MM = "booklet mm"  # A length in a rule: stored in millimetres, and printed in centimetres.


@dataclass(frozen=True)
class Shown:
    """The unit a reader sees. A stored value times `factor` is in that unit."""

    unit: str
    factor: float = 1.0


_IMPERIAL = {
    "mm": Shown("in", 1 / 25.4),
    "cm": Shown("in", 1 / 2.54),
    "m": Shown("ft", 1 / 0.3048),
    "km": Shown("mi", 1 / 1.609344),
    "g": Shown("lb", 1 / 453.59237),
    "kg": Shown("lb", 1 / 0.45359237),
    "ha": Shown("acres", 1 / 0.40468564224),
}


def shown(unit: str, units: Units = "metric") -> Shown:
    """How to show a value that is stored in `unit`. A "share" is shown as a percentage."""
    if unit == BOOKLET_MM:
        return Shown("cm", 0.1) if units == "metric" else _IMPERIAL["mm"]
    if unit == "share":
        return Shown("%", 100)
    measure, _, rate = unit.partition(" ")
    if units == "metric" or measure not in _IMPERIAL:
        return Shown(unit)
    return Shown(f"{_IMPERIAL[measure].unit} {rate}".strip(), _IMPERIAL[measure].factor)
