"""Finds the methods: every module with a `METHOD` in a sub-package of this one.

Modules whose names start with an underscore are not imported, so they may import JAX or statsmodels freely.
"""

import functools
import importlib
import pkgutil
from collections.abc import Iterator, Mapping

from engine.errors import InputError
from engine.estimators.declaration import Method
from engine.study.reading import suggest

_FIRST_FAMILIES = ("Abundance", "Life history", "Recruitment", "Anglers", "Trends")


def _declared(package: str) -> Iterator[Method]:
    for found in pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}."):
        if found.name.rpartition(".")[2].startswith("_"):
            continue
        if found.ispkg:
            yield from _declared(found.name)
        elif method := getattr(importlib.import_module(found.name), "METHOD", None):
            yield method


def _place(method: Method) -> tuple[int, str, int, str]:
    rank = _FIRST_FAMILIES.index(method.family) if method.family in _FIRST_FAMILIES else len(_FIRST_FAMILIES)
    return rank, method.family, method.order, method.name


@functools.cache
def methods() -> Mapping[str, Method]:
    """Every method by name, family by family."""
    return {method.name: method for method in sorted(_declared("engine.estimators"), key=_place)}


def find_method(name: str) -> Method:
    if name in methods():
        return methods()[name]
    raise InputError(f"There is no method called {name!r}.", suggest(name, methods()))
