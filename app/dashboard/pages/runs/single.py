"""One run: its progress, and then its results."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, dcc, html

from app.charts.findings import on_show
from app.charts.theme import regulation_colours
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, notify, redraw
from app.dashboard.kept import Kept, keep
from app.dashboard.page import Visit, address
from app.dashboard.results.panel import Choice, Panel
from app.dashboard.ui.report import report_buttons
from app.services import runs
from app.services.context import Context, Permission
from app.services.runs import Run
from engine.study import Study, describe_regulation

PANEL = Panel("run")
RUN = State("run-id", "data")
LONGEST_QUESTION = 200
FILES = {"Excel workbook": "xlsx", "Summary CSV": "csv", "Yearly CSV": "series-csv", "Study file": "toml"}


def layout(ctx: Context, visit: Visit) -> list[Any]:
    run = runs.get(ctx, visit.parts[0])
    of_study = f"A run of {run.study_name}, started" if run.name != run.study_name else "Started"
    facts = f"{of_study} {ui.moment(run.created_at)} by {run.created_by}"
    top = [dcc.Store(id="run-id", data=run.id), ui.header(run.name, facts, _actions(ctx, run))]
    if not run.finished:
        progress = ui.job_progress("run", run.id, f"Simulating {run.replicates:,} futures")
        return [*top, ui.section(None, progress, ui.muted("You can leave this page. The run goes on."))]
    if run.status != "done":
        ending = ui.notice(run.error or "This run was cancelled.", "error" if run.error else "warning")
        return [*top, ending, _keeping(ctx, run)]
    study = runs.study_of(ctx, run.id)
    side = [_report(run, study, visit), _regulations(study, visit), _files(run), _keeping(ctx, run)]
    return [*top, ui.split(ui.stack(*side, id="run-side"), PANEL.layout(study, visit.query))]


def _actions(ctx: Context, run: Run) -> list[Any]:
    if run.status != "done":
        return [ui.link_button("All runs", "/runs", icon="arrow-left")]
    actions = []
    if earlier := _one_before(ctx, run):
        both = address("/runs/compare", runs=f"{earlier.id},{run.id}")
        actions.append(ui.link_button("Compare with the run before", both, icon="history"))
    if run.study_id:
        actions.append(
            ui.link_button("Decide", address("/decision", study=run.study_id, run=run.id), icon="scale")
        )
    if ctx.can(Permission.HOST_MEETINGS):
        actions.append(ui.link_button("Hold a meeting", address("/meetings", run=run.id), icon="users"))
    return actions


def _one_before(ctx: Context, run: Run) -> Run | None:
    others = runs.list_runs(ctx, run.study_id).runs if run.study_id else []
    return next((one for one in others if one.status == "done" and one.created_at < run.created_at), None)


def _report(run: Run, study: Study, visit: Visit) -> html.Section:
    question = dmc.TextInput(
        id="question",
        label="The question that it answers",
        value=Kept(visit).get("question", ""),
        placeholder=f"Which regulation is best for {study.name}?",
        inputProps={"maxLength": LONGEST_QUESTION},
    )
    buttons = report_buttons(run.id, visit.units, primary=True)
    return ui.section("Report", question, buttons, **ui.data(query="question"))


def _regulations(study: Study, visit: Visit) -> html.Section:
    options = [
        dmc.Radio(
            value=one.name,
            label=ui.coloured(one.name, regulation_colours(study)[one.name]),
            description=describe_regulation(one, study.fishery, visit.units),
        )
        for one in study.regulations
    ]
    chosen = on_show(study.regulation_names, visit.query.get("regulation"))
    group = dmc.RadioGroup(
        ui.stack(*options), id="run-regulation", value=chosen, **ui.aria(label="Regulation")
    )
    return ui.section("Regulation", group)


def _files(run: Run) -> html.Section:
    links = [
        ui.download_link(label, f"/api/v1/runs/{run.id}/export?format={form}")
        for label, form in FILES.items()
    ]
    command = html.Code("headwater simulate FILE", className="hw-whole")
    again = [
        "To get these results again, run ",
        command,
        f" on the study file, with Headwater {run.version}.",
    ]
    return ui.section("Download", ui.row(*links), ui.muted(again))


def _keeping(ctx: Context, run: Run) -> html.Section | None:
    if not ctx.can(Permission.RUN):
        return None
    name = dmc.TextInput(id="run-name", value=run.name, flex=1, **ui.aria(label="Name of the run"))
    rename = ui.button("Rename", "run-rename", **ui.data(submit=""))
    question = f"Delete the run “{run.name}”? You can restore it at the foot of the Runs page."
    delete = ui.button(
        "Delete run", "run-delete", kind="quiet", icon="trash-2", size="compact-sm", confirm=question
    )
    return ui.section(
        "Name it, to find it later", ui.row(name, rename), None if run.deleted else ui.row(delete)
    )


keep(Input("question", "value"))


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


@callback(
    Input("run-rename", "n_clicks"),
    State("run-name", "value"),
    RUN,
    needs=Permission.RUN,
    prevent_initial_call=True,
)
def rename_run(ctx: Context, _clicks: int, name: str, run_id: str) -> None:
    clicked()
    notify(f"The run is now “{runs.rename(ctx, run_id, name).name}”.")
    redraw()


@callback(Input("run-delete", "n_clicks"), RUN, needs=Permission.RUN, prevent_initial_call=True)
def delete_run(ctx: Context, _clicks: int, run_id: str) -> None:
    clicked()
    runs.delete(ctx, run_id)
    notify("The run is deleted.")
    go_to("/runs")
