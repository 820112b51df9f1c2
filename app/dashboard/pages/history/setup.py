"""Setting up a fit to history."""

from typing import Any

from dash import ALL, Input, Output, State, dcc, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, clientside, go_to, redraw, units
from app.dashboard.page import STUDY, Visit, address
from app.dashboard.pages.history import form, observations
from app.services import history, studies
from app.services.context import Context, Permission
from engine.decision.calibration import HistoryRequest
from engine.decision.calibration.past import periods_of, starts_from_a_fit
from engine.errors import InputError
from engine.study import Study, parse_part

QUESTION = "Can the fishery follow its own past, and where does that leave it today?"


def layout(ctx: Context, visit: Visit) -> list[Any]:
    stored = studies.get(ctx, str(visit.study_id))
    back = ui.link_button("Back to the fishery", address("/fishery", study=stored.id), icon="arrow-left")
    parts = [ui.header("Fit to history", f"{stored.name}. {QUESTION}", [back])]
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
        observations.section(ctx),
        ui.busy(form.sections(ctx, stored.id, values, visit.units), id="history-form"),
        dcc.Store(id="history-name", data=f"{stored.id} {visit.query.get('from', '')}"),
        dcc.Store(id="history-recalled"),
        html.Div(id="history-problem"),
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


clientside(
    "keepHistory",
    Output("history-recalled", "data"),
    ui.form_values(form.FORM, Input),
    State("history-name", "data"),
    State("history-recalled", "data"),
)


@callback(
    Output("history-form", "children", allow_duplicate=True),
    Input("history-recalled", "data"),
    STUDY,
    needs=Permission.RUN,
    prevent_initial_call=True,
)
def recall(ctx: Context, values: dict[str, Any], study_id: str) -> list[Any]:
    clicked()
    return form.sections(ctx, study_id, values, units())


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
        values["past"].append(form.next_period(values))
    return form.sections(ctx, study_id, values, units())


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
