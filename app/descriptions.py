"""A method's declaration as JSON, the same from the API and the command line."""

from typing import Any

from engine.estimators import Method

OF_METHOD = (
    "name",
    "title",
    "family",
    "question",
    "inputs",
    "parameters",
    "by",
    "assumptions",
    "source",
    "tables",
)
OF_USE = ("name", "title", "description", "several_groups", "needs_population")


def described(method: Method) -> dict[str, Any]:
    return _fields(method, OF_METHOD) | {"uses": [_fields(use, OF_USE) for use in method.uses]}


def _fields(declared: Any, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(declared, name) for name in names} | {
        "options": declared.options.model_json_schema()
    }
