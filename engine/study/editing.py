"""Changes to a study. Each returns a new, checked study, and leaves the old one as it was."""

import tomllib
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from engine.errors import InputError
from engine.study.fields import Named, Parameter, extras
from engine.study.fishery import JointDraws
from engine.study.paths import Place, Steps, children, find, root, walk
from engine.study.reading import parse_study, study_data
from engine.study.schema import Hypothesis, Study


def set_values(study: Study, values: Mapping[str, Any]) -> Study:
    """Sets values by path, all at once. None clears a value.

    A number in place of a parameter fixes it, and takes it out of any joint draws. A number at the
    parameter's `.value` moves it and keeps its uncertainty. Either way its old source is dropped.
    """
    return parse_study(_changed(study, values))


def add_draws(study: Study, draws: JointDraws, values: Mapping[str, Any] | None = None) -> Study:
    """Sets `values`, and lets `draws` take the place of any earlier draws of the same parameters."""
    data = _changed(study, values or {})
    _join(data, draws)
    return parse_study(data)


def under_hypothesis(study: Study, hypothesis: Hypothesis) -> Study:
    """The study as it stands if this hypothesis is true: its values set, and no hypothesis left open."""
    data = _changed(study, hypothesis.values)
    for draws in hypothesis.draws:
        _join(data, draws)
    data["hypotheses"] = [{"name": hypothesis.name}]
    settled = parse_study(data)
    # A trophy is the same fish under every hypothesis, though its default length follows growth.
    lengths = {stock.name: stock.trophy_mm for stock in study.fishery.populations}
    moved = {
        f"fishery.populations.{stock.name}.angling.trophy_mm": lengths[stock.name]
        for stock in settled.fishery.populations
        if stock.angling.trophy_mm is None and stock.trophy_mm != lengths.get(stock.name, stock.trophy_mm)
    }
    return set_values(settled, moved) if moved else settled


def set_by_hypotheses(study: Study) -> dict[str, list[str]]:
    """The paths whose value in the fishery some hypotheses replace, with the names of those hypotheses."""
    replaced: dict[str, list[str]] = {}
    for hypothesis in study.hypotheses:
        paths = [
            place.path.removesuffix(".value") for path in hypothesis.values for place in find(study, path)
        ]
        for path in dict.fromkeys(paths + [path for draws in hypothesis.draws for path in draws.paths]):
            replaced.setdefault(path, []).append(hypothesis.name)
    return replaced


def parse_assignment(text: str) -> tuple[str, Any]:
    """`PATH=VALUE` as typed on a command line. The value is read as TOML, or else as plain text."""
    path, equals, value = text.partition("=")
    if not equals or not path.strip():
        raise InputError(f"“{text}” sets nothing.", "Write PATH=VALUE, such as projection.years=30.")
    try:
        return path.strip(), tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return path.strip(), value.strip() or None


def rename(study: Study, what: Named, old: str, new: str) -> Study:
    """Renames an area, season, population, species, angler type or regulation, wherever it is referred to."""
    data = study_data(study)
    owner = {"anglers": "fishery.anglers.types", "regulations": "regulations"}.get(what, f"fishery.{what}")
    moved: dict[str, str] = {}
    if what != "species":
        (item,) = find(study, f"{owner}.{old}")
        _put(data, (*item.steps, "name"), new)
        moved[item.path] = f"{owner}.{new}"
    for place in reversed(
        list(walk(root(study)))
    ):  # Inner keys first, while the outer ones still lead to them.
        if place.parent and place.field and extras(place.field).get("names") == what:
            if isinstance(place.parent.value, dict) and place.steps[-1] == old:
                table = _at(data, place.steps[:-1])
                _put(
                    data, place.steps[:-1], {new if key == old else key: item for key, item in table.items()}
                )
                moved[place.path] = f"{place.parent.path}.{new}"
            elif place.value == old:
                _put(data, place.steps, new)
    _follow(data, moved)
    return parse_study(data)


def _follow(data: dict[str, Any], moved: dict[str, str]) -> None:
    """Rewrites the paths in hypotheses and joint draws that run through something renamed."""

    def followed(path: str) -> str:
        for before, after in moved.items():
            if path == before or path.startswith(f"{before}."):
                path = after + path[len(before) :]
        return path

    for holder in (data["fishery"], *data["hypotheses"]):
        if "values" in holder:
            holder["values"] = {followed(path): value for path, value in holder["values"].items()}
        for draws in holder.get("draws", []):
            draws["paths"] = [followed(path) for path in draws["paths"]]


