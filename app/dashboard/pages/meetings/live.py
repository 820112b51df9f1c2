"""Keeps a page of a meeting current as ballots and proposals arrive."""

from collections.abc import Callable
from typing import Any
from zlib import crc32

import dash
from dash import Input, Output, State, dcc, html, no_update

from app.dashboard.callbacks import callback
from app.dashboard.pages.meetings.parts import MEETING
from app.dashboard.whereabouts import own_origin
from app.errors import Unavailable
from app.services import meeting_links, meetings
from app.services.context import Context, Permission
from app.services.meeting_links import Link
from app.services.meetings import Meeting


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


def _unchanged(output: Any) -> Any:
    return [no_update] * len(output) if isinstance(output, list) else no_update


def _state(meeting: Meeting, link: Link | None) -> list[int]:
    """What stays the same as ballots arrive, and what does not."""
    return [crc32(repr((meeting.question, meeting.agenda, meeting.sources, link)).encode()), meeting.revision]
