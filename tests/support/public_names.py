"""The public Python names, with how each may be called."""

import dataclasses
import inspect
import json
from functools import cached_property
from importlib import import_module

from pydantic import BaseModel

PACKAGES = ("engine.study", "engine.projection", "engine.decision", "engine.estimators", "engine.ecology")
SINGLE = (
    "engine.errors.InputError",
    "engine.work.Mapper",
    "engine.work.in_process",
    "app.examples.catalogue.load_example",
)
# Programs are handed these, but never make them, and may read only what is listed.
PARTLY_PUBLIC = {
    "engine.projection.Start": ("study", "scopes", "past"),
    "engine.projection.Trajectory": ("series", "summary", "deaths", "lengths"),
    "engine.projection.Scopes": ("all", "index", "populations", "areas", "anglers"),
    "engine.projection.Today": ("metric", "fish_over"),
}


def arguments(function):
    """In order. "*" marks one that only goes by name, and "=" one that may be left out."""
    return [
        "*" * (one.kind is one.KEYWORD_ONLY) + one.name + "=" * (one.default is not one.empty)
        for one in inspect.signature(function).parameters.values()
        if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL)
    ]


def _members(kind):
    found = dict.fromkeys(kind.model_fields) if issubclass(kind, BaseModel) else {}
    if dataclasses.is_dataclass(kind):
        found |= dict.fromkeys(field.name for field in dataclasses.fields(kind))
    found |= dict.fromkeys(getattr(kind, "_fields", ()))
    for owner in kind.__mro__:
        for name, member in vars(owner).items() if owner.__module__.startswith("engine.") else ():
            if isinstance(member, property | cached_property):
                found[name] = None
            elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
                found[name] = arguments(getattr(kind, name))
    return {name: calls for name, calls in found.items() if not name.startswith("_")}


def public_names():
    """Each dotted name, with its arguments if it can be called."""
    names = [f"{package}.{name}" for package in PACKAGES for name in import_module(package).__all__]
    found = {}
    for dotted in (*names, *SINGLE):
        module, name = dotted.rsplit(".", 1)
        value = getattr(import_module(module), name)
        is_class = inspect.isclass(value)
        made = (is_class or inspect.isfunction(value)) and dotted not in PARTLY_PUBLIC
        found[dotted] = arguments(value) if made else None
        for member, calls in _members(value).items() if is_class else ():
            if member in PARTLY_PUBLIC.get(dotted, [member]):
                found[f"{dotted}.{member}"] = calls
    return dict(sorted(found.items()))


def one_a_line(names):
    return (
        "{\n"
        + ",\n".join(f"{json.dumps(name)}: {json.dumps(calls)}" for name, calls in names.items())
        + "\n}\n"
    )


def broken_calls(before, now):
    """Why a call that worked with the arguments `before` could fail now."""
    bare = [[word.strip("*=") for word in words] for words in (before, now)]
    by_place = [[word.strip("=") for word in words if word[0] != "*"] for words in (before, now)]
    required = [{word.strip("*") for word in words if word[-1] != "="} for words in (before, now)]
    return [
        *(f"lost {name}" for name in bare[0] if name not in bare[1]),
        *(f"now requires {name}" for name in sorted(required[1] - required[0])),
        *["changed the order"] * (by_place[1][: len(by_place[0])] != by_place[0]),
    ]
