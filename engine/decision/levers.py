"""The candidates of a search space, and a space for a study that has none."""

import math
from hashlib import blake2b
from typing import Any

import numpy as np

from engine.decision.amendments import tidied, with_rules
from engine.decision.trials import MOST_WORK, work_of
from engine.errors import InputError, Problem
from engine.study import Lever, Population, Regulation, SearchSpace, Study
from engine.study.checks import regulation_problems
from engine.study.conflicts import species_of
from engine.study.objectives import NONE
from engine.study.rules import MOST_TRIGGERS, Kill

MOST_CANDIDATES = 200_000


class Candidates:
    """Makes any combination of the levers from its number, so that none need be stored."""

    def __init__(self, study: Study, space: SearchSpace) -> None:
        self._fishery = study.fishery
        self._base = Regulation(name="candidate", rules=study.regulation(space.base).rules)
        self._positions = [lever.positions() for lever in space.levers]
        self._shape = [len(own) for own in self._positions]
        self._recent: tuple[list[int], Regulation] = ([], self._base)

    def __len__(self) -> int:
        return math.prod(self._shape)

    def regulation(self, number: int) -> Regulation:
        *first, last = (int(at) for at in np.unravel_index(number, self._shape))
        if first != self._recent[0]:  # Neighbouring numbers differ in the last lever alone.
            chosen = (own[at] for own, at in zip(self._positions, first, strict=False))
            self._recent = first, with_rules(self._base, filter(None, chosen), self._fishery)
        whole = with_rules(self._recent[1], filter(None, [self._positions[-1][last]]), self._fishery)
        return tidied(whole, self._fishery)

    def fault(self, regulation: Regulation) -> Problem | None:
        if len(regulation.triggers) > MOST_TRIGGERS:
            return Problem("It has too many different triggers.", f"Use at most {MOST_TRIGGERS}.")
        return next(regulation_problems(regulation, self._fishery), None)

    def fingerprints(self, numbers: range) -> list[int]:
        """Equal for equal regulations, and smaller for those with fewer rules. -1 for one that cannot run."""

        def fingerprint(regulation: Regulation) -> int:
            text = "".join(sorted(rule.model_dump_json() for rule in regulation.rules))
            digest = int.from_bytes(blake2b(text.encode(), digest_size=7).digest())
            return -1 if self.fault(regulation) else min(len(regulation.rules), 127) << 56 | digest

        return [fingerprint(self.regulation(number)) for number in numbers]


def starter_levers(study: Study) -> dict[str, dict[str, Any]]:
    """A lever of each kind, by its name, with values that suit the fishery."""
    stock, fishery = focal_population(study), study.fishery
    fish = {"species": [stock.species]} if len(fishery.species_names) > 1 else {}
    lengths = sensible_lengths(stock)
    usual = sum(area.effort_hours.value for area in fishery.areas) or 1000
    hours = [float(f"{usual * share:.2g}") for share in (0.25, 0.5, 0.75)]
    levers: dict[str, tuple[dict[str, Any], dict[str, list[Any]]]] = {
        "Bag limit": ({"kind": "bag"} | fish, {"limit": [0, 1, 2, 3, 4, 5]}),
        "Size limit": (
            {"kind": "length"} | fish,
            {"min_mm": [0, *lengths], "max_mm": [NONE, *lengths[2::2]]},
        ),
        "Closed water": ({"kind": "closure"}, {"share": [0.1, 0.25, 0.5]}),
        "Closed season": (
            {"kind": "closure"},
            {"first_day": ["08-15", "09-01", "09-15"], "last_day": ["10-31"]},
        ),
        "Open dates": ({"kind": "open"}, {"first_day": ["05-01", "06-01", "07-01"], "last_day": ["10-31"]}),
        "Catch-and-release": ({"kind": "release"} | fish, {}),
        "Gear or bait": (
            {"kind": "gear", "name": "no bait"},
            {"catchability_scale": [0.7], "hooking_scale": [0.5]},
        ),
        "Effort cap": ({"kind": "effort_cap"}, {"hours": hours}),
        "Set effort": ({"kind": "effort"}, {"hours": hours}),
        "Harvest quota": ({"kind": "quota"} | fish, {"fish": [50, 100, 200, 500]}),
        "Mandatory kill": ({"kind": "kill"} | fish, {}),
        "Agency removal": ({"kind": "removal"} | fish, {"share": [0.1, 0.25, 0.5]}),
        "Stocking": (
            {"kind": "stocking", "population": stock.name, "age": stock.first_age},
            {"fish": [100, 500]},
        ),
        "Habitat change": ({"kind": "habitat"}, {"change": [0.1, 0.25]}),
    }
    return {
        name: {"name": name, "rule": rule, "vary": vary, "optional": rule["kind"] not in ("bag", "length")}
        for name, (rule, vary) in levers.items()
    }


def combinations(lever: Lever) -> int:
    return lever.optional + math.prod(map(len, lever.vary.values()))


def size_of(space: SearchSpace) -> int:
    """Counting those that turn out impossible, or the same as another."""
    return math.prod(map(combinations, space.levers))


def check_space(study: Study, space: SearchSpace) -> None:
    """Refuses a space that is too large or empty, without making its candidates."""
    size = size_of(space)
    most = min(MOST_CANDIDATES, MOST_WORK // work_of(study, space.replicates, 1))
    if size > most:
        widest = max(space.levers, key=combinations)
        fewer = ", or use fewer replicates" if most < MOST_CANDIDATES else ""
        raise InputError(
            f"The levers make {size:,} combinations, and at {space.replicates:,} replicates "
            f"this study can search {most:,}.",
            f"“{widest.name}” alone has {combinations(widest):,} positions: give it fewer values, "
            f"or remove a lever{fewer}. Search coarsely first, then finely around the best.",
            "search.levers",
        )
    for lever in space.levers:
        if len(lever.positions()) == lever.optional:
            raise InputError(
                "No combination of its values makes a possible rule.",
                "Keep each minimum below some maximum, and give dates in pairs.",
                f"search.levers.{lever.name}",
            )


def space_of(study: Study) -> SearchSpace:
    return study.search or default_space(study)


def focal_population(study: Study) -> Population:
    """The one that an objective wants more of, or else the first that need not be killed."""
    fishery = study.fishery
    kills = [rule for one in study.regulations for rule in one.rules if isinstance(rule, Kill)]
    unwanted = {name for rule in kills for name in species_of(rule, fishery)}
    wanted = [one.population for one in study.objectives if one.direction == "maximize"]
    return min(fishery.populations, key=lambda stock: (stock.name not in wanted, stock.species in unwanted))


def sensible_lengths(stock: Population, count: int = 10) -> list[float]:
    """Round lengths, from fish that are just starting to bite up to old fish."""
    longest = stock.growth.linf_mm.value
    shortest = min(stock.angling.vulnerable_l50_mm.value, 0.6 * longest)
    step = next(step for step in (5, 10, 20, 25, 50, 100, 250, 500) if step * count >= longest - shortest)
    return [float(at * step) for at in range(math.ceil(shortest / step), int(longest // step) + 1)]


def default_space(study: Study) -> SearchSpace:
    """Bag, slot and closed water for the species that matters most, with lengths that its fish reach."""
    return SearchSpace.model_validate({"levers": list(starter_levers(study).values())[:3]})
