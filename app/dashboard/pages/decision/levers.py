"""The form for what a search may move."""

from typing import Any

from dash import html

from app.dashboard import ui
from app.dashboard.editor import controls
from app.dashboard.editor.parts import display_of, fields
from app.dashboard.editor.session import Form
from app.dashboard.editor.sheet import Sheet
from app.dashboard.pages.decision.objectives import HELP, objectives_form
from app.dashboard.ui.fields import Field, labelled
from engine.decision.levers import default_space, starter_levers
from engine.study import Lever, SearchSpace, Trigger
from engine.study.fields import extras
from engine.study.paths import Steps
from engine.study.starters import RULE_KINDS

SPACE, LIST = ("search",), ("search", "levers")
LEVERS_HELP = "A lever is a rule with several values to try. The search tries every combination of them."
_HINTS = {
    "limit": "0 is catch-and-release.",
    "min_mm": "0 is no minimum.",
    "first_day": "Write month-day: 08-15 is 15 August.",
    "last_day": "Write month-day: 10-31 is 31 October.",
}


def search_form(sheet: Sheet) -> list[Any]:
    return [
        ui.section("What may move", *_levers(sheet), help=LEVERS_HELP),
        ui.section("What must hold, and what matters", *objectives_form(sheet), help=HELP),
    ]


FORM = Form("decision-search", search_form)


def _levers(sheet: Sheet) -> list[Any]:
    if sheet.at(SPACE) is None:
        space = default_space(sheet.study)
        start = space.model_dump(mode="json", exclude_none=True)
        return [
            ui.muted("This study has no levers of its own. These suit the lengths of its fish."),
            html.Ul([html.Li(one.name) for one in space.levers], className="decision-list"),
            controls.action("Change the levers", "start", SPACE, start, icon="pencil"),
        ]
    names = [lever["name"] for lever in sheet.at(LIST) or []]
    count = len(names)
    return [
        html.Div([_card(sheet, (*LIST, place), count > 1) for place in range(count)], className="hw-cards"),
        controls.part_adder("Lever", LIST, starter_levers(sheet.study), names),
        *fields(sheet, SearchSpace, SPACE, omit=("levers",)),
    ]


def _card(sheet: Sheet, steps: Steps, removable: bool) -> Any:
    lever, at_rule = sheet.at(steps), (*steps, "rule")
    rule, vary = lever["rule"], lever.get("vary") or {}
    model = RULE_KINDS[rule["kind"]]
    settings = {
        name: info for name, info in model.model_fields.items() if name not in ("kind", "name", "population")
    }
    moving = {
        name: info
        for name, info in settings.items()
        if name in vary
        or (Field.of(name, info).kind in ("number", "text") and not extras(info).get("expert"))
    }
    moving |= {
        name: Trigger.model_fields[name.removeprefix("when.")] for name in vary if name.startswith("when.")
    }

    def values(name: str) -> Any:
        about = Field.of(name, moving[name])
        words = [
            _HINTS.get(name, about.help.partition(" Empty means")[0]),
            "“none” leaves it out." * about.optional,
        ]
        display = display_of(sheet, about.unit, ("rules",))
        box = controls.number(
            (*steps, "vary", name), "numbers", about.label, vary.get(name, rule.get(name)), display
        )
        return labelled(Field(about.label, "numbers", " ".join(filter(None, words))), box, wide=True)

    return sheet.fold(
        steps,
        lever["name"],
        ui.muted("List the values to try, with commas between."),
        html.Div([values(name) for name in moving], className="hw-fields"),
        *fields(sheet, model, at_rule, omit=("kind", *moving)),
        *fields(sheet, Lever, steps, only=("optional", "name")),
        controls.remover("Remove lever", steps) if removable else None,
        card=True,
    )
