"""A survey that is not saved yet: what was understood, and the means to correct it."""

import json
from collections.abc import Callable
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, clientside, go_to, notify, redraw
from app.dashboard.pages.surveys import parts
from app.dashboard.pages.surveys.controls import Controls, answer_button, pressed_answer
from app.dashboard.pages.surveys.parts import SURVEY, Preview
from app.intake.choices import Choices
from app.services import jobs, survey_files, surveys
from app.services.context import Context, Permission
from app.services.surveys import Survey
from engine.errors import InputError

EDIT = Permission.EDIT_SURVEYS


def view(ctx: Context, survey: Survey) -> list[Any]:
    discard = ui.button("Discard", "surveys-discard", icon="trash-2", confirm=f"Discard {survey.file_name}?")
    actions = [ui.link_button("All surveys", "/surveys", icon="arrow-left"), discard]
    return [
        ui.header(survey.file_name, "Not saved yet. Check what was understood.", actions),
        dcc.Store(id="surveys-id", data=survey.id),
        ui.busy(_body(ctx, survey), id="surveys-draft"),
    ]


def _body(ctx: Context, survey: Survey) -> list[Any]:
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
            persistence_type="memory",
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
    doubts = [
        html.Li(
            [
                parts.remark_words(doubt),
                answer_button(f"Read as {doubt['value']}", doubt["key"], doubt["value"])
                if doubt["key"]
                else None,
            ]
        )
        for doubt in preview["doubts"]
    ]
    doubtful = (
        parts.rows_table(preview, "doubtful_rows", "Doubtful rows") if preview["doubtful_rows"] else None
    )
    how = [html.Li(note) for note in preview["notes"]] + [
        html.Li(
            [
                a["text"],
                controls.select(
                    a["key"],
                    a["text"],
                    a["options"],
                    a["assumed"],
                    "assumed",
                    size="xs",
                    placeholder="Choose",
                ),
            ]
        )
        for a in preview["assumptions"]
    ]
    picture, aside = parts.plots(preview), parts.set_aside(preview)
    fold = ui.fold("Show these rows", doubtful) if doubtful is not None else None
    return [
        ui.section(None, picture) if picture is not None else None,
        ui.section("Doubtful values", html.Ul(doubts, className="surveys-remarks"), fold) if doubts else None,
        ui.section("How it was read", html.Ul(how, className="surveys-remarks")) if how else None,
        ui.section("Rows set aside", aside) if aside is not None else None,
        ui.section("The table", *parts.first_rows(preview)),
    ]


def correction(*dependencies: Any) -> Callable[[Callable[..., Survey]], Any]:
    """A callback that changes the draft and draws it again. A refused change puts the controls back."""

    def declare(change: Callable[..., Survey]) -> Any:
        def corrected(ctx: Context, *values: Any) -> list[Any]:
            *given, survey_id = values
            try:
                return _body(ctx, change(ctx, survey_id, *given))
            except InputError as error:
                notify(str(error), "red")
                return _body(ctx, surveys.get(ctx, survey_id))

        corrected.__name__ = change.__name__
        output = Output("surveys-draft", "children", allow_duplicate=True)
        return callback(output, *dependencies, SURVEY, needs=EDIT, prevent_initial_call=True)(corrected)

    return declare


def _changed(ctx: Context, survey_id: str, **changes: Any) -> Survey:
    return surveys.revise(ctx, survey_id, surveys.get_choices(ctx, survey_id).model_copy(update=changes))


@correction(
    Input({"type": "surveys-select", "key": ALL, "place": ALL}, "value"),
    State("surveys-drawn", "data", allow_optional=True),
)
def choose(ctx: Context, survey_id: str, _values: list[str], drawn: dict[str, str] | None) -> Survey:
    answers = {
        select["id"]["key"]: json.loads(select["value"])
        for select in dash.ctx.inputs_list[0]
        if select.get("value")
        not in (None, (drawn or {}).get(f"{select['id']['place']} {select['id']['key']}"))
    }
    if not answers:
        raise PreventUpdate
    # A column chosen for a role takes the place of a value given for it.
    withdrawn = {key.replace("map.", "constant."): None for key in answers if key.startswith("map.")}
    return surveys.answer(ctx, survey_id, withdrawn | answers)


@correction(Input({"type": "surveys-answer", "answer": ALL}, "n_clicks"))
def answer(ctx: Context, survey_id: str, _clicks: list[int]) -> Survey:
    return surveys.answer(ctx, survey_id, pressed_answer(clicked()))


@correction(
    Input({"type": "surveys-fill", "way": ALL}, "n_clicks"),
    *(State(f"surveys-{name}", "value", allow_optional=True) for name in ("role", "several", "constant")),
)
def fill_role(
    ctx: Context, survey_id: str, _clicks: list[int], role: str, columns: list[str], value: str
) -> Survey:
    way = clicked()["way"]
    if not role or not (value if way == "=" else columns):
        raise InputError(
            "There is nothing to fill the role with.", "Choose a role, and its columns or its value."
        )
    given = (
        {f"constant.{role}": value}
        if way == "="
        else {f"constant.{role}": None, f"map.{role}": way.join(columns)}
    )
    return surveys.answer(ctx, survey_id, given)


@correction(
    Input("surveys-filter", "n_clicks"),
    *(State(f"surveys-filter-{name}", "value") for name in ("column", "sign", "value")),
)
def add_filter(ctx: Context, survey_id: str, _clicks: int, column: str, sign: str, value: str) -> Survey:
    clicked()
    if not column:
        raise InputError("The filter has no column.", "Choose one.")
    return _changed(
        ctx, survey_id, filters=[*surveys.get_choices(ctx, survey_id).filters, f"{column}{sign}{value or ''}"]
    )


@correction(Input({"type": "surveys-unfilter", "place": ALL}, "n_clicks"))
def remove_filter(ctx: Context, survey_id: str, _clicks: list[int]) -> Survey:
    removed, filters = clicked()["place"], surveys.get_choices(ctx, survey_id).filters
    return _changed(ctx, survey_id, filters=[text for place, text in enumerate(filters) if place != removed])


@correction(Input({"type": "surveys-site-sheet", "sheet": ALL}, "n_clicks"))
def join_sheet(ctx: Context, survey_id: str, _clicks: list[int]) -> Survey:
    return _changed(ctx, survey_id, site_sheet=clicked()["sheet"] or None, site_table=None)


@correction(Input("surveys-sites", "contents"), State("surveys-sites", "filename"))
def join_file(ctx: Context, survey_id: str, contents: str | None, name: str) -> Survey:
    if contents is None:
        raise PreventUpdate
    return survey_files.join_sites(ctx, survey_id, parts.dropped_bytes(contents), name)


@correction(Input("surveys-afresh", "n_clicks"))
def start_afresh(ctx: Context, survey_id: str, _clicks: int) -> Survey:
    clicked()
    return surveys.revise(ctx, survey_id, Choices())


@correction(ui.job_finished("survey"))
def show_reading(ctx: Context, survey_id: str, _finished: list[str]) -> Survey:
    ui.finished_job()
    return surveys.get(ctx, survey_id)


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


clientside(
    "surveyFilterValues",
    Output("surveys-filter-value", "data"),
    Input("surveys-filter-column", "value"),
    State("surveys-filter-values", "data"),
)
