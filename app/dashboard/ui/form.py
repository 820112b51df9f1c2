"""A form from a pydantic model, which supplies the labels, units and help."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from dash import MATCH, Input, Output, State, dcc, html
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from app.charts.units import BOOKLET_MM, Units
from app.dashboard.callbacks import clientside
from app.dashboard.ui.fields import Choices, Field, Path, alternatives, control, field_id, labelled
from app.dashboard.ui.layout import fold, stack
from engine.study.fields import extras


def model_form(
    name: str,
    model: type[BaseModel],
    values: BaseModel | Mapping[str, Any] | None = None,
    *,
    units: Units = "metric",
    choices: Mapping[str, Choices] | None = None,
    omit: Collection[str] = (),
    booklet: bool = False,
) -> html.Div:
    """Controls for numbers, text, booleans, choices, lists of those, and nested models.

    A field's `json_schema_extra` may hold its "unit", and "expert" or a "section" to fold it away.
    `choices` gives those that the model cannot know, by field. `booklet` asks for lengths in cm.
    Read the result with `form_values(name)`, and validate it.
    """
    start = _defaults(model) | to_jsonable_python(values or {})

    def controls(model: type[BaseModel], values: Mapping[str, Any], path: Path) -> list[Any]:
        groups: dict[str, list[Any]] = {}
        for key, info in model.model_fields.items():
            if key in omit:
                continue
            field = Field.of(key, info, (choices or {}).get(key))
            if booklet and field.unit == "mm":
                field = replace(field, unit=BOOKLET_MM)
            if inner := nested_model(info.annotation):
                parts = controls(inner, values.get(key) or {}, (*path, key))
                part: Any = html.Fieldset(
                    [html.Legend(field.label), stack(*parts)], className="hw-group hw-wide"
                )
            else:
                part = labelled(field, control(name, (*path, key), field, values.get(key), units))
            section = extras(info).get("section") or ("Expert settings" if extras(info).get("expert") else "")
            groups.setdefault(section, []).append(part)
        grids = {section: html.Div(parts, className="hw-fields") for section, parts in groups.items()}
        return [grids.pop("", None), *(fold(section, grid) for section, grid in grids.items())]

    return stack(dcc.Store(id=_values(name), data=start), *controls(model, start, ()))


def form_values(name: Any, dependency: Any = State) -> Any:
    """The form's values in stored units, as a State; pass `Input` to follow each keystroke."""
    return dependency(_values(name), "data")


def nested_model(annotation: Any) -> type[BaseModel] | None:
    first = alternatives(annotation)[0]
    return first if isinstance(first, type) and issubclass(first, BaseModel) else None


def _values(name: Any) -> dict[str, Any]:
    return {"type": "form-values", "form": name}


def _defaults(model: type[BaseModel]) -> dict[str, Any]:
    optional = {name: info for name, info in model.model_fields.items() if not info.is_required()}
    return to_jsonable_python(
        {name: info.get_default(call_default_factory=True) for name, info in optional.items()}
    )


clientside(
    "editForm",
    form_values(MATCH, Output),
    Input(field_id(MATCH), "value"),
    Input(field_id(MATCH, type="check"), "checked"),
    form_values(MATCH),
    prevent_initial_call=True,
)
