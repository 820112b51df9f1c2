"""A fit to history as it runs, its hindcasts, and the step that starts projections from it."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from app.charts.fit_units import fit_in
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, redraw
from app.dashboard.estimates.view import fit_view
from app.dashboard.page import Visit, address
from app.dashboard.pages.history.setup import QUESTION
from app.services import history
from app.services.context import Context, Permission
from engine.errors import InputError
from engine.estimators.result import Fit


def layout(ctx: Context, visit: Visit) -> list[Any]:
    job = history.get(ctx, visit.parts[0])
    again = ui.link_button(
        "Change and fit again", address("/history", study=job.subject_id, **{"from": job.id}), icon="pencil"
    )
    header = ui.header("Fit to history", QUESTION, [again] if ctx.can(Permission.RUN) else [])
    if not job.finished:
        return [header, ui.section(None, ui.job_progress("history", job.id, "Fitting"))]
    try:
        fit = history.result(ctx, job.id)
    except InputError as error:
        return [header, ui.problem(error)]
    refusal = ui.notice("To start projections from this fit, send a manager the address of this page.")
    using = _using(job.id, fit) if ctx.can(Permission.EDIT_STUDIES) else refusal
    return [header, ui.section(None, *fit_view(fit_in(fit, visit.units))), using]


def _using(fit_id: str, fit: Fit) -> Any:
    converged = fit.convergence is None or fit.convergence.converged
    reason = dmc.TextInput(
        id="history-override",
        label="Your reason for using a fit that did not converge",
        description="The study records it beside every result.",
        maw=560,
        display="none" if converged else None,
    )
    return ui.section(
        "Use in fishery",
        dcc.Store(id="history-fit", data=fit_id),
        ui.muted(
            "The study takes this past and these values. Each replicate then relives the past with one "
            "set of them, so that projections start from today's state with its uncertainty."
        ),
        reason,
        ui.row(ui.button("Start projections from this fit", "history-use", kind="primary")),
        html.Div(id="history-used"),
    )


@callback(ui.job_finished("history"), needs=Permission.READ_SURVEYS, prevent_initial_call=True)
def show_result(ctx: Context, _finished: list) -> None:
    ui.finished_job()
    redraw()


@callback(
    Output("history-used", "children"),
    Input("history-use", "n_clicks"),
    State("history-fit", "data"),
    State("history-override", "value"),
    needs=Permission.EDIT_STUDIES,
    prevent_initial_call=True,
)
def use(ctx: Context, _clicks: int, fit_id: str, override: str | None) -> Any:
    clicked()
    try:
        stored = history.use(ctx, fit_id, (override or "")[:1000])
    except InputError as error:
        return ui.problem(error)
    onward = ui.link("Compare regulations", address("/regulations", study=stored.id))
    return ui.notice([f"{stored.name} now starts from the fitted state. ", onward], "good")
