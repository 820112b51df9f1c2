"""Rules that contradict or overlap each other."""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from engine.errors import Problem
from engine.study.booklet import describe_rule
from engine.study.calendar import days_between
from engine.study.fishery import Fishery
from engine.study.rules import (
    AnyRule,
    Bag,
    Closure,
    Gear,
    Habitat,
    Kill,
    Length,
    OpenDates,
    Quota,
    Regulation,
    Release,
    Stocking,
)


def areas_of(rule: AnyRule, fishery: Fishery) -> set[str]:
    return set(getattr(rule, "areas", None) or fishery.area_names)


def seasons_of(rule: AnyRule, fishery: Fishery) -> set[str]:
    return set(getattr(rule, "seasons", None) or fishery.season_names)


def species_of(rule: AnyRule, fishery: Fishery) -> set[str]:
    return set(getattr(rule, "species", None) or fishery.species_names)


def days_of(rule: Release | Closure | OpenDates) -> NDArray[np.bool_]:
    """The days on which the rule forbids something."""
    days = days_between(rule.first_day, rule.last_day)
    return ~days if isinstance(rule, OpenDates) else days


def clash(first: AnyRule, second: AnyRule, fishery: Fishery) -> bool:
    """Whether two rules could not both hold in one area, season and year."""
    if not species_of(first, fishery) & species_of(second, fishery):
        return False
    if isinstance(first, Closure | OpenDates) and isinstance(second, Closure | OpenDates):
        # A sanctuary in part of the water goes well with a closed season for all of it.
        whole = [getattr(rule, "share", 1) == 1 for rule in (first, second)]
        return whole[0] == whole[1] and bool((days_of(first) & days_of(second)).any())
    if first.kind == second.kind:
        return _same_kind_clash(first, second, fishery)
    return _makes_moot(first, second, fishery) or _makes_moot(second, first, fishery)


def _same_kind_clash(first: AnyRule, second: AnyRule, fishery: Fishery) -> bool:
    if isinstance(first, Bag) and isinstance(second, Bag):
        if first.over_mm is not None and second.over_mm is not None:
            return True
        inner, outer = sorted((first, second), key=lambda rule: len(species_of(rule, fishery)))
        if inner.limit is None or outer.limit is None:
            return False
        few, many = species_of(inner, fishery), species_of(outer, fishery)
        return few == many or (few < many and inner.limit > outer.limit)
    if isinstance(first, Release) and isinstance(second, Release):
        return bool((days_of(first) & days_of(second)).any())
    if isinstance(first, Gear) and isinstance(second, Gear):
        return first.name == second.name
    if isinstance(first, Quota):
        return species_of(first, fishery) == species_of(second, fishery)
    return not isinstance(first, Stocking | Habitat)


def _makes_moot(blanket: AnyRule, other: AnyRule, fishery: Fishery) -> bool:
    """Release-all and kill-all leave no room for a limit on just those species."""
    if isinstance(blanket, Kill) and isinstance(other, Release):
        return True
    all_year = isinstance(blanket, Kill) or (isinstance(blanket, Release) and blanket.first_day is None)
    limits = isinstance(other, Bag | Length)
    return all_year and limits and species_of(other, fishery) <= species_of(blanket, fishery)


def meet(first: AnyRule, second: AnyRule, fishery: Fishery) -> bool:
    """Whether two rules share an area, a season and a year."""
    starts = max(first.from_year or 0, second.from_year or 0)
    return (
        first.in_force(starts)
        and second.in_force(starts)
        and bool(areas_of(first, fishery) & areas_of(second, fishery))
        and bool(seasons_of(first, fishery) & seasons_of(second, fishery))
    )


def overrides(first: AnyRule, second: AnyRule) -> bool:
    """A triggered rule overrides a standing one, and one that the same survey triggers at a higher level."""
    if first.when is None or second.when is None:
        return first.when is not None
    same_survey = (first.when.population, first.when.index) == (second.when.population, second.when.index)
    return same_survey and first.when.below < second.when.below


def find_conflicts(regulation: Regulation, fishery: Fishery) -> list[Problem]:
    """One problem for each pair that cannot stand together. Fields are relative to the regulation."""
    return [
        Problem(
            f"Rule {one + 1} (“{describe_rule(first, fishery)}”) and rule {other + 1} "
            f"(“{describe_rule(second, fishery)}”) {'overlap' if first.kind == second.kind else 'conflict'}.",
            "Merge them, remove one, or give them different areas, species, dates or years.",
            f"rules.{other}",
        )
        for (one, first), (other, second) in combinations(enumerate(regulation.rules), 2)
        if meet(first, second, fishery)
        and clash(first, second, fishery)
        and not (overrides(first, second) or overrides(second, first))
    ]
