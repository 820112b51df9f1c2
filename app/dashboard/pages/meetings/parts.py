"""What a meeting's page and its projector view share."""

from typing import Any

import segno
from dash import Input, State, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked
from app.reports.spreadsheets import Table
from app.services import meetings
from app.services.context import Context, Permission
from app.services.meeting_links import Link
from app.services.meetings import Meeting

MEETING = State("meeting-id", "data")
CLOSE = "Close the vote"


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


def waiting(meeting: Meeting) -> list[Any]:
    """A line for each proposal that is not yet an option."""
    return [
        ui.notice(f"“{one.option}” could not be run. {one.failure}", "error")
        if one.failure
        else ui.notice(f"“{one.option}” is being run, and will join the options in a moment.")
        for one in meeting.sources
        if not one.ready
    ]
