"""Which species and areas each rule reaches in a season, once triggered rules have overridden others."""

from collections.abc import Sequence
from itertools import permutations
from typing import TypeVar

import numpy as np

from engine.projection.arrays import Mask
from engine.study import Fishery
from engine.study.conflicts import clash, overrides
from engine.study.rules import AnyRule, ClosingRule, Release

Kind = TypeVar("Kind")


def named(chosen: Sequence[str] | None, everything: list[str]) -> Mask:
    """An empty choice means everything."""
    return np.array([not chosen or name in chosen for name in everything])


class Reach:
    def __init__(self, rules: Sequence[AnyRule], fishery: Fishery, season: str | None = None) -> None:
        self._rules = [
            rule for rule in rules if season is None or season in (getattr(rule, "seasons", None) or [season])
        ]
        species, areas = fishery.species_names, fishery.area_names
        stated = [
            np.outer(
                named(getattr(rule, "species", None), species), named(getattr(rule, "areas", None), areas)
            )
            for rule in self._rules
        ]
        self._cells = list(stated)
        for (winner, high), (loser, low) in permutations(enumerate(self._rules), 2):
            # A triggered closure or release adds its days to the standing ones; it must not reopen them.
            adds = isinstance(low, ClosingRule) or (isinstance(low, Release) and isinstance(high, Release))
            if overrides(high, low) and not adds and clash(high, low, fishery):
                self._cells[loser] = self._cells[loser] & ~stated[winner]

    def of(self, kind: type[Kind]) -> list[tuple[Kind, Mask]]:
        """Each rule of this kind, with the cells it reaches: [species, area]."""
        pairs = zip(self._rules, self._cells, strict=True)
        return [(rule, cells) for rule, cells in pairs if isinstance(rule, kind) and cells.any()]
