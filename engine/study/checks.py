"""What no single part of a study can check alone: that the parts agree with each other."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from engine.errors import InputError, Problem
from engine.study.conflicts import find_conflicts
from engine.study.fields import Parameter, extras
from engine.study.fishery import Fishery
from engine.study.hypothesis_checks import hypothesis_problems
from engine.study.metrics import METRICS
from engine.study.paths import Place, root, walk
from engine.study.reading import suggest
from engine.study.rules import CURRENT, Regulation, Stocking
from engine.study.schema import ALL, EXPECTED, Study
from engine.study.size import check_size

_ONE = {
    "areas": "area",
    "seasons": "season",
    "populations": "population",
    "species": "species",
    "anglers": "angler type",
    "regulations": "regulation",
}


def check_study(study: Study) -> None:
    places = list(walk(root(study)))
    # Each stage relies on the one before it: names resolve before rules are compared.
    stages = (
        lambda: [*_names(study), *_references(study, places)],
        lambda: [
            *_rules(study, places),
            *_fishery(study.fishery),
            *_objectives(study),
            *_draws(study, places),
        ],
        lambda: list(hypothesis_problems(study)),
    )
    for stage in stages:
        if problems := stage():
            raise InputError.of(problems[:20])
    check_size(study)


def _names(study: Study) -> Iterator[Problem]:
    fishery = study.fishery
    past = [regulation.name for regulation in fishery.history.regulations] if fishery.history else []
    lists = {
        "fishery.areas": (fishery.area_names, ALL),
        "fishery.seasons": (fishery.season_names, None),
        "fishery.populations": (fishery.population_names, ALL),
        "fishery.anglers.types": (fishery.angler_names, ALL),
        "fishery.movement": ([movement.name for movement in fishery.movement], None),
        "fishery.draws": ([draws.name for draws in fishery.draws], None),
        "fishery.history.regulations": (past, CURRENT),
        "regulations": (study.regulation_names, None),
        "hypotheses": ([hypothesis.name for hypothesis in study.hypotheses], EXPECTED),
        "objectives": ([objective.name for objective in study.objectives], None),
    }
    for field, (names, reserved) in lists.items():
        for name, count in Counter(names).items():
            if count > 1:
                yield Problem(f"The name “{name}” is used {count} times.", "Give each its own name.", field)
            if name in (reserved, "*"):
                yield Problem(f"“{name}” has a meaning of its own here.", "Choose another name.", field)
    if CURRENT not in study.regulation_names:
        yield Problem(
            "No regulation is named “current”.", "Give that name to the one in force.", "regulations"
        )
    if not any(hypothesis.weight for hypothesis in study.hypotheses):
        yield Problem("Every hypothesis has a weight of 0.", "Give at least one some weight.", "hypotheses")


def _references(study: Study, places: list[Place]) -> Iterator[Problem]:
    fishery = study.fishery
    known = {
        "areas": fishery.area_names,
        "seasons": fishery.season_names,
        "populations": fishery.population_names,
        "species": fishery.species_names,
        "anglers": fishery.angler_names,
        "regulations": study.regulation_names,
    }
    for place in places:
        if place.parent and place.field and (what := extras(place.field).get("names")):
            name = place.steps[-1] if isinstance(place.parent.value, dict) else place.value
            if isinstance(name, str) and name not in known[what]:
                yield Problem(f"There is no {_ONE[what]} “{name}”.", suggest(name, known[what]), place.path)


def regulation_problems(regulation: Regulation, fishery: Fishery) -> Iterator[Problem]:
    """What stops a regulation from running on a fishery. Fields are relative to the regulation."""
    yield from find_conflicts(regulation, fishery)
    for position, rule in enumerate(regulation.rules):
        if isinstance(rule, Stocking):
            stock = fishery.populations[fishery.population_names.index(rule.population)]
            if not stock.first_age <= rule.age <= stock.last_age:
                yield Problem(
                    f"Age {rule.age} of {stock.name} is not modelled.",
                    f"Stock fish of age {stock.first_age} to {stock.last_age}, less any earlier losses.",
                    f"rules.{position}.age",
                )


def _rules(study: Study, places: list[Place]) -> Iterator[Problem]:
    for place in places:
        if isinstance(place.value, Regulation):
            for problem in regulation_problems(place.value, study.fishery):
                yield Problem(problem.cause, problem.mend, f"{place.path}.{problem.field}")


def _fishery(fishery: Fishery) -> Iterator[Problem]:
    everyone = fishery.population_names
    for first, second in combinations(fishery.movement, 2):
        shared = set(first.populations or everyone) & set(second.populations or everyone)
        same_ages = max(first.from_age, second.from_age) <= min(first.to_age, second.to_age)
        if first.season == second.season and shared and same_ages:
            yield Problem(
                f"“{first.name}” and “{second.name}” move the same fish in {first.season}.",
                "Give them different populations or ages, or remove one.",
                "fishery.movement",
            )
    for population in fishery.populations:
        place = f"fishery.populations.{population.name}"
        if population.angling.mistaken_for == population.species:
            yield Problem(
                "A species cannot be mistaken for itself.", "Name another.", f"{place}.angling.mistaken_for"
            )
        for name in population.crowding.competitors if population.crowding else ():
            field = f"{place}.crowding.competitors.{name}"
            if name == population.name:
                yield Problem(
                    "A population always crowds itself with a weight of 1.", "Remove it here.", field
                )
            elif fishery.populations[everyone.index(name)].crowding is None:
                yield Problem(f"{name} does not say which ages are juvenile.", "Turn its crowding on.", field)


def _objectives(study: Study) -> Iterator[Problem]:
    for objective in study.objectives:
        metric, field = METRICS[objective.metric], f"objectives.{objective.name}"
        splits = [split for split in ("population", "area", "angler") if getattr(objective, split)]
        splits += ["population"] * objective.every_population
        if len(splits) > 1:
            yield Problem("An objective looks at one population, area or angler type.", "Keep one.", field)
        elif splits and splits[0] not in metric.splits:
            yield Problem(f"{metric.label} has no value by {splits[0]}.", f"Clear the {splits[0]}.", field)
        if metric.name.startswith("p_") and not 0 <= (objective.threshold or 0) <= 1:
            yield Problem("A risk lies between 0 and 1.", "Write 10% as 0.1.", f"{field}.threshold")


def _draws(study: Study, places: list[Place]) -> Iterator[Problem]:
    drawable = {
        place.path: place
        for place in places
        if isinstance(place.value, Parameter)
        or (place.steps[:2] == ("fishery", "movement") and len(place.steps) == 6)
    }
    seen: set[str] = set()
    for draws in study.fishery.draws:
        field = f"fishery.draws.{draws.name}"
        for path, column in zip(draws.paths, zip(*draws.rows, strict=True), strict=True):
            if path not in drawable:
                yield Problem(
                    f"{path} is no parameter or movement share.", "Mend the path, or remove it.", field
                )
                continue
            place, least, most = drawable[path], min(column), max(column)
            low, high = place.limits
            if path in seen:
                yield Problem(f"{path} is drawn twice.", "Keep it in one set of draws.", field)
            elif least < low or most > high:
                yield Problem(
                    f"Some draws of {path} are not possible.", f"Keep them from {low:g} to {high:g}.", field
                )
            elif isinstance(place.value, Parameter) and not _among(place.value.value, least, most):
                yield Problem(
                    f"{place.value.value:g} would be ignored: replicates take the draws “{draws.name}”, "
                    f"which run from {least:g} to {most:g}.",
                    "Remove the parameter from those draws, or restore its value.",
                    path,
                )
            seen.add(path)


def _among(value: float, least: float, most: float) -> bool:
    rounding = 1e-3 * abs(value)
    return least - rounding <= value <= most + rounding
