"""A job's progress, with the button that cancels it."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, dcc, html, no_update

from app.charts.numbers import percent
from app.dashboard.callbacks import callback, clicked
from app.dashboard.ui.basics import aria
from app.dashboard.ui.buttons import button
from app.services import jobs
from app.services.context import Context


def job_progress(name: str, job_id: str, label: str = "Working") -> html.Div:
    """Follows a job until it ends, then sets off `job_finished(name)`."""

    def part(kind: str) -> dict[str, str]:
        return _id(kind, name, job_id)

    return html.Div(
        [
            html.Div([f"{label}: ", html.Span("starting", id=part("words"))], role="status"),
            button("Cancel", part("cancel"), kind="quiet", size="xs", style={"gridRow": "span 2"}),
            dmc.Progress(id=part("bar"), value=0, **aria(label=label)),
            dcc.Interval(id=part("clock"), interval=500, max_intervals=1),
            dcc.Store(id=part("finished")),
        ],
        className="hw-progress",
    )


def job_finished(name: str) -> Input:
    """An Input that `finished_job()` reads."""
    return Input(_id("finished", name, ALL), "data")


def finished_job() -> str:
    """The id of the job whose end (done, failed or cancelled) set this callback off. Else it stops."""
    return clicked()["job"]


def _id(kind: str, name: Any = MATCH, job_id: Any = MATCH) -> dict[str, Any]:
    return {"type": f"job-{kind}", "name": name, "job": job_id}


@callback(
    Output(_id("bar"), "value"),
    Output(_id("words"), "children"),
    Output(_id("finished"), "data"),
    Output(_id("clock"), "max_intervals"),
    Input(_id("clock"), "n_intervals"),
    State(_id("clock"), "id"),
    prevent_initial_call=True,
)
def follow(ctx: Context, ticks: int, clock: dict[str, str]) -> tuple[Any, ...]:
    """Each answer allows one more tick, so that a slow answer is awaited and never overtaken."""
    job = jobs.get(ctx, clock["job"])
    words = {"queued": "waiting its turn", "running": percent(job.progress)}.get(job.status, job.status)
    if job.finished:
        return 100 * job.progress, words, job.id, no_update
    return 100 * job.progress, words, no_update, ticks + 1


@callback(Output(_id("cancel"), "disabled"), Input(_id("cancel"), "n_clicks"), prevent_initial_call=True)
def cancel(ctx: Context, _clicks: int) -> bool:
    jobs.cancel(ctx, clicked()["job"])
    return True
