"""A tool's job as it runs, and what it found. A proposal becomes a regulation from here."""

from typing import Any

from dash import ALL, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from app.charts.decision import View, draw, search, tell
from app.charts.units import Units
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, notify, redraw, remember, units
from app.dashboard.page import address
from app.dashboard.pages.decision import shared
from app.services import decisions, studies
from app.services.context import Context, Permission
from app.services.decisions import Request
from engine.decision import objectives_of
from engine.study import Study

MOST_PROPOSALS = 25
MOST_EARLIER = 10
JOB = State("decision-job", "data")


def outcome(
    ctx: Context, asked: Request, units: Units, focus: tuple[str | None, str | None] = (None, None)
) -> Any:
    job = asked.job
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
    parts = [ui.lead(told.sentence), *(ui.notice(warning, "warning") for warning in stale + result.warnings)]
    if asked.tool.name == "search":
        parts += _frontier(ctx, asked, result, view, study)
    else:
        parts.append(ui.columns(*map(shared.chart, draw(asked.tool.name, result, view)), least=380))
    for table in told.tables:
        most = MOST_PROPOSALS if asked.tool.name == "search" else 200
        proposals = result.proposals[:most] if table.proposals else []
        parts += shared.titled(
            table, last=[_adopter(ctx, asked, study, at, one) for at, one in enumerate(proposals)], most=most
        )
        if len(table.rows) > most:
            parts.append(ui.muted(f"The first {most} of {len(table.rows):,}. The download has them all."))
    parts += [ui.muted(note) for note in told.notes + [f"Note: {note}" for note in asked.study.notes]]
    files = [ui.download_link("Download as JSON", f"/api/v1/jobs/{job.id}/results")]
    files += [ui.download_link("Download as CSV", f"/api/v1/jobs/{job.id}/frontier")] * (
        asked.tool.name == "search"
    )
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


def _adopter(
    ctx: Context, asked: Request, study: Study, position: int, proposal: Any, place: str = "row"
) -> Any:
    """The button that makes a proposal a regulation, or the link to the one that it has become."""
    for regulation in study.regulations:
        if regulation.rules == proposal.rules:
            href = address("/regulations", study=asked.job.subject_id, regulation=regulation.name)
            return ui.link(
                regulation.name if place == "row" else f"It is the regulation “{regulation.name}”", href
            )
    identity = {"type": "decision-adopt", "job": asked.job.id, "position": position, "place": place}
    props: dict[str, Any] = {"disabled": not ctx.can(Permission.EDIT_STUDIES), "size": "xs", "icon": "plus"}
    if place == "row":
        return ui.button("Add", identity, kind="quiet", **props, **ui.aria(label=f"Add row {position + 1}"))
    return ui.button("Make it a regulation", identity, kind="primary", **props)


def _frontier(ctx: Context, asked: Request, result: Any, view: View, study: Study) -> list[Any]:
    names = {one.name: one.name for one in objectives_of(asked.study)}
    choosers = [
        shared.select(f"decision-{axis.lower()}", axis, names, objective.name)
        for axis, objective in zip(("Across", "Up"), search.axes(view), strict=True)
    ]
    return [
        html.Div(choosers, className="hw-choices", hidden=len(names) < 3),
        shared.chart(search.draw(result, view)[0], id="decision-frontier"),
        html.Div(
            _point(ctx, asked, result, view, study, 0),
            id="decision-point",
            className="decision-point",
            role="status",
        ),
    ]


def _point(ctx: Context, asked: Request, result: Any, view: View, study: Study, position: int) -> list[Any]:
    point, kind = (
        result.proposals[position],
        "on the frontier" if result.frontier else "among the nearest misses",
    )
    return [
        html.Strong(f"Number {position + 1} {kind}. Click a dot for another."),
        html.P(f"{view.words(point.rules)}."),
        ui.muted(search.values_of(point, view)),
        ui.row(_adopter(ctx, asked, study, position, point, "point")),
    ]


@callback(
    Output("decision-point", "children"),
    Input("decision-frontier", "clickData"),
    JOB,
    prevent_initial_call=True,
)
def show_point(ctx: Context, click: dict[str, Any], job_id: str) -> list[Any]:
    asked = decisions.request(ctx, job_id)
    result, study = decisions.result(ctx, asked), studies.get(ctx, str(asked.job.subject_id)).study
    position = click["points"][0].get("customdata", -1) if click else -1
    if position not in range(len(result.proposals)):  # One of the study's own regulations.
        raise PreventUpdate
    return _point(ctx, asked, result, View(asked.study, asked.options, units()), study, position)


@callback(
    Output("decision-frontier", "figure"),
    Input("decision-across", "value"),
    Input("decision-up", "value"),
    JOB,
    prevent_initial_call=True,
)
def turn_frontier(ctx: Context, across: str, up: str, job_id: str) -> Any:
    asked = decisions.request(ctx, job_id)
    remember(across=across, up=up)
    return search.draw(decisions.result(ctx, asked), View(asked.study, asked.options, units(), (across, up)))[
        0
    ].figure


@callback(
    Input({"type": "decision-adopt", "job": ALL, "position": ALL, "place": ALL}, "n_clicks"),
    needs=Permission.EDIT_STUDIES,
    prevent_initial_call=True,
)
def adopt(ctx: Context, _clicks: list[int]) -> None:
    pressed = clicked()
    name = decisions.adopt(ctx, pressed["job"], pressed["position"])
    notify(f"It is now the regulation “{name}”, and stands in the ranking.")
    redraw()