def _changed(study: Study, values: Mapping[str, Any]) -> dict[str, Any]:
    data = study_data(study)
    ordered = sorted(values.items(), key=lambda item: item[0].endswith(".value"))
    changes = [(place, _as_data(value)) for path, value in ordered for place in find(study, path)]
    if study.fishery.draws:
        whole = [(place, value) for place, value in changes if not _inside_parameter(place)]
        _drop_draws(data, *(path for place, value in whole for path in _replaced(place, value)))
    for place, value in changes:
        try:
            if place.parent and _inside_parameter(place):
                _change_parameter(data, place, place.parent, value)
            else:
                _put(data, place.steps, value)
        except (AttributeError, LookupError, TypeError):
            cause = "Another change replaced what holds this value."
            raise InputError(cause, "Make the two changes one after the other.", place.path) from None
    return data


def _inside_parameter(place: Place) -> bool:
    return place.parent is not None and isinstance(place.parent.value, Parameter)


def _replaced(place: Place, value: Any) -> list[str]:
    """The paths at or below a place whose draws no longer hold if it takes this value."""
    if value == _as_data(place.value):
        return []
    if place.steps[:2] == ("fishery", "movement") and len(place.steps) > 2:
        while place.parent and len(place.steps) > 4:
            place = place.parent  # Shares add up, so one of them cannot change while the others are drawn.
        return [place.path]
    if isinstance(value, list):
        value = {str(item.get("name", at)): item for at, item in enumerate(value) if isinstance(item, dict)}
    if isinstance(place.value, Parameter) or not isinstance(value, dict):
        return [place.path]
    return [path for word, child in children(place).items() for path in _replaced(child, value.get(word))]


def _change_parameter(data: dict[str, Any], place: Place, owner: Place, value: Any) -> None:
    table = _at(data, owner.steps)
    table = dict(table) if isinstance(table, dict) else {"value": table}
    key = place.steps[-1]
    if key == "value" and value != place.value:
        vouching = (table.get("status", "assumed"), table.get("source", ""))
        if vouching == (owner.value.status, owner.value.source):  # Else this change brought its own.
            table |= {"status": None, "source": None}
        if isinstance(value, int | float):
            _move_draws(data, owner, value)
    elif key in ("distribution", "sd", "lower", "upper") and value != place.value:
        _drop_draws(data, owner.path)
    _put(data, owner.steps, {name: item for name, item in (table | {key: value}).items() if item is not None})


def _move_draws(data: dict[str, Any], parameter: Place, value: float) -> None:
    """Draws of one sign keep their relative spread; others keep their absolute one."""
    old, (low, high) = parameter.value.value, parameter.limits
    for draws in data["fishery"].get("draws", []):
        if parameter.path in draws["paths"]:
            column = draws["paths"].index(parameter.path)
            scaled = old * value > 0 and all(row[column] * old > 0 for row in draws["rows"])
            for row in draws["rows"]:
                row[column] = min(
                    max(row[column] * value / old if scaled else row[column] + value - old, low), high
                )


def _drop_draws(data: dict[str, Any], *paths: str) -> None:
    """Takes these paths, and all below them, out of the fishery's joint draws."""
    below, kept = tuple(f"{path}." for path in paths), []
    for draws in data["fishery"].get("draws", []):
        columns = [column for column, path in enumerate(draws["paths"]) if not f"{path}.".startswith(below)]
        if len(columns) == len(draws["paths"]):
            kept.append(draws)
        elif columns:
            rows = [[row[column] for column in columns] for row in draws["rows"]]
            kept.append(draws | {"paths": [draws["paths"][column] for column in columns], "rows": rows})
    data["fishery"]["draws"] = kept


def _join(data: dict[str, Any], draws: JointDraws) -> None:
    _drop_draws(data, *draws.paths)
    taken = {other["name"] for other in data["fishery"]["draws"]}
    names = [draws.name, *(f"{draws.name[:110]} ({number})" for number in range(2, len(taken) + 2))]
    name = next(name for name in names if name not in taken)
    data["fishery"]["draws"].append(draws.model_dump() | {"name": name})


def _as_data(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, dict):
        return {str(key): _as_data(item) for key, item in value.items()}
    return [_as_data(item) for item in value] if isinstance(value, list) else value


def _at(data: Any, steps: Steps) -> Any:
    for step in steps:
        data = data.setdefault(step, {}) if isinstance(data, dict) else data[step]
    return data


def _put(data: Any, steps: Steps, value: Any) -> None:
    if not steps:
        raise InputError("The path is empty.", "Name a value, such as projection.years.")
    holder = _at(data, steps[:-1])
    if value is None and isinstance(holder, dict):
        holder.pop(steps[-1], None)
    else:
        holder[steps[-1]] = value
