"""The list of meetings, and the form that opens one."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html

from app.charts.room import counted
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, units
from app.dashboard.page import Visit
from app.services import meetings, runs
from app.services.context import Context, Permission
from engine.decision import objectives_of
from engine.decision.consequences import possible_objectives
from engine.study import CURRENT


def layout(ctx: Context, visit: Visit) -> Any:
    rows = [
        [
            ui.link(one.question, f"/meetings/{one.id}"),
            one.study_name,
            ui.moment(one.created_at),
            counted(one.ballots),
            ui.badge("Vote open", "good") if one.vote_open else ui.badge("Closed"),
        ]
        for one in meetings.list_meetings(ctx)
    ]
    how = "Show a run on a projector, and let the room weigh the objectives on their phones."
    held = ui.section(
        "Meetings",
        ui.table(["Question", "Study", "Opened", "Ballots", "State"], rows, label="Meetings")
        if rows
        else ui.empty("No meetings yet", how, icon="users"),
    )
    body = ui.split(_form(ctx, visit), held) if ctx.can(Permission.HOST_MEETINGS) else held
    return [ui.header("Meetings", "What does the room want?"), body]


def _form(ctx: Context, visit: Visit) -> Any:
    """`?run=ID` starts it with that run. Else it is the current study's latest."""
    asked = [runs.get(ctx, visit.query["run"])] if "run" in visit.query else []
    latest = sorted(runs.list_runs(ctx, limit=200).runs, key=lambda run: run.study_id != visit.study_id)
    done = {run.id: run for run in (*asked, *latest) if run.status == "done"}
    if not done:
        start = ui.link_button("Go to Regulations", "/regulations", primary=True)
        return ui.section("Open a meeting", ui.empty("No finished run", "A meeting is about a run.", start))
    first = list(done)[:1]
    choices: Any = [
        {"value": run.id, "label": f"{run.name}, {ui.moment(run.created_at)}"} for run in done.values()
    ]
    return ui.section(
        "Open a meeting",
        dmc.MultiSelect(id="meetings-runs", label="Runs", data=choices, value=first, searchable=True),
        html.Div(_choices(ctx, first, []), id="meetings-choices", className="hw-stack"),
        dmc.TextInput(id="meetings-question", label="Question", placeholder="Which regulation is best?"),
        dmc.TagsInput(
            id="meetings-groups",
            label="Groups",
            description="Press Enter after each. People may also name their own.",
            placeholder="Anglers, Guides, Residents",
        ),
        dmc.Checkbox(id="meetings-equal", label="Groups count equally, whatever their head count"),
        ui.row(ui.button("Open the meeting", "meetings-open", kind="primary", icon="presentation")),
    )


def _choices(ctx: Context, run_ids: list[str], chosen: list[str]) -> list[Any]:
    """Drawn anew for other runs, since a MultiSelect drops a value that arrives with its choices."""
    offered = (name for run_id in run_ids for name in runs.get(ctx, run_id).regulations)
    names = [name for name in dict.fromkeys(offered) if name != CURRENT]
    possible, kept = [], []
    if run_ids:
        study = runs.study_of(ctx, run_ids[0])
        possible = list(possible_objectives(study))
        kept = [name for name in chosen if name in possible] or [one.name for one in objectives_of(study)]
    selects = [
        dmc.MultiSelect(
            id="meetings-regulations", label="Options beside the current regulation", data=names, value=names
        ),
        dmc.MultiSelect(
            id="meetings-objectives", label="Objectives to weigh", data=possible, value=kept, searchable=True
        ),
    ]
    return [ui.stack(*selects, key=" ".join(run_ids))]


@callback(
    Output("meetings-choices", "children"),
    Input("meetings-runs", "value"),
    State("meetings-objectives", "value"),
    prevent_initial_call=True,
)
def offer_choices(ctx: Context, run_ids: list[str], chosen: list[str]) -> list[Any]:
    return _choices(ctx, run_ids or [], chosen or [])


@callback(
    Input("meetings-open", "n_clicks"),
    *(
        State(f"meetings-{name}", "value")
        for name in ("runs", "regulations", "objectives", "question", "groups")
    ),
    State("meetings-equal", "checked"),
    needs=Permission.HOST_MEETINGS,
    prevent_initial_call=True,
)
def open_meeting(ctx: Context, _clicks: int, *values: Any) -> None:
    clicked()
    run_ids, regulations, objectives, question, groups, equal = values
    meeting = meetings.create(
        ctx,
        run_ids or (),
        question=question or "",
        objectives=objectives or (),
        regulations=regulations or (),
        groups=groups or (),
        equal_groups=bool(equal),
        units=units(),
    )
    go_to(f"/meetings/{meeting.id}")
