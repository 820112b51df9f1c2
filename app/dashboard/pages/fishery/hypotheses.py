"""Hypotheses: what might be true, and how much each is believed."""

from typing import Any

from dash import html

from app.charts.units import shown
from app.dashboard import ui
from app.dashboard.editor import controls
from app.dashboard.editor.lists import cards
from app.dashboard.editor.parts import fields
from app.dashboard.editor.sheet import Sheet, key
from app.dashboard.ui.fields import Field, labelled
from engine.errors import InputError
from engine.study import Hypothesis, Place, find, parameters
from engine.study.paths import Steps

ABOUT = (
    "Each hypothesis replaces some of the fishery's values. Every regulation is run under every hypothesis, "
    "and the expected result is their weighted mean."
)


def hypotheses(sheet: Sheet) -> list[Any]:
    places = _settable(sheet)

    def body(sheet: Sheet, steps: Steps) -> list[Any]:
        given = sheet.at((*steps, "values")) or {}
        paths = dict.fromkeys(
            [*given, *(path for path in places if key((*steps, "values", path)) in sheet.opened)]
        )
        values = [_value(sheet, (*steps, "values", path), given.get(path)) for path in paths]
        drawn = [
            ui.muted(f"Also the joint draws “{draws['name']}”.")
            for draws in sheet.at((*steps, "draws")) or []
        ]
        return [
            *fields(sheet, Hypothesis, steps, only=("name", "weight", "description")),
            html.H3(ui.term("What it changes", "Clear a value to take it out of this hypothesis.")),
            html.Div(values, className="hw-fields") if values else None,
            *drawn,
            # The list is long, so it is drawn only when asked for.
            controls.adder("Value", (*steps, "values"), places, "open")
            if key((*steps, "choose")) in sheet.opened
            else controls.action("Change a value", "toggle", (*steps, "choose"), icon="plus"),
        ]

    return [ui.section("Hypotheses", ui.muted(ABOUT), *cards(sheet, ("hypotheses",), "hypothesis", body))]


def _settable(sheet: Sheet) -> dict[str, str]:
    """The label of each parameter by path, with those of every population at once first."""
    every: dict[str, str] = {}
    each: dict[str, str] = {}
    stocks = sheet.study.fishery.population_names
    for place in parameters(sheet.study):
        each[place.path] = place.label
        if len(stocks) > 1 and place.steps[1:3] == ("populations", 0) and len(place.steps) == 5:
            path = ".".join(map(str, ("fishery.populations.*", *place.steps[3:])))
            every[path] = _for_all(place)
    return every | each


def _for_all(place: Place) -> str:
    return f"{place.field and place.field.title} (all)"


def _value(sheet: Sheet, steps: Steps, value: Any) -> Any:
    path = str(steps[-1])
    try:
        place = find(sheet.study, path)[0]
        about = Field(_for_all(place) if "*" in path else place.label, "number", unit=place.unit)
    except InputError:
        about = Field(path, "number")
    if isinstance(value, dict) and "value" in value:
        steps, value = (*steps, "value"), value["value"]
    if isinstance(value, str):
        return labelled(about, controls.text(steps, "text?", about.label, value))
    if isinstance(value, bool | dict) or (
        isinstance(value, list) and not all(isinstance(one, int | float) for one in value)
    ):
        return labelled(about, ui.muted("Set as a whole."), controls.remover("Remove", steps))
    kind = "numbers?" if isinstance(value, list) else "number?"
    return labelled(about, controls.number(steps, kind, about.label, value, shown(about.unit, sheet.units)))
