"""Paths name any value in a study: `fishery.populations.brook.growth.linf_mm`.

An item of a list goes by its name, or by its position from 0 if it has none (rules, past years).
`*` stands for every item.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from engine.errors import InputError
from engine.study.fields import Parameter, extras
from engine.study.reading import suggest
from engine.study.schema import Study

Steps = tuple[str | int, ...]


class Place(NamedTuple):
    """One value in a study."""

    path: str
    steps: Steps  # Keys and positions that lead to it in the study's plain data.
    value: Any
    field: FieldInfo | None  # The nearest field of the schema, with the label, help and unit.
    parent: "Place | None" = None

    @property
    def unit(self) -> str:
        return extras(self.field).get("unit", "") if self.field else ""

    @property
    def limits(self) -> tuple[float, float]:
        """The range of a parameter, or of a movement share."""
        return tuple(extras(self.field).get("limits", (0, 1))) if self.field else (0, 1)

    @property
    def label(self) -> str:
        """In words: "Length of old fish (brook)"."""
        owners, place = [], self
        while place.parent:
            if not isinstance(place.parent.value, BaseModel):
                owners.append(place.path[len(place.parent.path) + 1 :])
            place = place.parent
        title = (self.field and self.field.title) or self.path
        return f"{title} ({', '.join(reversed(owners))})" if owners else title

    def child(self, word: str, step: str | int, value: Any, field: FieldInfo | None = None) -> "Place":
        path = f"{self.path}.{word}" if self.path else word
        return Place(path, (*self.steps, step), value, field or self.field, self)


def root(study: BaseModel) -> Place:
    return Place("", (), study, None)


def children(place: Place) -> dict[str, Place]:
    node = place.value
    if isinstance(node, BaseModel):
        values, fields = vars(node), type(node).model_fields.items()
        return {name: place.child(name, name, values[name], field) for name, field in fields}
    if isinstance(node, dict):
        return {str(key): place.child(str(key), str(key), value) for key, value in node.items()}
    if isinstance(node, list):
        words = [
            item.name if hasattr(item, "name") and not hasattr(item, "kind") else str(position)
            for position, item in enumerate(node)
        ]
        return {word: place.child(word, position, node[position]) for position, word in enumerate(words)}
    return {}


def walk(place: Place) -> Iterator[Place]:
    """Every value below a place, but for the insides of parameters and the numbers of joint draws."""
    for word, child in children(place).items():
        yield child
        kind: type = type(child.value)
        if _has_parts(kind) and not (word == "rows" and isinstance(child.value, list)):
            yield from walk(child)


@cache  # `isinstance` is slow on pydantic's classes, and every edit walks the whole study.
def _has_parts(kind: type) -> bool:
    return issubclass(kind, BaseModel | dict | list) and not issubclass(kind, Parameter)


def parameters(study: Study) -> list[Place]:
    """Every parameter of the fishery."""
    return [place for place in walk(children(root(study))["fishery"]) if isinstance(place.value, Parameter)]


def find(study: Study, path: str) -> list[Place]:
    """The places that a path names. A key that a table lacks yet is found too, with the value None."""
    return _find(root(study), path, path)


def _find(place: Place, rest: str, path: str) -> list[Place]:
    if not rest:
        return [place]
    options = children(place)
    word, _, tail = rest.partition(".")
    if word == "*" and options and not isinstance(place.value, BaseModel):
        return [found for child in options.values() for found in _find(child, tail, path)]
    # Names may hold dots, so the longest one that fits is the one meant.
    for name in sorted(options, key=len, reverse=True):
        if rest == name or rest.startswith(f"{name}."):
            return _find(options[name], rest[len(name) + 1 :], path)
    if isinstance(place.value, dict):
        return [place.child(rest, rest, None)]
    if place.value is None:
        raise InputError(
            f"{place.path} is not set, so it has no “{word}”.", f"Set {place.path} as a whole.", path
        )
    raise InputError(f"There is no “{word}” in {place.path or 'a study'}.", suggest(word, options), path)


def get_value(study: Study, path: str) -> Any:
    """The one value at a path."""
    places = find(study, path)
    if len(places) != 1:
        raise InputError("This path names several values.", "Put a name in place of the *.", path)
    return places[0].value
