"""Forms for any part of the study's schema, drawn from its fields."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any, get_args, get_origin

from dash import html
from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from app.charts.theme import COLOUR_NAMES
from app.charts.units import BOOKLET_MM, Shown, shown
from app.dashboard import ui
from app.dashboard.editor import controls
from app.dashboard.editor.parameter import parameter
from app.dashboard.editor.sheet import Sheet, key
from app.dashboard.ui.fields import Field, alternatives, labelled, worded
from app.dashboard.ui.form import nested_model
from engine.study import Parameter
from engine.study.fields import extras
from engine.study.paths import Steps

DAYS = ("starts", "first_day", "last_day")
PARAGRAPHS = ("description", "source")
# What one press of less or more does to a rule, by the unit shown.
NUDGES = {"cm": 5, "in": 1, "a day": 1, "%": 5}


def fields(
    sheet: Sheet,
    model: type[BaseModel],
    steps: Steps,
    *,
    only: Collection[str] = (),
    omit: Collection[str] = (),
) -> list[Any]:
    """The part's simple fields, then its expert ones in a fold. `only` also gives the order."""
    groups: dict[bool, list[Any]] = {False: [], True: []}
    for name in sorted(only or model.model_fields, key=lambda name: name == "description"):
        info = model.model_fields[name]
        if name not in omit and (drawn := field(sheet, info, (*steps, name))) is not None:
            # An optional setting that is in use is never hidden.
            in_use = info.default in (None, [], {}) and sheet.at((*steps, name)) not in (None, [], {})
            groups[bool(extras(info).get("expert")) and not in_use].append(drawn)
    simple, expert = (html.Div(group, className="hw-fields") for group in groups.values())
    return [simple, sheet.fold((*steps, "expert"), "Expert settings", expert)] if groups[True] else [simple]


def field(sheet: Sheet, info: FieldInfo, steps: Steps) -> Any:
    name, model, value = str(steps[-1]), nested_model(info.annotation), sheet.at(steps)
    about = Field.of(name, info)
    if model is Parameter:
        return parameter(sheet, about, steps, info.default)
    if model:
        return _group(sheet, about, model, steps)
    if get_origin(alternatives(info.annotation)[0]) is dict:
        return _entries(sheet, about, info, steps)
    if value is None and not info.is_required():
        value = to_jsonable_python(info.default)
    named = extras(info).get("names")
    if named and about.kind == "texts":
        names = sheet.names(named)
        if named == "areas":
            about = replace(about, help=" ".join([about.help, *_area_key(sheet)]))
        chips = controls.chips(steps, about.label, names, value)
        return labelled(about, chips, wide=True) if len(names) > 1 or value else None
    if name == "species" or (name == "name" and "rules" not in steps and len(steps) > 1):
        return labelled(
            about,
            controls.text(steps, "text", about.label, value, verb="rename"),
            wide=steps[0] == "regulations",
        )
    if name == "colour":
        colours = {None: "The first that is free"} | dict(enumerate(COLOUR_NAMES, 1))
        return labelled(
            Field(about.label, "choice"),
            controls.choice(steps, about.label, colours, value, redraw=""),
            wide=True,
        )
    if named or about.kind == "choice":
        options = {one: one for one in sheet.names(named)} if named else worded(about.choices)
        blank: dict[Any, str] = {None: "–"} if about.optional else {}
        return labelled(about, controls.choice(steps, about.label, blank | options, value))
    return _plain(sheet, about, steps, value)


def display_of(sheet: Sheet, unit: str, steps: Steps) -> Shown:
    """Booklets print lengths in centimetres, and bags as so many a day."""
    if unit == "fish a day":
        return Shown("a day")
    return shown(BOOKLET_MM if unit == "mm" and "rules" in steps else unit, sheet.units)


def _area_key(sheet: Sheet) -> list[str]:
    areas = sheet.study.fishery.areas
    return [f"{area.name}: {area.description.rstrip('.')}." for area in areas if area.description]


def _plain(sheet: Sheet, about: Field, steps: Steps, value: Any) -> Any:
    kind, label = about.kind + "?" * about.optional, about.label
    if about.kind == "check":
        return labelled(about, controls.check(steps, label, value))
    if steps[-1] in DAYS:
        return labelled(about, controls.day(steps, label, value, about.optional), wide="rules" in steps)
    if about.kind == "texts":
        return labelled(about, controls.paragraph(steps, "lines", label, "\n".join(value)), wide=True)
    if steps[-1] in PARAGRAPHS:
        return labelled(about, controls.paragraph(steps, kind, label, value), wide=True)
    if about.kind == "text":
        return labelled(about, controls.text(steps, kind, label, value))
    display = display_of(sheet, about.unit, steps)
    step = NUDGES.get(display.unit, 0) if "rules" in steps else 0
    box = controls.number(steps, kind, label, value, display, step, about.placeholder)
    return labelled(about, box, wide=about.kind == "numbers" or steps[-1] == "limit")


def _group(sheet: Sheet, about: Field, model: type[BaseModel], steps: Steps) -> Any:
    if about.optional and sheet.at(steps) is None:
        start = controls.action(f"Add {about.label.lower()}", "start", steps, icon="plus")
        return html.Div(ui.term(start, about.help), className="hw-wide")
    remove = controls.remover(f"Remove {about.label.lower()}", steps) if about.optional else None
    return _fieldset(about, *fields(sheet, model, steps), remove)


def _entries(sheet: Sheet, about: Field, info: FieldInfo, steps: Steps) -> Any:
    """A value for some ages, areas or populations. Clearing one removes it."""
    named, entries = extras(info).get("names"), []
    if named:
        labels = {name: name for name in sheet.names(named)}
    else:
        stock = sheet.study.fishery.populations[min(int(steps[2]), len(sheet.study.fishery.populations) - 1)]
        labels = {str(age): f"Age {age}" for age in range(stock.first_age, stock.last_age + 1)}
    given = sheet.at(steps) or {}
    for name in dict.fromkeys([*given, *(name for name in labels if key((*steps, name)) in sheet.opened)]):
        entry = Field(labels.get(name, name), "number", unit=about.unit, optional=True)
        if nested_model(get_args(info.annotation)[1]):
            entries.append(parameter(sheet, entry, (*steps, name)))
        else:
            entries.append(_plain(sheet, entry, (*steps, name), given.get(name)))
    others = {name: label for name, label in labels.items() if name not in given}
    more = controls.adder(about.label, steps, others, "open") if others else None
    return _fieldset(about, html.Div(entries, className="hw-fields") if entries else None, more)


def _fieldset(about: Field, *children: Any) -> html.Fieldset:
    legend = html.Legend(ui.term(about.label, about.help))
    return html.Fieldset([legend, ui.stack(*children)], className="hw-group hw-wide")
