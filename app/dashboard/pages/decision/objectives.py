"""The form for a study's objectives."""

from collections.abc import Mapping
from typing import Any

from dash import html, set_props

from app.charts.decision.parts import Reading
from app.charts.units import Units, shown
from app.dashboard import ui
from app.dashboard.editor import controls
from app.dashboard.editor.parts import fields
from app.dashboard.editor.sheet import Sheet
from app.dashboard.ui.fields import Field, labelled
from engine.decision import objectives_of
from engine.decision.options import measure
from engine.study import METRICS, Objective
from engine.study.paths import Steps

LIST = ("objectives",)
HELP = (
    "A threshold is what must hold. A weight says how much it matters to go from the worst regulation to the "
    "best on that objective."
)
_FIRST = {"adults": METRICS["adults"]}
DIRECTIONS = {"maximize": "More", "minimize": "Less"}


def objectives_form(sheet: Sheet) -> list[Any]:
    listed = sheet.at(LIST) or []
    if not listed:
        defaults = objectives_of(sheet.study)
        start = [one.model_dump(exclude_none=True) for one in defaults]
        return [
            ui.muted("This study states no objectives, so these two count alike."),
            html.Ul([html.Li(one.name) for one in defaults], className="decision-list"),
            controls.action("Change the objectives", "start", LIST, start, icon="pencil"),
        ]
    starters = {
        one.label: measure(sheet.study, name).model_dump(exclude_none=True)
        for name, one in (_FIRST | METRICS).items()
    }
    cards = html.Div([_card(sheet, (*LIST, place)) for place in range(len(listed))], className="hw-cards")
    return [cards, controls.part_adder("Objective", LIST, starters, [one.get("name") for one in listed])]


def _card(sheet: Sheet, steps: Steps) -> Any:
    item = sheet.at(steps)
    metric = METRICS[item["metric"]]

    def chooser(name: str, label: str, options: Mapping[str, str], help: str = "") -> Any:
        control = controls.choice((*steps, name), label, options, item.get(name), redraw="")
        return labelled(Field(label, "choice", help), control)

    about = Field.of("threshold", Objective.model_fields["threshold"])
    label = "At least" if item["direction"] == "maximize" else "At most"
    threshold = controls.number(
        (*steps, "threshold"), "number?", label, item.get("threshold"), shown(metric.unit, sheet.units)
    )
    weight = controls.number((*steps, "weight"), "number", "Weight", item.get("weight", 1), shown(""), step=1)
    # A part that is named stays on show even if the metric has none, so that it can be cleared.
    parts = [
        name
        for name, what in (("population", "populations"), ("area", "areas"), ("angler", "anglers"))
        if item.get(name) or (name in metric.splits and len(sheet.names(what)) > 1)
    ]
    parts += ["every_population"] * ("population" in parts or bool(item.get("every_population")))
    main = [
        chooser("metric", "Metric", {name: one.label for name, one in METRICS.items()}, metric.help),
        chooser("direction", "Better is", DIRECTIONS),
        labelled(Field(label, "number", f"{about.help} Empty means none."), threshold),
        labelled(Field.of("weight", Objective.model_fields["weight"]), weight),
    ]
    stored = sheet.study.objectives[int(steps[-1]) : int(steps[-1]) + 1]
    aside = "".join(_aside(one, sheet.units) for one in stored if one.name == item["name"])
    return sheet.fold(
        steps,
        [item["name"], html.Span(aside, id=_aside_id(int(steps[-1])), className="hw-aside")],
        html.Div(main, className="hw-fields"),
        *fields(sheet, Objective, steps, only=[*parts, "name"]),
        controls.remover("Remove objective", steps),
        card=True,
    )


def _aside_id(place: int) -> dict[str, Any]:
    return {"type": "decision-aside", "place": place}


def _aside(objective: Objective, units: Units) -> str:
    bound = "at least" if objective.direction == "maximize" else "at most"
    must = (
        []
        if objective.threshold is None
        else [f"{bound} {Reading(objective, units).amount(objective.threshold)}"]
    )
    return ", ".join(must + [f"weight {objective.weight:g}"] * bool(objective.weight or not must))


def refresh_cards(objectives: list[Objective], units: Units) -> None:
    """Keeps the closed cards true as the form is edited, which does not draw it again."""
    for place, objective in enumerate(objectives):
        set_props(_aside_id(place), {"children": _aside(objective, units)})
