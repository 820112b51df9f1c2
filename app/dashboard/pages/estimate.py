"""One estimate: its groups, the chosen group's fit, and its way into a fishery."""

from typing import Any

from dash import Input, dcc, html

from app.charts.estimates import option_rows
from app.charts.fit_units import estimate_in
from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, notify, redraw
from app.dashboard.estimates.addresses import ESTIMATES, estimate_address, survey_address
from app.dashboard.estimates.groups import chosen_group, group_chooser, side_by_side
from app.dashboard.estimates.panel import again_address
from app.dashboard.estimates.use import ESTIMATE, use_section
from app.dashboard.estimates.view import about, fit_view, survey_warnings
from app.dashboard.page import Page, Visit
from app.services import estimates, surveys
from app.services.context import Context, Permission
from app.services.estimates import StoredEstimate
from app.store.models.jobs import UNFINISHED, Status
from engine.errors import InputError
from engine.estimators import Estimate, Method, find_method


def layout(ctx: Context, visit: Visit) -> list[Any]:
    stored = estimates.get(ctx, visit.parts[0] if visit.parts else "")
    method = find_method(stored.method)
    top = [_header(ctx, stored, method), dcc.Store(id="estimate-id", data=stored.id)]
    if stored.status in UNFINISHED:
        leave = ui.muted("It goes on if you leave this page, and will be listed under its survey.")
        return [*top, ui.section(None, ui.job_progress("estimate", stored.id, "Estimating"), leave)]
    if stored.status == Status.CANCELLED:
        return [*top, ui.notice("This estimate was cancelled."), about(method)]
    try:
        result = estimate_in(estimates.result(ctx, stored.id), visit.units)
    except InputError as error:
        return [*top, ui.problem(error, method.options), about(method)]
    group = chosen_group(result, visit.query.get("group", ""))
    fit, several = result.fits[group], len(result.fits) > 1
    sentence, *rest = fit_view(fit)
    found = [
        ui.section(None, ui.lead(result.sentence), survey_warnings(result), side_by_side(result, stored.id))
        if several
        else None,
        ui.section(
            fit.name or None,
            group_chooser("estimate-group", result, group),
            sentence,
            None if several else survey_warnings(result),
            *rest,
            _settings(result, visit.units),
            about(method),
        ),
    ]
    using = use_section(ctx, visit, stored.id, result, group) if method.uses and not fit.failure else None
    return [*top, *found, using]


def _header(ctx: Context, stored: StoredEstimate, method: Method) -> html.Div:
    survey, done = surveys.get(ctx, stored.survey_id), stored.status == Status.DONE
    failed = not done and stored.status not in UNFINISHED
    downloads = [
        ui.download_link(label, f"/api/v1/estimates/{stored.id}/export?format={format}")
        for label, format in (("CSV", "csv"), ("Excel", "xlsx"))
        if done
    ]
    question = "Delete this estimate? Studies that use it keep their values."
    actions = [
        ui.link_button("Back to the survey", survey_address(survey.id), icon="arrow-left"),
        ui.link_button("Change and estimate again", again_address(stored), icon="pencil", primary=failed),
        *downloads,
        ui.button("Delete", "estimate-delete", icon="trash-2", kind="quiet", confirm=question),
    ]
    return ui.header(method.title, f"{method.question} From {survey.name}.", actions)


def _settings(result: Estimate, units: Units) -> Any:
    rows = option_rows(result, units)
    set_aside = [
        html.P(f"{note} The first: row {', '.join(map(str, note.examples))}.") for note in result.set_aside
    ]
    options = ui.table(["Option", "Value"], rows, label="Options used") if rows else None
    return ui.fold("Options used, and rows set aside", options, *set_aside) if rows or set_aside else None


@callback(ui.job_finished("estimate"), needs=Permission.READ_SURVEYS, prevent_initial_call=True)
def show_result(ctx: Context, _jobs: list[str]) -> None:
    ui.finished_job()
    redraw()


@callback(
    Input("estimate-group", "value"), ESTIMATE, needs=Permission.READ_SURVEYS, prevent_initial_call=True
)
def choose_group(ctx: Context, group: str, estimate_id: str) -> None:
    go_to(estimate_address(estimate_id, group=group))


@callback(
    Input("estimate-delete", "n_clicks"), ESTIMATE, needs=Permission.EDIT_SURVEYS, prevent_initial_call=True
)
def delete(ctx: Context, _clicks: int, estimate_id: str) -> None:
    clicked()
    survey_id = estimates.get(ctx, estimate_id).survey_id
    estimates.delete(ctx, estimate_id)
    notify("The estimate was deleted.")
    go_to(survey_address(survey_id))


page = Page(ESTIMATES, "Surveys", layout, needs=Permission.READ_SURVEYS)
