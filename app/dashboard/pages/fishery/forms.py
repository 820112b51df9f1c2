"""The forms of the Fishery page, one a tab."""

from collections.abc import Callable
from typing import Any

from dash import html
from pydantic import BaseModel

from app.charts.units import Shown
from app.dashboard import ui
from app.dashboard.editor import controls
from app.dashboard.editor.lists import cards
from app.dashboard.editor.parts import field, fields
from app.dashboard.editor.picker import picker
from app.dashboard.editor.rules import rule_list
from app.dashboard.editor.session import Form
from app.dashboard.editor.sheet import Sheet
from app.dashboard.pages.fishery.hypotheses import hypotheses
from app.dashboard.ui.form import nested_model
from app.dashboard.ui.table import scrolling
from engine.study import (
    Anglers,
    AnglerType,
    Area,
    Fishery,
    History,
    Movement,
    PastYear,
    Population,
    Projection,
    Regulation,
    Season,
    Study,
)  # fmt: skip
from engine.study.paths import Steps

FISHERY = ("fishery",)
POPULATIONS = (*FISHERY, "populations")
TOPICS = ("growth", "survival", "maturity", "fecundity", "spawning", "recruitment", "angling")
ALONG = "Rules and objectives that apply only to it go too."


def populations(sheet: Sheet) -> list[Any]:
    steps = (*POPULATIONS, sheet.position(POPULATIONS))
    name, add = sheet.at(steps)["name"], controls.action("Add population", "add", POPULATIONS, icon="plus")
    remove = controls.remover("Remove population", steps, f"Remove “{name}”? {ALONG}")
    topics = []
    for topic in TOPICS:
        info = Population.model_fields[topic]
        model: Any = nested_model(info.annotation)
        topics.append(ui.section(info.title, *fields(sheet, model, (*steps, topic))))
    own = fields(sheet, Population, steps, omit=(*TOPICS, "crowding"))
    return [
        ui.section(None, picker(sheet, POPULATIONS, "Populations", add), *own),
        *topics,
        ui.section(None, field(sheet, Population.model_fields["crowding"], (*steps, "crowding"))),
        remove if len(sheet.at(POPULATIONS)) > 1 else None,
    ]


def waters(sheet: Sheet) -> list[Any]:
    areas = cards(sheet, (*FISHERY, "areas"), "area", _all_of(Area), warning=ALONG)
    seasons = cards(sheet, (*FISHERY, "seasons"), "season", _all_of(Season), warning=ALONG)
    return [ui.section("Areas", *areas), ui.section("Seasons", *seasons, help=_help(Fishery, "seasons"))]


def movement(sheet: Sheet) -> list[Any]:
    def body(sheet: Sheet, steps: Steps) -> list[Any]:
        return [_matrix(sheet, (*steps, "shares")), *fields(sheet, Movement, steps, omit=("shares",))]

    if len(sheet.names("areas")) == 1 and not sheet.at((*FISHERY, "movement")):
        return [
            ui.section(None, ui.empty("There is one area", "Add another, and fish can move between them."))
        ]
    listed = cards(
        sheet, (*FISHERY, "movement"), "movement", body, least=0, heavy=len(sheet.names("areas")) > 8
    )
    return [
        ui.section(
            "Movement", ui.muted("Where fish go in each season. With none listed they stay put."), *listed
        )
    ]


def anglers(sheet: Sheet) -> list[Any]:
    steps = (*FISHERY, "anglers")
    types = cards(sheet, (*steps, "types"), "angler type", _all_of(AnglerType), warning=ALONG)
    return [
        ui.section("All anglers", *fields(sheet, Anglers, steps, omit=("types",))),
        ui.section("Angler types", ui.muted(_help(Anglers, "types")), *types),
    ]


def settings(sheet: Sheet) -> list[Any]:
    model = fields(sheet, Fishery, FISHERY, only=("growth_groups", "recruitment_correlation"))
    return [
        ui.section("This study", *fields(sheet, Study, (), only=("name", "description", "notes"))),
        ui.section("Runs", *fields(sheet, Projection, ("projection",))),
        ui.section("The model", *model),
        ui.section("History", *_history(sheet), help=str(History.__doc__)),
        _draws(sheet),
    ]


def _all_of(model: type[BaseModel]) -> Callable[[Sheet, Steps], list[Any]]:
    return lambda sheet, steps: fields(sheet, model, steps)


def _help(model: type[BaseModel], name: str) -> str:
    return model.model_fields[name].description or ""


def _matrix(sheet: Sheet, steps: Steps) -> html.Div:
    areas = sheet.names("areas")

    def cell(origin: str, end: str) -> html.Td:
        place = (*steps, origin, end)
        return html.Td(
            controls.number(place, "number?", f"From {origin} to {end}", sheet.at(place), Shown("", 100))
        )

    head = html.Tr([html.Th("Percent from"), *(html.Th(f"to {area}") for area in areas)])
    rows = [
        html.Tr([html.Th(origin, scope="row"), *(cell(origin, end) for end in areas)]) for origin in areas
    ]
    return scrolling(
        html.Table([html.Thead(head), html.Tbody(rows)], className="hw-table hw-matrix"), "Shares"
    )


def _history(sheet: Sheet) -> list[Any]:
    steps = (*FISHERY, "history")
    if sheet.at(steps) is None:
        words = "With no history, today's stock is the one that the current rules and effort lead to."
        return [ui.muted(words), controls.action("Add past years", "start", steps, icon="plus")]

    def past_rules(sheet: Sheet, steps: Steps) -> list[Any]:
        return [
            *fields(sheet, Regulation, steps, omit=("rules", "colour")),
            *rule_list(sheet, (*steps, "rules")),
        ]

    return [
        *cards(sheet, (*steps, "years"), "year", _all_of(PastYear)),
        *cards(sheet, (*steps, "regulations"), "past regulation", past_rules, least=0),
        *fields(sheet, History, steps, only=("starting_share",)),
        controls.remover("Remove the history", steps, "Remove all past years?"),
    ]


def _draws(sheet: Sheet) -> Any:
    steps = (*FISHERY, "draws")
    rows = [
        [draws["name"], len(draws["paths"]), draws.get("source"), controls.remover("Remove", (*steps, place))]
        for place, draws in enumerate(sheet.at(steps) or [])
    ]
    table = ui.table(["Name", "Parameters", "Source", "Action"], rows, label="Joint draws")
    return ui.section("Joint draws", table, help=_help(Fishery, "draws")) if rows else None


TABS = {
    "Populations": Form("populations", populations, POPULATIONS, "population"),
    "Areas and seasons": Form("waters", waters),
    "Movement": Form("movement", movement),
    "Anglers": Form("anglers", anglers),
    "Hypotheses": Form("hypotheses", hypotheses),
    "Settings": Form("settings", settings),
}
