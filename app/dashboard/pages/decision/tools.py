"""A tool's tab: its form on the left, and its job or result on the right."""

from typing import Any

from dash import ALL, Input, Output, State, dcc, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, remember, units
from app.dashboard.editor.session import DRAFT, DRAFT_STATE, SAVED_FIRST, draft_of, saved_study
from app.dashboard.kept import Kept
from app.dashboard.page import STUDY, Visit
from app.dashboard.pages.decision import levers
from app.dashboard.pages.decision.objectives import refresh_cards
from app.dashboard.pages.decision.options import FORMS, options_form
from app.dashboard.pages.decision.outcome import outcome
from app.errors import NotFound
from app.services import decisions, drafts
from app.services.context import Context, Permission
from app.services.studies import StoredStudy
from engine.decision.levers import check_space, size_of, space_of
from engine.decision.tools import Tool, tool_named
from engine.errors import InputError
from engine.estimators.wording import counted

OUTCOME = Output("decision-outcome", "children", allow_duplicate=True)
NOT_ALLOWED = "The result will be here once a manager has started this."
VERBS = {
    "search": "Search",
    "steps": "Try each step",
    "map": "Draw the map",
    "effort": "Find the limits",
    "per-recruit": "Draw the curves",
    "tornado": "Move each parameter",
    "information": "Weigh the unknowns",
}


def layout(ctx: Context, visit: Visit, stored: StoredStudy, tool: Tool) -> Any:
    latest = next((job.id for job in decisions.history(ctx, stored.id, tool.name)), None)
    job_id = visit.query.get("job") or latest
    asked = decisions.request(ctx, job_id) if job_id else None
    if asked and (asked.tool != tool or asked.job.subject_id != stored.id):
        raise NotFound("That result is of another tool or study.", "Check the address.")
    start = ui.button(
        VERBS[tool.name], "decision-search" if tool.name == "search" else "decision-start",
        icon="play", kind="primary", **SAVED_FIRST, **ui.data(submit=""),
    )  # fmt: skip
    starter = start if ctx.can(Permission.RUN) else ui.muted("Only a manager can start this.")
    if asked:
        shown = outcome(ctx, asked, visit.units, visit.query)
    else:
        how = f"Press “{VERBS[tool.name]}” to find out." if starter is start else NOT_ALLOWED
        shown = ui.section(None, ui.empty(tool.question, how, icon="scale"))
    results = html.Div(shown, id="decision-outcome", className="hw-stack")
    if tool.name == "search":
        size = html.Div(id="decision-size", role="status")
        controls: Any = ui.stack(ui.section(None, size, starter), levers.FORM.frame(stored, visit.units))
    else:
        given = asked.options.model_dump() if asked else {}
        for name in FORMS:
            given |= Kept(visit).form(name, tool.options.model_fields)
        form = options_form(tool, stored.study, given, visit.units)
        store = dcc.Store(id="decision-tool", data=tool.name)
        controls = ui.section(
            tool.title, ui.muted(tool.question), *form, starter, store, id="decision-options"
        )
    return ui.split(controls, results)


@callback(Output("decision-size", "children"), DRAFT)
def show_size(ctx: Context, draft: dict[str, Any]) -> Any:
    try:
        study = drafts.study_of(ctx, draft_of(draft))
        refresh_cards(study.objectives, units())
        check_space(study, space := space_of(study))
    except InputError as error:
        return ui.notice(f"{error.cause} {error.mend}", "warning")
    return ui.muted(
        f"These levers make {counted(size_of(space), 'combination')}, starting from “{space.base}”."
    )


@callback(
    OUTCOME,
    Input("decision-search", "n_clicks"),
    DRAFT_STATE,
    needs=Permission.RUN,
    prevent_initial_call=True,
)
def start_search(ctx: Context, _clicks: int, draft: dict[str, Any]) -> Any:
    clicked()
    return _started(ctx, saved_study(ctx, draft), "search", {})


@callback(
    OUTCOME,
    Input("decision-start", "n_clicks"),
    State("decision-tool", "data"),
    ui.form_values(ALL),
    STUDY,
    needs=Permission.RUN,
    prevent_initial_call=True,
)
def start_tool(ctx: Context, _clicks: int, tool: str, forms: list[dict[str, Any]], study_id: str) -> Any:
    clicked()
    return _started(ctx, study_id, tool, {name: value for form in forms for name, value in form.items()})


def _started(ctx: Context, study_id: str, tool: str, options: dict[str, Any]) -> Any:
    try:
        job = decisions.start(ctx, study_id, tool, options)
    except InputError as error:
        return ui.problem(error, tool_named(tool).options)
    remember(job=job.id, point=None, kept=None)
    return outcome(ctx, decisions.request(ctx, job.id), units(), {})


@callback(OUTCOME, ui.job_finished("decision-tool"), prevent_initial_call=True)
def show_outcome(ctx: Context, _ended: list[str]) -> Any:
    return outcome(ctx, decisions.request(ctx, ui.finished_job()), units(), {})
