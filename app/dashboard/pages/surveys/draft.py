"""A survey that is not saved yet: what was understood, beside the controls that correct it."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, dcc, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, notify, redraw
from app.dashboard.pages.surveys import parts
from app.dashboard.pages.surveys.controls import Controls, doubt
from app.dashboard.pages.surveys.parts import EDIT, SURVEY, Preview
from app.services import jobs, surveys
from app.services.context import Context
from app.services.surveys import Survey
from engine.errors import InputError


def view(ctx: Context, survey: Survey) -> list[Any]:
    discard = ui.button("Discard", "surveys-discard", icon="trash-2", confirm=f"Discard {survey.file_name}?")
    actions = [ui.link_button("All surveys", "/surveys", icon="arrow-left"), discard]
    return [
        ui.header(survey.file_name, "Not saved yet. Check what was understood.", actions),
        dcc.Store(id="surveys-id", data=survey.id),
        ui.busy(body(ctx, survey), id="surveys-draft"),
    ]


def body(ctx: Context, survey: Survey) -> list[Any]:
    if survey.job_id and not jobs.get(ctx, survey.job_id).finished:
        return [ui.section(None, ui.job_progress("survey", survey.job_id, "Reading the file"))]
    afresh = ui.button("Undo all corrections", "surveys-afresh", icon="undo-2", kind="quiet")
    try:
        preview = surveys.preview(ctx, survey.id)
    except InputError as error:
        return [ui.problem(error), ui.row(ui.button("Read it again without corrections", "surveys-afresh"))]
    controls = Controls(preview)
    left = ui.stack(controls.table_and_columns(), controls.filters(), controls.site_table())
    right = ui.stack(*_findings(preview, controls))
    questions = [
        ui.notice([html.P(question["text"]), controls.answers(question)], "warning")
        for question in preview["questions"]
    ]
    saving = [
        dmc.TextInput(
            id="surveys-name",
            label="Name",
            value=survey.name,
            persistence=survey.id,
            persistence_type="session",
        ),
        ui.button("Save survey", "surveys-save", kind="primary", icon="check", disabled=bool(questions)),
        afresh if preview["choices"] else None,
    ]
    return [
        ui.section(
            None, ui.lead(parts.summary(preview)), *questions, html.Div(saving, className="surveys-saving")
        ),
        html.Div(ui.split(left, right), className="surveys-results-first"),
        controls.store(),
    ]


def _findings(preview: Preview, controls: Controls) -> list[Any]:
    doubts = [doubt(remark) for remark in preview["doubts"]]
    doubtful = (
        parts.rows_table(preview, "doubtful_rows", "Doubtful rows") if preview["doubtful_rows"] else None
    )
    how = [*map(html.Li, preview["notes"]), *map(controls.assumption, preview["assumptions"])]
    picture, aside = parts.plots(preview), parts.set_aside(preview)
    fold = ui.fold("Show these rows", doubtful) if doubtful is not None else None
    return [
        ui.section(None, picture) if picture is not None else None,
        ui.section("Doubtful values", html.Ul(doubts, className="surveys-remarks"), fold) if doubts else None,
        ui.section("How it was read", html.Ul(how, className="surveys-remarks")) if how else None,
        ui.section("Rows set aside", aside) if aside is not None else None,
        ui.section("The table", *parts.first_rows(preview)),
    ]


@callback(
    Input("surveys-save", "n_clicks"),
    State("surveys-name", "value"),
    SURVEY,
    needs=EDIT,
    prevent_initial_call=True,
)
def save(ctx: Context, _clicks: int, name: str, survey_id: str) -> None:
    clicked()
    notify(f"Saved {surveys.save(ctx, survey_id, name or '').name}.")
    redraw()


@callback(Input("surveys-discard", "n_clicks"), SURVEY, needs=EDIT, prevent_initial_call=True)
def discard(ctx: Context, _clicks: int, survey_id: str) -> None:
    clicked()
    surveys.delete(ctx, survey_id)
    go_to("/surveys")
