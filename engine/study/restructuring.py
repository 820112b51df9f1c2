"""Adding, copying, renaming and removing the parts of a study that is being edited."""

from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, Literal

from engine.errors import InputError
from engine.study.anglers import AnglerType
from engine.study.colours import colour_numbers
from engine.study.drafts import put, value_at
from engine.study.editing import rename
from engine.study.fields import Named, extras
from engine.study.fishery import Fishery
from engine.study.paths import Place, Steps, root, walk
from engine.study.reading import parse_part, parse_study, study_data
from engine.study.starters import fitting_rule, starter_part, starter_rule, unused_name

Data = dict[str, Any]
Verb = Literal["add", "start", "copy", "remove", "rename", "kind"]

# The lists whose items other parts refer to by name.
_NAMED: dict[Steps, Named] = {
    ("fishery", "areas"): "areas",
    ("fishery", "seasons"): "seasons",
    ("fishery", "populations"): "populations",
    ("fishery", "anglers", "types"): "anglers",
    ("regulations",): "regulations",
}


@dataclass(frozen=True)
class Restructured:
    data: Data
    steps: Steps  # Where the part now is.
    note: str = ""  # What else had to change.


def restructure(data: Data, verb: Verb, steps: Steps, value: Any, fishery: Fishery) -> Restructured:
    """`fishery` is the last valid one, which supplies the names and sizes that a new part starts with.

    add: an item to the list at `steps` (`value` is a rule's kind). start: an optional part.
    Either takes a ready-made part as `value`.
    rename: the name at `steps`. kind: turns a rule into another kind, for the same waters and fish.
    """
    data = deepcopy(data)
    found = value_at(data, steps)
    if verb in ("add", "start") and isinstance(value, dict | list):
        put(data, steps, [*(found or []), value] if verb == "add" else value)
        return Restructured(data, (*steps, len(found or [])) if verb == "add" else steps)
    if verb == "add":
        return _add(data, steps, found or [], value, fishery)
    if verb == "copy":
        siblings = value_at(data, steps[:-1])
        name = unused_name("option", (sibling["name"] for sibling in siblings))
        siblings.append(deepcopy(found) | {"name": name, "description": ""})
        siblings[-1].pop("colour", None)
        return Restructured(data, (*steps[:-1], len(siblings) - 1))
    if verb == "rename":
        return Restructured(_renamed(data, steps, found, str(value).strip()), steps[:-1])
    if verb == "remove":
        return Restructured(_removed(data, steps), steps[:-1])
    part = (
        starter_rule(value, fishery, found) if verb == "kind" else starter_part(str(steps[-1]), [], fishery)
    )
    put(data, steps, part)
    return Restructured(data, steps)


def _add(data: Data, steps: Steps, items: list[Data], kind: str, fishery: Fishery) -> Restructured:
    item, place, note = {}, len(items), ""
    if steps[-1] == "rules":
        item = starter_rule(kind, fishery)
        with suppress(InputError):  # While another rule is faulty, nothing can be said of conflicts.
            item, place = fitting_rule(kind, items, fishery)
        note = "The new rule takes the place of catch-and-release." * (place < len(items))
    else:
        try:
            item = starter_part(str(steps[-1]), items, fishery)
        except (ValueError, TypeError, LookupError):
            raise InputError("The last item is faulty.", "Mend it before you add another.") from None
    items = [*items[:place], item, *items[place + 1 :]]
    if steps[-1] == "types":
        items = [angler | {"share": round(1 / len(items), 3)} for angler in items]
        note = "The types now share the effort equally."
    put(data, steps, items)
    return Restructured(data, (*steps, place), note)


def _renamed(data: Data, steps: Steps, old: str, new: str) -> Data:
    what = "species" if steps[-1] == "species" else _NAMED.get(steps[:-2])
    alike = [stock for stock in data["fishery"]["populations"] if stock["species"] == old]
    if what is None or (what == "species" and len(alike) > 1):
        put(data, steps, new)
        return data
    try:
        study = parse_study(data)
    except InputError:
        raise InputError("The study has a fault.", "Mend it before you rename this.") from None
    return study_data(rename(study, what, old, new))


def _removed(data: Data, steps: Steps) -> Data:
    """Whatever applies only to the removed part goes with it."""
    doomed = {steps}
    if steps[:-1] == ("regulations",):
        _keep_colours(data["regulations"], int(steps[-1]))
    if what := _NAMED.get(steps[:-1]):
        with suppress(InputError):  # In a faulty study, what is left over is reported as further faults.
            doomed |= _dependants(data, what, steps)
    for *outer, last in sorted(doomed, key=lambda steps: [(str(type(s)), s) for s in steps], reverse=True):
        holder = value_at(data, outer)
        if isinstance(holder, list) and isinstance(last, int):
            del holder[last]
        elif isinstance(holder, dict):
            gone = holder.pop(last, None)
            if outer[-2:-1] == ["shares"] and gone:  # Fish that went there now stay.
                holder[outer[-1]] = round(holder.get(outer[-1], 0) + gone, 12)
    if data.get("search") and not data["search"].get("levers"):
        del data["search"]
    if what == "anglers":
        types = data["fishery"]["anglers"]["types"]
        with suppress(InputError):
            shares = [parse_part(AnglerType, angler).share for angler in types]
            for angler, share in zip(types, shares, strict=True):
                angler["share"] = round(share / sum(shares), 3)
    return data


def _keep_colours(regulations: list[Data], removed: int) -> None:
    """Those that follow would otherwise move up the palette."""
    numbers = colour_numbers((one["name"], one.get("colour")) for one in regulations)
    for one in regulations:
        if numbers[one["name"]] > numbers[regulations[removed]["name"]]:
            one["colour"] = numbers[one["name"]]


def _dependants(data: Data, what: Named, steps: Steps) -> set[Steps]:
    study = parse_study(data)
    places = list(walk(root(study)))
    item = next(place for place in places if place.steps == steps)
    names: list[tuple[str, str]] = [(what, item.value.name)]
    if (
        what == "populations"
        and [one.species for one in study.fishery.populations].count(item.value.species) == 1
    ):
        names.append(("species", item.value.species))
    found: set[Steps] = set()
    for place in places:
        if place.parent is None or place.field is None or place.steps[: len(steps)] == steps:
            continue
        holder, kind = place.parent.value, extras(place.field).get("names")
        name = place.steps[-1] if isinstance(holder, dict) else place.value
        if place.steps[:1] == ("hypotheses",) and isinstance(holder, dict):
            found |= {place.steps} if str(name).startswith(f"{item.path}.") else set()
        elif (kind, name) in names:
            # An empty list of names would mean all of them.
            alone = not isinstance(holder, dict) and (not isinstance(holder, list) or len(holder) == 1)
            found |= _owner(place) if alone else {place.steps}
    return found


def _owner(place: Place) -> set[Steps]:
    """The rule, movement, objective or search that a place is in. Anything else is left for its author."""
    for depth, step in enumerate(place.steps):
        if step in ("rules", "movement", "objectives", "levers") and "displaced_to" not in place.steps:
            return {place.steps[: depth + 2]}
    return {("search",)} if place.steps == ("search", "base") else set()
