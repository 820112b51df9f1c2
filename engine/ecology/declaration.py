"""How a model declares itself, once, for the command line, the API and the Ecology page."""

import functools
import importlib
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from engine.errors import InputError
from engine.estimators.declaration import Options
from engine.estimators.result import Fit
from engine.study.reading import suggest
from engine.work import Mapper, in_process


@dataclass(frozen=True, kw_only=True)
class Model:
    """A model that takes no survey. The defaults of its `options` are its worked example.

    It answers with the same result type as an estimator. A `slow` model is run as a job.
    """

    name: str
    title: str
    question: str
    options: type[Options]
    run: Callable[[Any, Mapper], Fit]
    assumptions: tuple[str, ...]
    source: str
    slow: bool = False


@functools.cache
def models() -> Mapping[str, Model]:
    """Every model by name: the `MODEL` of each module in `engine.ecology.declared`."""
    package = importlib.import_module("engine.ecology.declared")
    modules = pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
    found = (importlib.import_module(module.name).MODEL for module in modules)
    return {model.name: model for model in found}


def find_model(name: str) -> Model:
    if name not in models():
        raise InputError(f"There is no model called {name!r}.", suggest(name, models()))
    return models()[name]


def run_model(
    model: str | Model, options: Mapping[str, Any] | None = None, *, mapper: Mapper = in_process
) -> Fit:
    """Check the options as a user typed them, and run the model."""
    model = find_model(model) if isinstance(model, str) else model
    return model.run(model.options.read(options or {}), mapper)
