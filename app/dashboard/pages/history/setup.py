"""Setting up a fit to history."""

import base64
import datetime
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html

from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, redraw, units
from app.dashboard.page import STUDY, Visit, address
from app.dashboard.pages.history import form
from app.services import history, studies, surveys
from app.services.context import Context, Permission
from engine.decision.calibration import HistoryRequest
from engine.decision.calibration.past import periods_of, starts_from_a_fit
from engine.decision.calibration.request import SURVEY_KINDS, Reading
from engine.errors import InputError
from engine.study import CURRENT, Study, parse_part

QUESTION = "Can the fishery follow its own past, and where does that leave it today?"
_EXAMPLE = "year,population,value\n2019,bull,140\n2020,bull,155\n2021,bull,118"


def layout(ctx: Context, visit: Visit) -> list[Any]:
    stored = studies.get(ctx, str(visit.study_id))
    back = ui.link_button("Fishery", address("/fishery", study=stored.id))
    parts = [ui.header("Fit to history", QUESTION, [back])]
    if not ctx.can(Permission.RUN):
        return [*parts, _earlier(ctx, stored.id) or ui.empty("No fits yet", "A manager can start one.")]
    values: dict[str, Any] = {
        "series": [],
        "free": [],
        "past": [p.model_dump() for p in periods_of(stored.study)],
    }
    if "from" in visit.query:
        values = history.request_of(ctx, visit.query["from"]).model_dump(mode="json")
    return [
        *parts,
        _in_use(stored.study),
        _sources(ctx),
        ui.busy(_form(ctx, stored.id, values, visit.units), id="history-form"),
        ui.row(ui.button("Fit", "history-start", icon="play", kind="primary")),
        _earlier(ctx, stored.id),
    ]


def _in_use(study: Study) -> Any:
    if not starts_from_a_fit(study):
        return None
    question = (
        "Drop the fitted year classes and each hypothesis's own fit? The fishery keeps its past and values."
    )
    forget = ui.button("Drop the fitted state", "history-forget", kind="quiet", size="xs", confirm=question)
    return ui.notice(ui.row("This study starts from a fitted state. A new fit would replace it.", forget))


def _sources(ctx: Context) -> Any:
    saved: Any = [
        {"value": s.id, "label": s.name} for s in surveys.list_surveys(ctx) if s.kind in SURVEY_KINDS
    ]
    survey = dmc.Select(
        id="history-survey",
        label="From a saved survey",
        data=saved,
        disabled=not saved,
        maw=460,
        placeholder="Choose one" if saved else "No counts, or catch and effort, are saved",
    )
    upload = dcc.Upload(
        html.Button([ui.icon("upload"), "Choose a file"], className="hw-link-button"), id="history-file"
    )
    typed = dmc.Textarea(
        id="history-text",
        label="Or paste a table",
        placeholder=_EXAMPLE,
        autosize=True,
        minRows=4,
        maxRows=10,
        maw=460,
    )
    return ui.section(
        "Observations",
        ui.muted(
            "Abundance, redds or catch rates over the years. Each table that you add gives one or more "
            "series."
        ),
        ui.columns(
            ui.stack(survey, ui.row(upload)),
            ui.stack(typed, ui.row(ui.button("Add this table", "history-add-text"))),
            least=300,
        ),
        html.Div(id="history-notes"),
        help="A table needs the columns year and value. It may also have population, area, series, measure, "
        "scale, and cv or se.",
    )


def _form(ctx: Context, study_id: str, values: dict[str, Any], units: Units) -> list[Any]:
    study = studies.get(ctx, study_id).study
    series = form.series_rows(study, values, units)
    return [
        ui.section("Series", *series, help="Check what each one counts.") if series else None,
        ui.section(
            "Past regulations and effort",
            *form.past_rows(study, values, units),
            help="Each period lasts until the next. Before the first, its rules had held for a long time.",
        ),
        ui.section(
            "What the fit may change",
            *form.free_rows(history.parameters(ctx, study_id), values, units),
            form.settings(values, units),
            help="A range is what you would have believed, 19 times in 20, before seeing these observations.",
        ),
        html.Div(id="history-problem"),
    ]


