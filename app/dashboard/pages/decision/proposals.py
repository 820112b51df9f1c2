"""The regulations that a tool proposes: the frontier to choose from, and the buttons that adopt one."""

from typing import Any

from dash import ALL, Input, Output, State, html
from dash.exceptions import PreventUpdate

from app.charts.decision import View, search
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, notify, redraw, remember, units
from app.dashboard.page import address
from app.dashboard.pages.decision import exhibits
from app.services import decisions, studies
from app.services.context import Context, Permission
from app.services.decisions import Request
from engine.decision import objectives_of
from engine.study import Study

JOB = State("decision-job", "data")


def adopter(
    ctx: Context, asked: Request, study: Study, position: int, proposal: Any, place: str = "row"
) -> Any:
    """The button that makes a proposal a regulation, or the link to the one that it has become."""
    for regulation in study.regulations:
        if regulation.rules == proposal.rules:
            href = address("/regulations", study=asked.job.subject_id, regulation=regulation.name)
            if place == "row":
                return ui.link(regulation.name, href)
            onward = address("/decision", study=asked.job.subject_id, tool="information")
            return html.P([
                "It is the regulation ", ui.link(f"“{regulation.name}”", href), ". Next, see ",
                ui.link("which unknown could change the choice", onward), ".",
            ])  # fmt: skip
    identity = {"type": "decision-adopt", "job": asked.job.id, "position": position, "place": place}
    props: dict[str, Any] = {"disabled": not ctx.can(Permission.EDIT_STUDIES), "size": "xs", "icon": "plus"}
    if place == "row":
        return ui.button(
            "Add", identity, kind="quiet", **props, **ui.aria(label=f"Add number {position + 1}")
        )
    return ui.button("Make it a regulation", identity, kind="primary", **props)


def frontier(ctx: Context, asked: Request, result: Any, view: View, study: Study, point: str) -> list[Any]:
    """The chart, and under it the dot whose position is `point`, or else the best."""
    position = next((at for at in range(len(result.proposals)) if str(at) == point), 0)
    names = {one.name: one.name for one in objectives_of(asked.study)}
    choosers = [
        ui.select(f"decision-{axis.lower()}", axis, names, objective.name)
        for axis, objective in zip(("Across", "Up"), search.axes(view), strict=True)
    ]
    return [
        html.Div(choosers, className="hw-choices", hidden=len(names) < 3),
        exhibits.chart(search.draw(result, view)[0], id="decision-frontier"),
        html.Div(
            _point(ctx, asked, result, view, study, position),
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
        html.Strong(f"Number {position + 1} {kind}. Press a dot for another."),
        html.P(f"{view.words(point.rules)}."),
        ui.muted(search.values_of(point, view)),
        ui.row(adopter(ctx, asked, study, position, point, "point")),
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
    remember(point=position)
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
    [chart] = search.draw(
        decisions.result(ctx, asked), View(asked.study, asked.options, units(), (across, up))
    )
    return chart.figure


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
