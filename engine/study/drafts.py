"""A study's plain data while it is being edited, when it need not be a valid study.

An edit sets one place to one value, so applying the same edits twice is the same as applying them once.
"""

from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from typing import Any

from engine.errors import InputError
from engine.study.editing import set_values
from engine.study.fields import Parameter
from engine.study.paths import Steps, parameters
from engine.study.reading import study_data
from engine.study.rules import CURRENT
from engine.study.schema import Study

Edit = tuple[Sequence[str | int], Any]


def edited(study: Study, edits: Sequence[Edit]) -> dict[str, Any]:
    """The study's data after these edits. None clears a value."""
    data = deepcopy(study_data(_with_draws_following(study, edits)))
    for steps, value in edits:
        try:
            put(data, steps, deepcopy(value))
        except (LookupError, TypeError, AttributeError, ValueError):
            raise InputError("An edit names a part that the study no longer has.", "Discard it.") from None
    return data


def edits_between(before: Any, after: Any, steps: Steps = ()) -> list[Edit]:
    """The edits that turn one into the other. Whatever has a source changes as a whole."""
    if before == after:
        return []
    if isinstance(before, dict) and isinstance(after, dict) and not {"value", "status"} & after.keys():
        pairs = [(key, before.get(key), after.get(key)) for key in before | after]
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        pairs = list(zip(range(len(after)), before, after, strict=True))
    else:
        return [(steps, after)]
    return [edit for step, old, new in pairs for edit in edits_between(old, new, (*steps, step))]


def narrowed(study: Study, regulation: str) -> Study:
    """With only `current` and this regulation, for a quicker preview, unless a hypothesis names a rule."""
    if any(path.startswith("regulations.") for one in study.hypotheses for path in one.values):
        return study
    kept = [one for one in study.regulations if one.name in (CURRENT, regulation)]
    return study.model_copy(update={"regulations": kept, "search": None})


def value_at(data: Any, steps: Sequence[str | int]) -> Any:
    """None where there is nothing."""
    for step in steps:
        try:
            data = data[step]
        except (LookupError, TypeError):
            return None
    return data


def put(data: Any, steps: Sequence[str | int], value: Any) -> None:
    *outer, last = steps
    if last == "value" and value is None:
        return put(data, outer, None)
    for owner in (steps[:depth] for depth, step in enumerate(steps) if step in ("shares", "by_age")):
        if value_at(data, steps) != value and "status" in (value_at(data, owner) or {}):
            _disown(value_at(data, owner))
    for step in outer:
        inner = data.get(step) if isinstance(data, dict) else data[step]
        if not isinstance(inner, dict | list):  # Nothing yet, or a parameter written as a bare number.
            data[step] = {} if inner is None else {"value": inner}
        data = data[step]
    if last == "value" and data.get("value", value) != value:
        _disown(data)
    if value is None and isinstance(data, dict):
        data.pop(last, None)
    else:
        data[last] = value
    if last == "distribution" and "value" in data:
        _fit_spread(data)
    return None


def steps_of(data: Any, path: str) -> Steps:
    """How far a path of names, such as an error's field, leads into the data."""
    if not path:
        return ()
    named: dict[str, str | int] = {}
    if isinstance(data, dict):
        named = {key: key for key in data}
    elif isinstance(data, list):
        named = {str(place): place for place in range(len(data))}
        items = [(place, item) for place, item in enumerate(data) if isinstance(item, dict)]
        named |= {item["name"]: place for place, item in items if "name" in item and "kind" not in item}
    for name in sorted(named, key=len, reverse=True):
        if path == name or path.startswith(f"{name}."):
            return (named[name], *steps_of(data[named[name]], path[len(name) + 1 :]))
    return tuple(path.split("."))


def _disown(part: dict[str, Any]) -> None:
    """A source vouches for the values that it gave, and for no others."""
    part.pop("status", None)
    part.pop("source", None)


def _fit_spread(parameter: dict[str, Any]) -> None:
    """Drops the settings that a parameter's new distribution has no use for."""
    unused = {"fixed": ("sd", "lower", "upper", "shared"), "uniform": ("sd",)}
    for key in unused.get(parameter.get("distribution", "fixed"), ()):
        parameter.pop(key, None)


def _with_draws_following(study: Study, edits: Sequence[Edit]) -> Study:
    """Joint draws move with their parameter's value, and give way to a distribution of its own."""
    if not study.fishery.draws:
        return study
    drawn = {path for draws in study.fishery.draws for path in draws.paths}
    paths = {place.steps: place.path for place in parameters(study) if place.path in drawn}
    values: dict[str, Any] = {}
    for steps, value in edits:
        if tuple(steps[:-1]) in paths and steps[-1] in Parameter.model_fields:
            values[f"{paths[tuple(steps[:-1])]}.{steps[-1]}"] = value
    for place, movement in enumerate(study.fishery.movement):
        holder = {"shares": deepcopy(movement.shares)}
        for steps, value in edits:
            if tuple(steps[:4]) == ("fishery", "movement", place, "shares"):
                put(holder, steps[3:], deepcopy(value))
                values[f"fishery.movement.{movement.name}.shares"] = holder["shares"]
    with suppress(InputError):  # The same fault is reported when the edited data is checked.
        return set_values(study, values) if values else study
    return study
