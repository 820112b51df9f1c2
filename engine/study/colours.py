"""Which colour of the palette each regulation has. No result depends on it."""

from collections.abc import Iterable
from itertools import count

from engine.study.rules import CURRENT


def colour_numbers(regulations: Iterable[tuple[str, int | None]]) -> dict[str, int]:
    """From names and the numbers they ask for. `current` has 0, and the rest the first that are free."""
    asked = dict(regulations) | {CURRENT: 0}
    free = (number for number in count(1) if number not in asked.values())
    return {name: next(free) if number is None else number for name, number in asked.items()}