def _earlier(ctx: Context, study_id: str) -> Any:
    rows = [
        [
            ui.link(ui.moment(job.created_at), address(f"/history/{job.id}", study=study_id)),
            job.label,
            job.created_by,
            ui.job_status(job.status),
        ]
        for job in history.list_fits(ctx, study_id)
    ]
    table = ui.table(["Made", "Fit", "By", "Status"], rows, label="Fits so far", tallest=360)
    return ui.section("Fits so far", table) if rows else None


@callback(
    Output("history-form", "children", allow_duplicate=True),
    Output("history-notes", "children"),
    Output("history-file", "contents"),
    Input("history-survey", "value"),
    Input("history-file", "contents"),
    Input("history-add-text", "n_clicks"),
    State("history-file", "filename"),
    State("history-text", "value"),
    ui.form_values(form.FORM),
    STUDY,
    needs=Permission.RUN,
    prevent_initial_call=True,
)
def add_series(
    ctx: Context, survey_id: str, file: str, _clicks: int, name: str, text: str, values: dict, study_id: str
) -> tuple[Any, Any, None]:
    """The upload is emptied, so that a file can be mended and chosen again."""
    source = clicked()
    if source == "history-survey":
        found = history.read_survey(ctx, study_id, survey_id, Reading())
    elif source == "history-file":
        found = history.read_file(ctx, study_id, base64.b64decode(file.partition(",")[2]), name, Reading())
    else:
        found = history.read_file(
            ctx, study_id, (text or "").encode(errors="replace"), "table.csv", Reading()
        )
    new = [
        series for series in (each.model_dump() for each in found.series) if series not in values["series"]
    ]
    notes = ui.notice([html.P(note) for note in found.notes[:12]], "warning") if found.notes else None
    return _form(ctx, study_id, values | {"series": [*values["series"], *new]}, units()), notes, None


@callback(
    Output("history-form", "children"),
    Input(form.action(ALL, ALL, ALL), "n_clicks"),  # type: ignore[arg-type]
    Input("history-add-free", "value"),
    ui.form_values(form.FORM),
    STUDY,
    needs=Permission.RUN,
    prevent_initial_call=True,
)
def change_rows(ctx: Context, _clicks: list, path: str, values: dict, study_id: str) -> Any:
    pressed = clicked()
    if pressed == "history-add-free":
        values["free"].append({"path": path})
    elif pressed["what"] == "remove":
        del values[pressed["part"]][pressed["position"]]
    else:
        begun = [period["from_year"] + 1 for period in values["past"] if isinstance(period["from_year"], int)]
        observed = [min(series["years"]) - 5 for series in values["series"]] or [
            datetime.date.today().year - 20
        ]
        values["past"].append({"from_year": max(begun, default=min(observed)), "regulation": CURRENT})
    return _form(ctx, study_id, values, units())


@callback(
    Output("history-problem", "children"),
    Input("history-start", "n_clicks"),
    ui.form_values(form.FORM),
    STUDY,
    needs=Permission.RUN,
    prevent_initial_call=True,
)
def start(ctx: Context, _clicks: int, values: dict, study_id: str) -> Any:
    clicked()
    try:
        if not values["series"]:
            raise InputError("There are no observations to fit.", "Add a survey or a table above.")
        job = history.start(ctx, study_id, parse_part(HistoryRequest, values))
    except InputError as error:
        return ui.problem(error, HistoryRequest)
    go_to(address(f"/history/{job.id}", study=study_id))
    return None


@callback(
    Input("history-forget", "n_clicks"), STUDY, needs=Permission.EDIT_STUDIES, prevent_initial_call=True
)
def forget(ctx: Context, _clicks: int, study_id: str) -> None:
    clicked()
    history.forget(ctx, study_id)
    redraw()
