"""The list of meetings, and the form that opens one."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html

from app.charts.room import counted
from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, units
from app.dashboard.kept import Kept, keep
from app.dashboard.page import Visit
from app.services import meetings, runs
from app.services.context import Context, Permission
from engine.decision import objectives_of
from engine.decision.consequences import possible_objectives
from engine.study import CURRENT

HOST = Permission.HOST_MEETINGS
ENTRIES = ("runs", "regulations", "objectives", "question", "groups")


def layout(ctx: Context, visit: Visit) -> Any:
    rows = [_row(one) for one in meetings.list_meetings(ctx)]
    how = "Show a run on a projector, and let the room weigh the objectives on their phones."
    held = ui.section(
        "Meetings",
        ui.table(["Question", "Vote"], rows, label="Meetings")
        if rows
        else ui.empty("No meetings yet", how, icon="users"),
    )
    header = ui.header("Meetings", "What does the room want?")
    if not ctx.can(HOST):
        return [header, held]
    return [header, ui.columns(_form(ctx, visit), ui.stack(held, _deleted(ctx)), least=440)]


def _row(meeting: meetings.MeetingSummary) -> list[Any]:
    link = ui.link(meeting.question, f"/meetings/{meeting.id}")
    about = ui.muted(f"{meeting.study_name}, {ui.moment(meeting.created_at)}")
    state = ui.badge("Open", "good") if meeting.vote_open else ui.badge("Closed")
    return [html.Div([link, about]), html.Div([state, ui.muted(counted(meeting.ballots))])]


def _deleted(ctx: Context) -> Any:
    rows = [
        [
            one.question,
            ui.moment(one.created_at),
            ui.button("Restore", {"meetings-restore": one.id}, size="xs"),
        ]
        for one in meetings.list_meetings(ctx, deleted=True)
    ]
    table = ui.table(["Question", "Opened", "Action"], rows, label="Deleted meetings")
    return ui.fold("Deleted meetings", table) if rows else None


def _form(ctx: Context, visit: Visit) -> Any:
    """`?run=ID` starts it with that run. Else it is the current study's latest."""
    asked = [runs.get(ctx, visit.query["run"])] if "run" in visit.query else []
    latest = runs.list_runs(ctx, limit=200).runs  # A proposal's run has no study, and comes last.
    latest = sorted(latest, key=lambda run: (run.study_id != visit.study_id, run.study_id is None))
    done = {run.id: run for run in (*asked, *latest) if run.status == "done"}
    if not done:
        start = ui.link_button("Go to Regulations", "/regulations", primary=True)
        why = "A meeting shows the results of a run. Press “Start a full run” under the regulations."
        return ui.section("Open a meeting", ui.empty("No finished run", why, start))
    kept = Kept(visit)
    chosen = [run_id for run_id in kept.get("meetings-runs", []) if run_id in done] or list(done)[:1]
    choices: Any = [
        {"value": run.id, "label": f"{run.name}, {ui.moment(run.created_at)}"} for run in done.values()
    ]
    return ui.section(
        "Open a meeting",
        dmc.TextInput(
            id="meetings-question",
            label="Question",
            placeholder="Which regulation is best?",
            value=kept.get("meetings-question", ""),
        ),
        dmc.MultiSelect(id="meetings-runs", label="Runs", data=choices, value=chosen, searchable=True),
        html.Div(
            _choices(ctx, chosen, kept.get("meetings-objectives", []), kept.get("meetings-regulations", [])),
            id="meetings-choices",
        ),
        dmc.TagsInput(
            id="meetings-groups",
            label="Groups",
            description="Press Enter after each. People may also name their own.",
            placeholder="Anglers, Guides, Residents",
            value=kept.get("meetings-groups", []),
        ),
        dmc.Checkbox(
            id="meetings-equal",
            label="Groups count equally, whatever their head count",
            checked=kept.get("meetings-equal", False),
        ),
        ui.row(ui.button("Open the meeting", "meetings-open", kind="primary", icon="presentation")),
    )


def _choices(ctx: Context, run_ids: list[str], objectives: list[str], regulations: list[str]) -> Any:
    """Drawn anew for other runs, since a MultiSelect drops a value that arrives with its choices."""
    offered = (name for run_id in run_ids for name in runs.get(ctx, run_id).regulations)
    names = [name for name in dict.fromkeys(offered) if name != CURRENT]
    study = runs.study_of(ctx, run_ids[0]) if run_ids else None
    possible = list(possible_objectives(study)) if study else []
    usual = [one.name for one in objectives_of(study)] if study else []
    return ui.stack(
        dmc.MultiSelect(
            id="meetings-regulations",
            label="Options beside the current regulation",
            data=names,
            value=[name for name in regulations if name in names] or names,
        ),
        dmc.MultiSelect(
            id="meetings-objectives",
            label="Objectives to weigh",
            description="Two to four work best.",
            data=possible,
            value=[name for name in objectives if name in possible] or usual,
            searchable=True,
        ),
        key=" ".join(run_ids),
    )


keep(*(Input(f"meetings-{name}", "value") for name in ENTRIES), Input("meetings-equal", "checked"))


@callback(
    Output("meetings-choices", "children"),
    Input("meetings-runs", "value"),
    State("meetings-objectives", "value"),
    prevent_initial_call=True,
)
def offer_choices(ctx: Context, run_ids: list[str], objectives: list[str]) -> Any:
    return _choices(ctx, run_ids or [], objectives or [], [])


@callback(
    Input("meetings-open", "n_clicks"),
    *(State(f"meetings-{name}", "value") for name in ENTRIES),
    State("meetings-equal", "checked"),
    needs=HOST,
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


@callback(Input({"meetings-restore": ALL}, "n_clicks"), needs=HOST, prevent_initial_call=True)
def restore(ctx: Context, _clicks: list[int]) -> None:
    go_to(f"/meetings/{meetings.restore(ctx, clicked()['meetings-restore']).id}")
