"""A tool's job as it runs, and what it found."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from app.charts.decision import View, draw, tell
from app.charts.theme import regulation_colours
from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.page import address
from app.dashboard.pages.decision import exhibits
from app.dashboard.pages.decision.proposals import adopter, frontier
from app.services import decisions, studies
from app.services.context import Context
from app.services.decisions import Request

MOST_ROWS, MOST_PROPOSALS = 200, 25
MOST_EARLIER = 10


def outcome(ctx: Context, asked: Request, units: Units, query: Mapping[str, str]) -> Any:
    """`query` is the address's, with the reader's axes and chosen point."""
    job, focus = asked.job, (query.get("across"), query.get("up"))
    if not job.finished:
        waiting = ui.muted("You can leave this page. The result will be here when you come back.")
        return ui.section(None, ui.job_progress("decision-tool", job.id, asked.tool.title), waiting)
    if job.status != "done":
        return ui.section(
            None,
            ui.notice(job.error or "This was cancelled.", "error" if job.error else "info"),
            _earlier(ctx, asked),
        )
    result, view = decisions.result(ctx, asked), View(asked.study, asked.options, units, focus)
    told, study = tell(asked.tool.name, result, view), studies.get(ctx, str(job.subject_id)).study
    stale = [] if asked.is_about(study) else ["The study has changed since this was worked out."]
    parts = [ui.lead(told.sentence), *ui.cautions(stale + result.warnings, asked.study.notes)]
    if asked.tool.name == "search":
        parts += frontier(ctx, asked, result, view, study, query.get("point", ""))
    else:
        parts.append(ui.columns(*map(exhibits.chart, draw(asked.tool.name, result, view)), least=380))
    colours = regulation_colours(asked.study) if asked.tool.name == "effort" else None
    for table in told.tables:
        most = MOST_PROPOSALS if asked.tool.name == "search" else MOST_ROWS
        buttons = [adopter(ctx, asked, study, at, result.proposals[at]) for at in table.proposals[:most]]
        parts += exhibits.titled(table, last=buttons, most=most, colours=colours)
        if len(table.rows) > most:
            parts.append(ui.muted(f"The first {most} of {len(table.rows):,}. The download has them all."))
    parts += [ui.muted(note) for note in told.notes]
    files = [ui.download_link("Download as JSON", f"/api/v1/jobs/{job.id}/results")]
    if asked.tool.name == "search":
        files.append(ui.download_link("Download as CSV", f"/api/v1/jobs/{job.id}/frontier"))
    return ui.section(
        None, dcc.Store(id="decision-job", data=job.id), *parts, ui.row(*files), _earlier(ctx, asked)
    )


def _earlier(ctx: Context, asked: Request) -> Any:
    study_id = str(asked.job.subject_id)
    jobs = [job for job in decisions.history(ctx, study_id, asked.tool.name) if job.status == "done"]
    links = [
        html.Li(
            ui.link(
                f"{ui.moment(job.created_at)}, by {job.created_by}",
                address("/decision", study=study_id, tool=asked.tool.name, job=job.id),
            )
        )
        for job in jobs[:MOST_EARLIER]
        if job.id != asked.job.id
    ]
    return ui.fold("Other results of this tool", html.Ul(links, className="decision-list")) if links else None
