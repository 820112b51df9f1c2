"""How a model states its inputs, so that every front can label and check them."""

from copy import copy
from typing import Any, Literal

from pydantic import BaseModel, Field

Origin = Literal["published", "fitted", "assumed", "setting"]


def given(
    default: Any,
    label: str,
    unit: str = "",
    origin: Origin = "setting",
    help: str = "",
    *,
    expert: bool = False,
    **limits: Any,
) -> Any:
    """One input. `origin` says where the default comes from; a form folds `expert` inputs away."""
    return Field(
        default,
        title=label,
        description=help if origin == "setting" else f"{help} The default is {origin}.".strip(),
        json_schema_extra={"unit": unit, "origin": origin, "expert": expert},
        **limits,
    )


def constant(default: float, label: str, unit: str, origin: Origin, low: float, high: float) -> Any:
    """An input that few users will change."""
    return given(default, label, unit, origin, expert=True, ge=low, le=high)


def like(options: type[BaseModel], name: str, default: Any) -> Any:
    """An input of another model, with a different default."""
    field = copy(options.model_fields[name])
    field.default = default
    return field
