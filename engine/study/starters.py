"""What a newly added part of a study holds, until its author says otherwise."""

from collections.abc import Iterable
from copy import deepcopy
from itertools import count
from typing import Any

from engine.study.calendar import DAYS, day_number, shift_day
from engine.study.conflicts import find_conflicts
from engine.study.fishery import Fishery
from engine.study.reading import parse_part
from engine.study.rules import RULE_TITLES, Regulation

RULE_KINDS = {model.model_fields["kind"].default: model for model in RULE_TITLES}
_SCOPE = ("areas", "seasons", "species")


def unused_name(stem: str, taken: Iterable[str]) -> str:
    taken = set(taken)
    return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)


def starter_rule(kind: str, fishery: Fishery, like: dict[str, Any] | None = None) -> dict[str, Any]:
    """A rule of this kind, for the same waters and fish as `like`."""
    stock = fishery.populations[0]
    hours = round(sum(area.effort_hours.value for area in fishery.areas))
    settings: dict[str, dict[str, Any]] = {
        "length": {"min_mm": max(50, 50 * round(0.7 * stock.growth.linf_mm.value / 50))},
        "bag": {"limit": 1},
        "gear": {"name": "no bait"},
        "closure": {"first_day": "08-15", "last_day": "10-15"},
        "open": {"first_day": "06-16", "last_day": "10-31"},
        "effort": {"hours": hours},
        "effort_cap": {"hours": hours},
        "quota": {"fish": 100},
        "removal": {"share": 0.25},
        "stocking": {"population": stock.name, "fish": 100, "age": stock.first_age},
    }
    fields = RULE_KINDS[kind].model_fields
    scope = {key: value for key, value in (like or {}).items() if key in _SCOPE and key in fields}
    return {"kind": kind, **deepcopy(scope), **settings.get(kind, {})}


def fitting_rule(kind: str, rules: list[dict[str, Any]], fishery: Fishery) -> tuple[dict[str, Any], int]:
    """A new rule that agrees with the others if it can, and its position among them.

    A limit can only begin where catch-and-release ends, so it may take the position of such a rule.
    """
    added = [(starter_rule(kind, fishery, like), len(rules)) for like in [None, *rules]]
    released = [place for place, rule in enumerate(rules) if rule["kind"] == "release"]
    instead = [(starter_rule(kind, fishery, rules[place]), place) for place in released]
    for rule, place in added + instead * (kind in ("bag", "length")):
        trial = parse_part(
            Regulation, {"name": "trial", "rules": [*rules[:place], rule, *rules[place + 1 :]]}
        )
        if not find_conflicts(trial, fishery):
            return rule, place
    return added[0]


def starter_part(field: str, siblings: list[dict[str, Any]], fishery: Fishery) -> dict[str, Any]:
    """The next item of the list called `field`, or the optional part of that name."""

    def named(stem: str) -> dict[str, Any]:
        return {"name": unused_name(stem, (sibling["name"] for sibling in siblings))}

    match field:
        case "populations":
            return deepcopy(siblings[-1]) | named("population")
        case "areas":
            return named("area") | {"effort_hours": 0}
        case "seasons":
            return named("season") | {"starts": _halfway(siblings[-1]["starts"], siblings[0]["starts"])}
        case "types":
            return named("type")
        case "movement":
            staying = {area: {area: 1} for area in fishery.area_names}
            used = [sibling["season"] for sibling in siblings]
            return named("movement") | {
                "season": min(fishery.season_names, key=used.count),
                "shares": staying,
            }
        case "hypotheses":
            return named("hypothesis") | {"weight": siblings[-1]["weight"]}
        case "regulations":
            return named("option")
        case "years":
            return {"year": siblings[-1]["year"] + 1}
        case "history":
            return {"years": [{"year": 2020}]}
        case "when":
            return {"population": fishery.population_names[0], "below": 50}
        case _:
            return {}


def _halfway(first: str, last: str) -> str:
    days = (day_number(last) - day_number(first)) % DAYS or DAYS
    return shift_day(first, days // 2)
