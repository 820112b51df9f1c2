"""What a form says back after an edit, without being drawn again."""

import re
from collections.abc import Sequence
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from app.charts.numbers import number
from app.charts.units import BOOKLET_MM, quantity, shown
from app.dashboard.editor.parameter import as_table, provenance
from app.dashboard.editor.parts import display_of
from app.dashboard.editor.rules import sentence
from app.dashboard.editor.sheet import Sheet, key
from app.dashboard.ui.fields import alternatives
from engine.errors import InputError, Problem
from engine.study import Parameter, Study
from engine.study.drafts import Edit, steps_of
from engine.study.fields import extras
from engine.study.paths import Steps
from engine.study.starters import RULE_KINDS

_MILLIMETRES = re.compile(r"(\d+(?:\.\d+)?) mm\b")


def fresh_words(sheet: Sheet, edits: Sequence[Edit]) -> dict[str, Any]:
    """The sentence of each edited rule and the source line of each edited parameter, by place."""
    words: dict[str, Any] = {}
    for steps in (tuple(steps) for steps, _ in edits):
        if "rules" in steps[:-2] and sheet.at(rule := steps[: steps.index("rules") + 2]):
            words[key(rule)] = sentence(sheet, rule)
        elif (fields := _fields(sheet, steps)) and fields[-1] in Parameter.model_fields.values():
            display = shown(extras(fields[-2]).get("unit", ""), sheet.units)
            words[key(steps[:-1])] = provenance(as_table(sheet.at(steps[:-1])), display)
    return words


def faults(sheet: Sheet, error: InputError) -> list[dict[str, Any]]:
    """Each problem with its place in the form, named in words and measured in the units shown."""
    return [_fault(sheet, problem, steps_of(sheet.data, problem.field)) for problem in error.problems]


def _fault(sheet: Sheet, problem: Problem, steps: Steps) -> dict[str, Any]:
    fields = _fields(sheet, steps)
    fields = [info for info in fields if info is not Parameter.model_fields["value"]]
    message = f"{problem.cause} {problem.mend}"
    if fields and problem.cause.endswith("is not possible here."):
        message = _out_of_range(sheet, fields[-1], steps) or message
    if problem.cause.endswith("is not a day of every year."):
        message = "That month has no such day in every year. Enter another."
    if "rules" in steps:  # The engine speaks of millimetres, and the form of centimetres or inches.
        message = _MILLIMETRES.sub(
            lambda found: quantity(float(found[1]), BOOKLET_MM, sheet.units, 4), message
        )
    owners = [
        f"rule {step + 1}"
        if steps[depth - 1] == "rules"
        else (sheet.at(steps[: depth + 1]) or {}).get("name")
        for depth, step in enumerate(steps)
        if isinstance(step, int) and isinstance(sheet.at(steps[: depth + 1]), dict)
    ]
    whose = ", ".join(filter(None, owners))
    label = (fields[-1].title or "") if fields else ""
    return {"steps": steps, "label": f"{label} ({whose})" if whose else label, "message": message}


def _out_of_range(sheet: Sheet, info: FieldInfo, steps: Steps) -> str:
    display = display_of(sheet, extras(info).get("unit", ""), steps)
    words = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
    bounds = {name: getattr(rule, name) for rule in info.metadata for name in words if hasattr(rule, name)}
    if "limits" in extras(info) or (not bounds and display.unit == "%"):
        bounds = dict(zip(("ge", "le"), extras(info).get("limits", (0, 1)), strict=True))
    allowed = " and ".join(
        f"{words[name]} {number(bound * display.factor, 4)}" for name, bound in bounds.items()
    )
    unit = display.unit if display.unit == "%" else f" {display.unit}".rstrip()
    return f"This value is not possible. Make it {allowed}{unit}." if allowed else ""


def _fields(sheet: Sheet, steps: Steps) -> list[FieldInfo]:
    """The schema's fields along a path."""
    annotation: Any = Study
    found = []
    for depth, step in enumerate(steps):
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            if step not in annotation.model_fields:
                break
            found.append(annotation.model_fields[str(step)])
            annotation = alternatives(found[-1].annotation)[0]
        elif steps[depth - 1] == "rules":
            annotation = RULE_KINDS.get(sheet.at((*steps[: depth + 1], "kind")))
        elif get_args(annotation):
            annotation = alternatives(get_args(annotation)[-1])[0]
    return found
