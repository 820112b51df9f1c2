"""The callbacks that correct a draft. Each reads the file again, and draws the draft anew."""

import json
from collections.abc import Callable
from typing import Any

import dash
from dash import ALL, Input, Output, State
from dash.exceptions import PreventUpdate

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, clientside, notify
from app.dashboard.pages.surveys import draft, parts
from app.dashboard.pages.surveys.controls import pressed_answer
from app.dashboard.pages.surveys.parts import EDIT, SURVEY
from app.intake.choices import Choices
from app.services import survey_files, surveys
from app.services.context import Context
from app.services.surveys import Survey
from engine.errors import InputError


def correction(*dependencies: Any) -> Callable[[Callable[..., Survey]], Any]:
    """A callback that changes the draft and draws it again. A refused change puts the controls back."""

    def declare(change: Callable[..., Survey]) -> Any:
        def corrected(ctx: Context, *values: Any) -> list[Any]:
            *given, survey_id = values
            try:
                return draft.body(ctx, change(ctx, survey_id, *given))
            except InputError as error:
                notify(str(error), "red")
                return draft.body(ctx, surveys.get(ctx, survey_id))

        corrected.__name__ = change.__name__
        output = Output("surveys-draft", "children", allow_duplicate=True)
        return callback(output, *dependencies, SURVEY, needs=EDIT, prevent_initial_call=True)(corrected)

    return declare


def _filtered(ctx: Context, survey_id: str, changed: Callable[[list[str]], list[str]]) -> Survey:
    return surveys.amend(ctx, survey_id, lambda now: now.model_copy(update={"filters": changed(now.filters)}))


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
    return _filtered(ctx, survey_id, lambda filters: [*filters, f"{column}{sign}{value or ''}"])


@correction(Input({"type": "surveys-unfilter", "place": ALL}, "n_clicks"))
def remove_filter(ctx: Context, survey_id: str, _clicks: list[int]) -> Survey:
    place = clicked()["place"]
    return _filtered(ctx, survey_id, lambda filters: [*filters[:place], *filters[place + 1 :]])


@correction(Input({"type": "surveys-site-sheet", "sheet": ALL}, "n_clicks"))
def join_sheet(ctx: Context, survey_id: str, _clicks: list[int]) -> Survey:
    joined = {"site_sheet": clicked()["sheet"] or None, "site_table": None}
    return surveys.amend(ctx, survey_id, lambda now: now.model_copy(update=joined))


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


clientside(
    "surveyFilterValues",
    Output("surveys-filter-value", "data"),
    Input("surveys-filter-column", "value"),
    State("surveys-filter-values", "data"),
)
