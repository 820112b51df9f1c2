"""The stored runs."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, redraw
from app.dashboard.page import Visit, address
from app.services import runs
from app.services.context import Context, Permission
from app.services.runs import PAGE_SIZE, Run
from engine.errors import InputError

RESTORE = {"type": "runs-restore", "run": ALL}
TICKS = {"type": "runs-tick", "run": ALL}


def layout(ctx: Context, visit: Visit) -> list[Any]:
    only, asked = visit.query.get("of"), visit.query.get("from", "")
    offset = int(asked) if asked.isdecimal() and len(asked) < 10 else 0
    found = runs.list_runs(ctx, only, offset=offset)
    question = "What did we run before, and why does this differ?"
    if not found.total and not only:
        start = ui.link_button("Go to Regulations", "/regulations", primary=True)
        words = (
            "A full run freezes a study with its results, so that you can cite, compare and reproduce them."
        )
        return [
            ui.header("Runs", question),
            ui.section(None, ui.empty("No runs yet", words, start, "history")),
            _deleted(ctx, only),
        ]
    tabs = {"All studies": "/runs", "This study": address("/runs", of=visit.study_id)}
    turns = {"Newer": offset - PAGE_SIZE, "Older": offset + PAGE_SIZE}
    paging = [
        ui.link_button(label, address("/runs", of=only, **{"from": start}))
        for label, start in turns.items()
        if 0 <= start < found.total
    ]
    compare = ui.button("Compare the ticked runs", "runs-compare", kind="primary")
    head = ["Compare", "Run", "Status"]
    table = ui.table(head, [_row(run) for run in found.runs], label="Runs")
    return [
        ui.header("Runs", question, [compare] * (len(found.runs) > 1)),
        ui.tabs(tabs, "This study" if only else "All studies"),
        ui.section(
            None,
            html.Div(table, className="hw-runs")
            if found.runs
            else ui.empty("This study has no runs yet", icon="history"),
        ),
        ui.row(*paging) if paging else None,
        _deleted(ctx, only),
    ]


def _row(run: Run) -> list[Any]:
    tick = dmc.Checkbox(id=TICKS | {"run": run.id}, **ui.aria(label=f"Compare {run.name}"))
    about = [
        ui.link(run.name, f"/runs/{run.id}", className="hw-strong"),
        html.Div(f"{run.study_name}: " * (run.name != run.study_name) + ", ".join(run.regulations)),
        ui.muted(
            f"{ui.moment(run.created_at)} by {run.created_by} · "
            f"{run.replicates:,} replicates, seed {run.seed}"
        ),
    ]
    return [tick, about, ui.job_status(run.status)]


def _deleted(ctx: Context, study_id: str | None) -> Any:
    deleted = runs.list_runs(ctx, study_id, deleted=True).runs if ctx.can(Permission.RUN) else []
    rows = [
        [
            run.name,
            ui.moment(run.created_at),
            ui.button("Restore", RESTORE | {"run": run.id}, kind="quiet", size="compact-sm"),
        ]
        for run in deleted
    ]
    table = ui.table(["Run", "Started", "Action"], rows, label="Deleted runs")
    return ui.fold("Deleted runs", ui.section(None, table)) if rows else None


@callback(Input(RESTORE, "n_clicks"), needs=Permission.RUN, prevent_initial_call=True)
def restore_run(ctx: Context, _clicks: list[int]) -> None:
    runs.restore(ctx, clicked()["run"])
    redraw()


@callback(
    Input("runs-compare", "n_clicks"), State(TICKS, "checked"), State(TICKS, "id"), prevent_initial_call=True
)
def compare_ticked(ctx: Context, _clicks: int, ticks: list[bool], ids: list[dict[str, str]]) -> None:
    clicked()
    chosen = [one["run"] for one, ticked in zip(ids, ticks, strict=True) if ticked]
    if len(chosen) < 2:
        raise InputError("A comparison needs two runs.", "Tick at least two.")
    go_to(address("/runs/compare", runs=",".join(reversed(chosen))))
