"""One run: its progress, and then its results."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, dcc, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, notify, redraw
from app.dashboard.page import Visit, address
from app.dashboard.results.panel import Choice, Panel
from app.dashboard.ui.report import report_buttons
from app.services import runs
from app.services.context import Context, Permission
from app.services.runs import Run
from engine.study import CURRENT, Study, booklet_lines

PANEL = Panel("run")
RUN = State("run-id", "data")
FILES = {"Excel workbook": "xlsx", "Summary CSV": "csv", "Yearly CSV": "series-csv", "Study file": "toml"}


def layout(ctx: Context, visit: Visit) -> list[Any]:
    run = runs.get(ctx, visit.parts[0])
    facts = f"Run on {ui.moment(run.created_at)} by {run.created_by}"
    top = [dcc.Store(id="run-id", data=run.id), ui.header(run.name, facts, _actions(ctx, run, visit))]
    if not run.finished:
        progress = ui.job_progress("run", run.id, f"Simulating {run.replicates:,} futures")
        return [*top, ui.section(None, progress, ui.muted("You can leave this page. The run goes on."))]
    if run.status != "done":
        return [*top, ui.notice(run.error or "This run was cancelled.", "error" if run.error else "warning")]
    study = runs.study_of(ctx, run.id)
    side = ui.stack(_regulations(study, visit), _files(ctx, run))
    return [*top, ui.split(side, PANEL.layout(study, visit.query))]


def _actions(ctx: Context, run: Run, visit: Visit) -> list[Any]:
    if run.status != "done":
        return [ui.link_button("All runs", "/runs", icon="arrow-left")]
    decide = ui.link_button("Decide", address("/decision", study=run.study_id, run=run.id), icon="scale")
    meet = ui.link_button("Hold a meeting", address("/meetings", run=run.id), icon="users")
    return [
        decide if run.study_id else None,
        meet if ctx.can(Permission.HOST_MEETINGS) else None,
        report_buttons(run.id, visit.units),
    ]


def _regulations(study: Study, visit: Visit) -> Any:
    names = study.regulation_names
    chosen = visit.query.get("regulation")
    chosen = chosen if chosen in names else next((name for name in names if name != CURRENT), CURRENT)
    options = [
        dmc.Radio(
            value=one.name,
            label=one.name,
            description=". ".join(booklet_lines(one, study.fishery, visit.units)),
        )
        for one in study.regulations
    ]
    group = dmc.RadioGroup(
        ui.stack(*options), id="run-regulation", value=chosen, **ui.aria(label="Regulation")
    )
    return ui.section("Regulation", group)


def _files(ctx: Context, run: Run) -> Any:
    links = [
        ui.download_link(label, f"/api/v1/runs/{run.id}/export?format={form}")
        for label, form in FILES.items()
    ]
    again = [
        "With Headwater ",
        run.version,
        ", ",
        html.Code("headwater simulate FILE"),
        " on the study file gives these results again.",
    ]
    delete = ui.button(
        "Delete run", "run-delete", kind="quiet", confirm=f"Delete the run “{run.name}”?", w="fit-content"
    )
    return ui.section(
        "Download", ui.row(*links), ui.muted(again), delete if ctx.can(Permission.RUN) else None
    )


@callback(*PANEL.outputs, Input("run-regulation", "value"), *PANEL.inputs, RUN)
def show_run(ctx: Context, regulation: str, *chosen: str) -> tuple[Any, ...]:
    *choices, run_id = chosen
    results = runs.results(ctx, run_id)
    status = [ui.badge("Full run", "good"), f"{results.replicates:,} simulated futures, seed {results.seed}"]
    return PANEL.filled(runs.study_of(ctx, run_id), results, regulation, Choice(*choices), status)


@callback(ui.job_finished("run"), prevent_initial_call=True)
def show_when_finished(ctx: Context, _finished: list[str]) -> None:
    ui.finished_job()
    redraw()


@callback(Input("run-delete", "n_clicks"), RUN, needs=Permission.RUN, prevent_initial_call=True)
def delete_run(ctx: Context, _clicks: int, run_id: str) -> None:
    clicked()
    runs.delete(ctx, run_id)
    notify("The run is deleted.")
    go_to("/runs")
