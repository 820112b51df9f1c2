"""Puts a rule into a regulation. Standing rules give way only where they would contradict it."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from engine.study import Fishery, Regulation
from engine.study.calendar import shift_day
from engine.study.conflicts import areas_of, clash, days_of, meet, overrides, seasons_of, species_of
from engine.study.rules import (
    AnyRule,
    Bag,
    Closure,
    Effort,
    EffortCap,
    Kill,
    Length,
    OpenDates,
    Quota,
    Release,
    SpeciesRule,
)

Dated = Release | Closure | OpenDates


def with_rule(regulation: Regulation, rule: AnyRule, fishery: Fishery) -> Regulation:
    """The regulation with `rule` in force, from year 1 on.

    "1 a day in area 6" put into "catch-and-release" leaves catch-and-release in the other areas.
    """
    untouched = [standing for standing in regulation.rules if not _contradict(standing, rule, fishery)]
    rules: list[AnyRule] = []
    for standing in regulation.rules:
        if any(standing is one for one in untouched):
            rules.append(standing)
            continue
        pieces = list(_remainder(standing, rule, fishery))
        # A limit on fewer species than before can be made moot by a rule that it used to stand beside.
        for other in (*untouched, *rules):
            pieces = [left for piece in pieces for left in _beside(piece, other, fishery)]
        rules += pieces
    return regulation.model_copy(update={"rules": [*rules, rule]})


def with_rules(regulation: Regulation, rules: Iterable[AnyRule], fishery: Fishery) -> Regulation:
    """Puts in one rule after another, so the later win."""
    for rule in rules:
        regulation = with_rule(regulation, rule, fishery)
    return regulation


def tidied(regulation: Regulation, fishery: Fishery) -> Regulation:
    """The same regulation in the fewest words: a bag of 0 is catch-and-release, and idle rules are gone."""
    kills = [rule for rule in regulation.rules if isinstance(rule, Kill)]
    rules: list[AnyRule] = []
    releases = []
    for rule in regulation.rules:
        if isinstance(rule, Bag) and rule.limit == 0:
            release = Release(**{field: getattr(rule, field) for field in SpeciesRule.model_fields})
            if not any(clash(release, kill, fishery) and meet(release, kill, fishery) for kill in kills):
                releases.append(release)
                continue
        if isinstance(rule, Bag) and rule.limit is not None and rule.over_limit >= rule.limit:
            rule = rule.model_copy(update={"over_mm": None, "over_limit": 1})
        if not (isinstance(rule, Length) and not rule.min_mm and rule.max_mm is None and rule.when is None):
            rules.append(rule)
    return with_rules(regulation.model_copy(update={"rules": rules}), releases, fishery)


def with_effort_times(regulation: Regulation, times: float) -> Regulation:
    """The regulation if `times` as many anglers came. It is only for projecting: its rules may overlap."""

    def scaled(rule: Effort) -> Effort:
        amount = "scale" if rule.hours is None else "hours"
        return rule.model_copy(update={amount: getattr(rule, amount) * times})

    # Effort rules apply in order, so the last multiplies those before it. A triggered one overrides it.
    rules = [scaled(rule) if isinstance(rule, Effort) and rule.when else rule for rule in regulation.rules]
    return regulation.model_copy(update={"rules": [*rules, Effort(scale=times)]})


def _contradict(first: AnyRule, second: AnyRule, fishery: Fishery) -> bool:
    return (
        clash(first, second, fishery)
        and meet(first, second, fishery)
        and not (overrides(first, second) or overrides(second, first))
    )


def _beside(piece: AnyRule, other: AnyRule, fishery: Fishery) -> Iterable[AnyRule]:
    return _remainder(piece, other, fishery) if _contradict(piece, other, fishery) else [piece]


def _remainder(standing: AnyRule, new: AnyRule, fishery: Fishery) -> Iterator[AnyRule]:
    """What is left of a rule: its other years, areas, seasons and species, then its other days or limits."""
    inside: dict[str, Any] = {}

    def piece(**outside: Any) -> AnyRule:
        return _narrowed(standing, inside | outside, fishery)

    first, last = standing.from_year or 1, standing.to_year
    if new.from_year is not None and new.from_year > first:
        yield piece(to_year=new.from_year - 1)
        inside["from_year"] = new.from_year
    if new.to_year is not None and (last is None or new.to_year < last):
        yield piece(from_year=new.to_year + 1)
        inside["to_year"] = new.to_year
    for field, of, names in (
        ("areas", areas_of, fishery.area_names),
        ("seasons", seasons_of, fishery.season_names),
        ("species", species_of, fishery.species_names),
    ):
        mine, theirs = of(standing, fishery), of(new, fishery)
        if hasattr(standing, field) and mine - theirs:
            yield piece(**{field: [name for name in names if name in mine - theirs]})
            inside[field] = [name for name in names if name in mine & theirs]

    shared = piece()
    if isinstance(shared, Bag) and isinstance(new, Bag):
        if new.over_mm is None and shared.over_mm is not None:
            yield shared.model_copy(update={"limit": None})
        elif new.limit is None and shared.limit is not None:
            yield shared.model_copy(update={"over_mm": None})
    elif isinstance(shared, Dated) and isinstance(new, Dated) and not _replaces(new, standing, fishery):
        yield from _other_days(shared, new)


def _narrowed(rule: AnyRule, scope: dict[str, Any], fishery: Fishery) -> AnyRule:
    """Hours and quotas are totals, so a part of the water keeps its part of them, by its usual effort."""
    narrow = rule.model_copy(update=scope)
    amount = "fish" if isinstance(rule, Quota) else "hours"
    if not isinstance(rule, Effort | EffortCap | Quota) or getattr(rule, amount) is None:
        return narrow

    def effort(one: AnyRule) -> float:
        areas = [area for area in fishery.areas if area.name in areas_of(one, fishery)]
        seasons = np.isin(fishery.season_names, list(seasons_of(one, fishery)))
        hours = sum(area.effort_hours.value + 1e-9 for area in areas)
        return hours * float((fishery.effort_by_day().sum(1) + 1e-12)[seasons].sum())

    return narrow.model_copy(update={amount: getattr(rule, amount) * effort(narrow) / effort(rule)})


def _replaces(new: Dated, standing: AnyRule, fishery: Fishery) -> bool:
    """New dates move old ones of their kind. They lift a year-round ban only if aimed at it alone."""
    if getattr(standing, "first_day", None) is not None:
        return new.kind == standing.kind
    return all(of(new, fishery) <= of(standing, fishery) for of in (areas_of, species_of))


def _other_days(standing: Dated, new: Dated) -> Iterator[AnyRule]:
    days = days_of(standing) & ~days_of(new)
    if isinstance(standing, OpenDates):
        standing = Closure.model_validate(standing.model_dump() | {"kind": "closure"})
    starts, ends = np.flatnonzero(days & ~np.roll(days, 1)), np.flatnonzero(days & ~np.roll(days, -1))
    if len(ends) and ends[0] < starts[0]:  # A stretch runs over New Year.
        ends = np.roll(ends, -1)
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        yield standing.model_copy(
            update={"first_day": shift_day("01-01", start), "last_day": shift_day("01-01", end)}
        )
