"""One labelled control for one value. Its id tells static/js/40-forms.js where the value belongs."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import dash_mantine_components as dmc
from dash import ALL, html
from pydantic.fields import FieldInfo

from app.charts.units import Units, shown
from app.dashboard.ui.basics import aria, help_tip
from engine.study.fields import extras

Path = tuple[str | int, ...]
Choices = Mapping[Any, str] | Sequence[Any]


@dataclass(frozen=True)
class Field:
    """What a control needs to know of a value."""

    label: str
    kind: Literal["number", "numbers", "text", "texts", "choice", "choices", "check"]
    help: str = ""
    unit: str = ""
    optional: bool = False
    choices: Choices = ()
    placeholder: str = ""

    @classmethod
    def of(cls, name: str, info: FieldInfo, choices: Choices | None = None) -> "Field":
        types = alternatives(info.annotation)
        several = get_origin(types[0]) in (list, tuple, set, frozenset, Sequence)
        items = alternatives(get_args(types[0])[0]) if several else types
        choices = _listed(items) if choices is None else choices
        kind: Any = "choice" if choices else "number" if items[0] in (int, float) else "text"
        return cls(
            label=info.title or name.replace("_", " ").capitalize(),
            kind="check" if types == [bool] else kind + "s" * several,
            help=info.description or "",
            unit=extras(info).get("unit") or "",
            optional=NoneType in types,
            choices=choices,
            placeholder=_when_empty(info.description or ""),
        )


def _when_empty(help: str) -> str:
    """A box shows what leaving it empty means, where that takes a word or two."""
    meaning = re.search(r"Empty means (all|every|the weighted mean|no limit|none|always|for good)\b", help)
    return meaning[1].replace("every", "all").capitalize() if meaning else ""


def alternatives(annotation: Any) -> list[Any]:
    """The plain types that an annotation allows, with None last."""
    if get_origin(annotation) is Annotated:
        return alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        found = [one for member in get_args(annotation) for one in alternatives(member)]
        return sorted(found, key=lambda one: one is NoneType)
    return [annotation]


def _listed(types: list[Any]) -> list[Any]:
    if isinstance(types[0], type) and issubclass(types[0], Enum):
        return [member.value for member in types[0]]
    return list(get_args(types[0])) if get_origin(types[0]) is Literal else []


def field_id(
    form: Any, path: Any = ALL, kind: Any = ALL, factor: Any = ALL, type: str = "field"
) -> dict[str, Any]:
    return {"type": type, "form": form, "path": path, "kind": kind, "factor": factor}


def control(form: str, path: Path, field: Field, value: Any, units: Units, **props: Any) -> Any:
    """The bare control. Numbers are typed as text: a number box would read "1,000" as 1."""
    display = shown(field.unit, units)
    place = json.dumps(path, separators=(",", ":"), ensure_ascii=False)
    identity = field_id(form, place, field.kind + "?" * field.optional, f"{display.factor:.17g}")
    if field.kind == "check":
        return dmc.Checkbox(id=identity | {"type": "check"}, checked=bool(value), label=field.label)
    props = {"id": identity, "placeholder": field.placeholder, **aria(label=field.label)} | props
    if field.kind in ("choice", "choices"):
        return _chooser(field, value, props)
    if field.kind == "texts":
        return dmc.TagsInput(value=[str(one) for one in value or ()], **props)
    if field.kind == "text":
        return dmc.TextInput(value="" if value is None else str(value), **props)
    return dmc.TextInput(
        value=typed(value, display.factor), autoComplete="off", **unit_beside(display.unit), **props
    )


def select(id: Any, label: str, options: Mapping[str, str], value: str | None, bare: bool = False) -> Any:
    """A list that chooses what to look at. With one option it is hidden; `bare` shows no label."""
    data: Any = [{"value": one, "label": words} for one, words in options.items()]
    named: dict[str, Any] = aria(label=label) if bare else {"label": label}
    box = dmc.Select(
        id=id, data=data, value=value, allowDeselect=False, size="xs", maxDropdownHeight=420, **named
    )
    return html.Div(box, hidden=len(options) == 1)


def unit_beside(unit: str) -> dict[str, Any]:
    """The settings that put a unit at the end of a text box."""
    if not unit:
        return {}
    words = html.Span(unit, className="hw-unit")
    return {
        "rightSection": words,
        "rightSectionWidth": 18 + 6 * len(unit),
        "rightSectionPointerEvents": "none",
    }


def labelled(field: Field, *controls: Any, wide: bool = False) -> html.Div:
    tip = help_tip(field.help) if field.help else None
    if field.kind == "check":
        return html.Div([*controls, tip], className="hw-row hw-wide")
    label = html.Div([field.label, tip], className="hw-field-label")
    return html.Div([label, html.Div(list(controls))], className="hw-field hw-wide" if wide else "hw-field")


def typed(value: Any, factor: float) -> str:
    """A stored number, or a list of them, as it stands in a text box."""
    if isinstance(value, list | tuple):
        return ", ".join(typed(one, factor) for one in value)
    if isinstance(value, int | float):
        digits = 10 if factor in (0.1, 1, 100) else 4  # A converted value has no exact digits to keep.
        return f"{float(f'{value * factor:.{digits}g}'):.10g}"
    return "" if value is None else str(value)


def _chooser(field: Field, value: Any, props: dict[str, Any]) -> Any:
    # Mantine's values are text, so each choice travels as JSON and keeps its type.
    options: Any = [
        {"value": json.dumps(choice), "label": label} for choice, label in worded(field.choices).items()
    ]
    if field.kind == "choices":
        return dmc.MultiSelect(data=options, value=[json.dumps(one) for one in value or ()], **props)
    chosen = None if value is None else json.dumps(value)
    return dmc.Select(data=options, value=chosen, allowDeselect=False, clearable=field.optional, **props)


def worded(choices: Choices) -> dict[Any, str]:
    if isinstance(choices, Mapping):
        return dict(choices)
    words = {choice: str(choice).replace("_", " ").replace("-holt", "-Holt") for choice in choices}
    return {choice: text[:1].upper() + text[1:] for choice, text in words.items()}
