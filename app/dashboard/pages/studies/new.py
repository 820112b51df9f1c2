"""A new study, from a species template and a few questions."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to
from app.dashboard.kept import Kept, keep
from app.dashboard.page import Visit, address
from app.services import templates
from app.services.context import Context, Permission
from engine.decision.first_study import Questions
from engine.errors import InputError
from engine.study import parse_part

ABOUT = (
    "Rough answers will do. Every value can be changed later on the Fishery page, or replaced by a survey's."
)


def layout(ctx: Context, visit: Visit) -> list[Any]:
    ctx.require(Permission.EDIT_STUDIES)
    species, kept = templates.list_templates(ctx), Kept(visit)
    options = [
        dmc.Radio(
            value=name, label=template.population.species.capitalize(), description=template.description
        )
        for name, template in species.items()
    ]
    chosen = kept.get("species", visit.query.get("species", ""))
    choice = dmc.RadioGroup(
        ui.stack(*options),
        id="species",
        value=chosen if chosen in species else None,
        **ui.aria(label="Species"),
    )
    create = ui.button(
        "Create the study", "new-create", kind="primary", icon="arrow-right", **ui.data(submit="")
    )
    questions = ui.model_form(
        "answers", Questions, kept.form("answers", Questions.model_fields), units=visit.units, booklet=True
    )
    return [
        ui.header(
            "New study", "Describe your water, and Headwater fills in the rest from a species template."
        ),
        ui.split(
            ui.section("Which species?", choice),
            ui.section(
                "What do you know of the water?",
                ui.muted(ABOUT),
                questions,
                html.Div(id="new-fault", className="hw-cautions"),
                ui.row(create),
            ),
        ),
    ]


keep(Input("species", "value"), ui.form_values("answers", Input))


@callback(
    Output("new-fault", "children"),
    Input("new-create", "n_clicks"),
    State("species", "value"),
    ui.form_values("answers"),
    needs=Permission.EDIT_STUDIES,
    running=[(Output("new-create", "loading"), True, False)],
    prevent_initial_call=True,
)
def create_study(ctx: Context, _clicks: int, template: str | None, answers: dict[str, Any]) -> Any:
    clicked()
    try:
        if template is None:
            raise InputError("No species is chosen.", "Choose one.")
        stored = templates.from_template(ctx, template, parse_part(Questions, answers))
    except InputError as error:
        return ui.problem(error, Questions)
    go_to(address("/regulations", study=stored.id))
    return None
