"""A job's progress, with the button that cancels it."""

from datetime import UTC, datetime
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, dcc, html, no_update

from app.charts.numbers import percent
from app.dashboard.callbacks import callback, clicked
from app.dashboard.ui.basics import Tone, aria, badge
from app.dashboard.ui.buttons import button
from app.services import jobs
from app.services.context import Context

UNKNOWN = "hw-progress-unknown"  # A job of one task has no share to report, so its bar only moves.
TONES: dict[str, Tone] = {"done": "good", "failed": "error", "running": "info"}


def job_status(status: str) -> html.Span:
    return badge(status, TONES.get(status, "plain"))


def job_progress(name: str, job_id: str, label: str = "Working") -> html.Div:
    """Follows a job until it ends, then sets off `job_finished(name)`."""

    def part(kind: str) -> dict[str, str]:
        return _id(kind, name, job_id)

    return html.Div(
        [
            html.Div([html.Span(f"{label}: ", role="status"), html.Span("starting", id=part("words"))]),
            button("Cancel", part("cancel"), kind="quiet", size="xs", style={"gridRow": "span 2"}),
            dmc.Progress(id=part("bar"), value=0, className=UNKNOWN, **aria(label=label)),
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
    Output(_id("bar"), "className"),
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
    shown = 100 * job.progress, "" if job.progress or job.finished else UNKNOWN, _words(job)
    return (*shown, job.id, no_update) if job.finished else (*shown, no_update, ticks + 1)


def _words(job: jobs.Job) -> str:
    if job.status != "running":
        return "waiting its turn" if job.status == "queued" else job.status
    if job.progress:
        return percent(job.progress)
    waited = datetime.now(UTC) - job.created_at.replace(tzinfo=job.created_at.tzinfo or UTC)
    return f"{waited.total_seconds():,.0f} s so far"


@callback(Output(_id("cancel"), "disabled"), Input(_id("cancel"), "n_clicks"), prevent_initial_call=True)
def cancel(ctx: Context, _clicks: int) -> bool:
    jobs.cancel(ctx, clicked()["job"])
    return True
