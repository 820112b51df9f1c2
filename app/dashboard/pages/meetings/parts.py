"""What a meeting's page and its projector view share."""

from collections.abc import Callable
from typing import Any
from zlib import crc32

import dash
import segno
from dash import Input, Output, State, dcc, html, no_update

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked
from app.dashboard.whereabouts import own_origin
from app.errors import Unavailable
from app.reports.spreadsheets import Table
from app.services import meeting_links, meetings
from app.services.context import Context, Permission
from app.services.meeting_links import Link
from app.services.meetings import Meeting

MEETING = State("meeting-id", "data")
CLOSE = "Close the vote"


def read(ctx: Context, meeting_id: str) -> tuple[Meeting, Link | None]:
    """Only those who may hold a meeting see its link."""
    meeting, hosting = meetings.get(ctx, meeting_id), ctx.can(Permission.HOST_MEETINGS)
    return meeting, meeting_links.get(ctx, meeting_id, own_origin(ctx)) if hosting else None


def clock(name: str, meeting: Meeting, link: Link | None, milliseconds: int, **view: Any) -> html.Div:
    """What a page holds so that `follow(name, ...)` keeps it current. `view` is handed on to `draw`."""
    held: dict[str, Any] = {
        "meeting-id": meeting.id,
        f"{name}-seen": _state(meeting, link),
        f"{name}-view": view,
    }
    stores = [dcc.Store(id=store, data=data) for store, data in held.items()]
    return html.Div(
        [*stores, dcc.Interval(id=f"{name}-clock", interval=milliseconds, max_intervals=1)], hidden=True
    )


def follow(name: str, outputs: list[Output], draw: Callable[..., list[Any]], needs: Permission) -> None:
    """Whenever the meeting has changed, fills the outputs with `draw(ctx, meeting, link, in_full)`.

    `in_full` is false if only the ballots or the way of counting them have changed.
    Each answer allows one more tick, so that a slow answer is awaited and never overtaken.
    """

    @callback(
        Output(f"{name}-clock", "max_intervals"),
        Output(f"{name}-seen", "data"),
        *outputs,
        Input(f"{name}-clock", "n_intervals"),
        State(f"{name}-seen", "data"),
        State(f"{name}-view", "data"),
        MEETING,
        needs=needs,
        prevent_initial_call=True,
    )
    def keep_current(
        ctx: Context, ticks: int, seen: list[int], view: Any, meeting_id: str
    ) -> tuple[Any, ...]:
        try:
            meeting, link = read(ctx, meeting_id)
            if (state := _state(meeting, link)) != seen:
                return ticks + 1, state, *draw(ctx, meeting, link, state[0] != seen[0], **view)
        except Unavailable:  # The next tick may find the database back.
            pass
        return ticks + 1, no_update, *map(_unchanged, dash.ctx.outputs_list[2:])


def invitation(link: Link, choice: int = 0) -> html.Div:
    """The QR code and the short link, or why there is none."""
    if not link.works:
        words = "The link has expired." if link.expires_at else "The link was revoked."
        return ui.notice(f"{words} Make a new one on the meeting's page to let phones in.", "warning")
    url = link.urls[choice if choice < len(link.urls) else 0]
    picture = segno.make(url, error="m", micro=False).svg_data_uri(border=4, light="#fff", omitsize=True)
    return html.Div(
        [
            html.Img(src=picture, alt="QR code of the meeting's link"),
            html.A(url.removeprefix("http://"), href=url, target="_blank"),
            ui.notice(link.warning, "warning") if link.warning else None,
        ],
        className="hw-invitation",
    )


def table(content: Table, label: str) -> html.Div:
    return ui.table(content.columns, content.rows, label=label)


def vote_action(meeting: Meeting) -> str:
    return CLOSE if meeting.vote_open else "Open the vote again"


def vote_button(button_id: str) -> None:
    """Makes it do what it says, so that a double click does not undo itself."""

    @callback(
        Input(button_id, "n_clicks"),
        State(button_id, "children"),
        MEETING,
        needs=Permission.HOST_MEETINGS,
        prevent_initial_call=True,
    )
    def switch_vote(ctx: Context, _clicks: int, action: str, meeting_id: str) -> None:
        clicked()
        meetings.change(ctx, meeting_id, vote_open=action != CLOSE)


def _unchanged(output: Any) -> Any:
    return [no_update] * len(output) if isinstance(output, list) else no_update


def _state(meeting: Meeting, link: Link | None) -> list[int]:
    """What stays the same as ballots arrive, and what does not."""
    return [crc32(repr((meeting.question, meeting.agenda, meeting.sources, link)).encode()), meeting.revision]


def waiting(meeting: Meeting) -> list[Any]:
    """A line for each proposal that is not yet an option."""
    return [
        ui.notice(f"“{one.option}” could not be run. {one.failure}", "error")
        if one.failure
        else ui.notice(f"“{one.option}” is being run, and will join the options in a moment.")
        for one in meeting.sources
        if not one.ready
    ]
