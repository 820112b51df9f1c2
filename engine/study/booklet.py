"""Rules in the words of a regulations booklet: "2 a day, 30-50 cm, closed 15 August to 15 October"."""

from collections.abc import Sequence
from typing import assert_never

from engine.study import rules as kinds
from engine.study.calendar import day_in_words
from engine.study.fishery import Fishery
from engine.study.rules import AnyRule, Regulation, Trigger
from engine.study.units import Units

MM_PER_INCH = 25.4
NO_RULES = "Open, with no size or bag limit"


def describe_rule(rule: AnyRule, fishery: Fishery, units: Units = "metric") -> str:
    return _line(_scope(rule, fishery), [_phrase(rule, fishery, units)], _condition(rule))


def booklet_lines(regulation: Regulation, fishery: Fishery, units: Units = "metric") -> list[str]:
    """One line for each place, species and condition, with its rules run together."""
    groups: dict[tuple[str, str], list[str]] = {}
    order = ("kill", "release", "bag", "length")
    for rule in regulation.rules:
        groups.setdefault((_scope(rule, fishery), _condition(rule)), [])
    for rule in sorted(regulation.rules, key=lambda rule: (*order, rule.kind).index(rule.kind)):
        groups[_scope(rule, fishery), _condition(rule)].append(_phrase(rule, fishery, units))
    return [_line(scope, phrases, condition) for (scope, condition), phrases in groups.items()] or [NO_RULES]


def describe_regulation(regulation: Regulation, fishery: Fishery, units: Units = "metric") -> str:
    return ". ".join(booklet_lines(regulation, fishery, units))


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _line(scope: str, phrases: list[str], condition: str) -> str:
    text = ", ".join(filter(None, [*phrases, condition]))
    text = f"{scope}: {text}" if scope else text
    return text[0].upper() + text[1:]


def _scope(rule: AnyRule, fishery: Fishery) -> str:
    def some(field: str, everything: list[str]) -> list[str]:
        named = [name for name in everything if name in getattr(rule, field, [])]
        return named if len(named) < len(everything) else []

    areas, seasons = some("areas", fishery.area_names), some("seasons", fishery.season_names)
    fish = some("species", fishery.species_names) or some("populations", fishery.population_names)
    place = listed(areas)
    if areas and all(len(name) <= 2 for name in areas):
        place = f"area{'s' * (len(areas) > 1)} {place}"
    return " in ".join(filter(None, [listed(fish), place, listed(seasons)]))


def _condition(rule: AnyRule) -> str:
    years = ""
    if rule.from_year is not None and rule.to_year is not None:
        one = rule.from_year == rule.to_year
        years = f"in year {rule.from_year}" if one else f"in years {rule.from_year}-{rule.to_year}"
    elif rule.from_year is not None:
        years = f"from year {rule.from_year}"
    elif rule.to_year is not None:
        years = f"until the end of year {rule.to_year}"
    return " ".join(filter(None, [years, _trigger(rule.when) if rule.when else ""]))


def _trigger(when: Trigger) -> str:
    counted = "fish" if when.index == "abundance" else when.index
    lifted = (
        f", until they reach {_number(when.lifted_at)}" if when.lifted_at not in (None, when.below) else ""
    )
    return f"when {when.population} {counted} fall below {_number(when.below)}{lifted}"


def _number(value: float | None) -> str:
    return f"{value:,.1f}".removesuffix(".0")


def _percent(share: float) -> str:
    return f"{_number(100 * abs(share))}%"


def _length(units: Units, *lengths_mm: float) -> str:
    size, unit = (10, "cm") if units == "metric" else (MM_PER_INCH, "in")
    return f"{'-'.join(_number(length / size) for length in lengths_mm)} {unit}"


def _dates(first: str | None, last: str | None) -> str:
    return f" {day_in_words(first)} to {day_in_words(last)}" if first and last else ""


def _length_phrase(rule: kinds.Length, units: Units) -> str:
    if rule.max_mm is None:
        return f"over {_length(units, rule.min_mm)}" if rule.min_mm else "any size"
    if rule.protected:
        return f"none {_length(units, rule.min_mm or 0, rule.max_mm)}"
    return _length(units, rule.min_mm, rule.max_mm) if rule.min_mm else f"under {_length(units, rule.max_mm)}"


def _bag_phrase(rule: kinds.Bag, fishery: Fishery, units: Units) -> str:
    if rule.limit == 0:
        return "keep none"
    together = " in total" if len(rule.species or fishery.species_names) > 1 else ""
    large = f"only {rule.over_limit} over {_length(units, rule.over_mm)}" if rule.over_mm else ""
    if rule.limit is None:
        return f"{large} a day{together}"
    return ", ".join(filter(None, [f"{rule.limit} a day{together}", large]))


def _habitat_phrase(rule: kinds.Habitat) -> str:
    step = f"{'up' if rule.change > 0 else 'down'} {_percent(rule.change)}" if rule.change else ""
    trend = f"{'rising' if rule.trend > 0 else 'falling'} {_percent(rule.trend)} a year" if rule.trend else ""
    return f"habitat capacity {' and '.join(filter(None, [step, trend])) or 'unchanged'}"


def _phrase(rule: AnyRule, fishery: Fishery, units: Units) -> str:
    match rule:
        case kinds.Length():
            return _length_phrase(rule, units)
        case kinds.Bag():
            return _bag_phrase(rule, fishery, units)
        case kinds.Release():
            return f"catch-and-release{_dates(rule.first_day, rule.last_day)}"
        case kinds.Kill():
            return "every fish caught must be killed"
        case kinds.Gear():
            return rule.name
        case kinds.Closure():
            part = f"{_percent(rule.share)} of the water " if rule.share < 1 else ""
            return f"{part}closed{_dates(rule.first_day, rule.last_day)}"
        case kinds.OpenDates():
            return f"open{_dates(rule.first_day, rule.last_day)}"
        case kinds.Effort():
            if rule.hours is None:
                return f"{rule.scale:g} times the usual effort"
            return f"{_number(rule.hours)} hours of angling a year"
        case kinds.EffortCap():
            return f"at most {_number(rule.hours)} hours of angling a year"
        case kinds.Quota():
            return f"closes once {_number(rule.fish)} are kept in a year"
        case kinds.Removal():
            size = f" of those over {_length(units, rule.min_mm)}" if rule.min_mm else ""
            return f"the agency removes {_percent(rule.share)}{size} a year"
        case kinds.Stocking():
            return f"{_number(rule.fish)} {rule.population} of age {rule.age} stocked a year"
        case kinds.Habitat():
            return _habitat_phrase(rule)
        case _:
            assert_never(rule)
