"""The view for a projector. Every slide is in the page, so an arrow key never waits for the server."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html, no_update

from app.dashboard import ui
from app.dashboard.callbacks import callback
from app.dashboard.kept import Kept
from app.dashboard.page import Visit
from app.dashboard.pages.meetings import floor, live, parts, slides
from app.services import meetings
from app.services.context import Context, Permission
from app.services.meeting_links import Link
from app.services.meetings import Meeting

HOST = Permission.HOST_MEETINGS


def layout(ctx: Context, visit: Visit) -> Any:
    meeting, link = live.read(ctx, "".join(visit.parts[:1]))
    assert link is not None
    network = _number(visit.query.get("network", ""))
    before, after = (
        slides.before_the_floor(meeting, link, network),
        slides.after_the_floor(meeting, link, network),
    )
    bodies: list[Any] = [html.Div(body, id={"present-body": at}) for at, body in enumerate([*before, *after])]
    bodies.insert(len(before), floor.layout(ctx, meeting, Kept(visit)))
    shown = min(max(_number(visit.query.get("slide", "")), 1), len(bodies))
    deck = [
        html.Section(body, id=f"present-slide-{at}", className="hw-slide", hidden=at != shown, tabIndex=0)
        for at, body in enumerate(bodies, start=1)
    ]
    bar = [
        ui.link("Leave", f"/meetings/{meeting.id}"),
        html.A("Report", href=f"/api/v1/meetings/{meeting.id}/report", download=""),
        html.Button("Full screen", type="button", **ui.data(fullscreen="")),
        dmc.Switch(id="present-equal", label="Groups count equally", checked=meeting.equal_groups),
        ui.button(parts.vote_action(meeting), "present-vote"),
        html.Button(ui.icon("arrow-left"), **ui.data(step="-1"), **ui.aria(label="Previous slide")),
        html.Span(f"{shown} of {len(deck)}", id="present-place", role="status"),
        html.Button(ui.icon("arrow-right"), **ui.data(step="1"), **ui.aria(label="Next slide")),
    ]
    clock = live.clock("present", meeting, link, 300, network=network)
    return html.Div([*deck, html.Div(bar, className="hw-deck-bar"), clock], className="hw-deck")


def _redraw(ctx: Context, meeting: Meeting, link: Link, in_full: bool, network: int) -> list[Any]:
    before, after = (
        slides.before_the_floor(meeting, link, network),
        slides.after_the_floor(meeting, link, network),
    )
    if not in_full:  # Drawing every slide again would keep the browser busy while ballots pour in.
        return [[no_update] * len(before) + after, parts.vote_action(meeting), no_update, no_update]
    return [before + after, parts.vote_action(meeting), floor.bases(meeting), parts.waiting(meeting)]


def _number(text: str) -> int:
    return int(text[:4]) if text.isdecimal() else 0


live.follow(
    "present",
    [
        Output({"present-body": ALL}, "children"),
        Output("present-vote", "children"),
        Output("floor-base", "data"),
        Output("floor-waiting", "children"),
    ],
    _redraw,
    HOST,
)
parts.vote_button("present-vote")


@callback(Input("present-equal", "checked"), parts.MEETING, needs=HOST, prevent_initial_call=True)
def count_groups(ctx: Context, equally: bool, meeting_id: str) -> None:
    meetings.change(ctx, meeting_id, equal_groups=bool(equally))
