"""The presenter's side of a meeting's page."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, html, set_props
from pydantic import BaseModel, Field

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, notify
from app.dashboard.page import address
from app.dashboard.pages.meetings import parts
from app.services import ballots, meeting_links, meetings, proposals
from app.services.context import Context, Permission
from app.services.meeting_links import Link
from app.services.meetings import Meeting
from engine.study import parse_part

HOST = Permission.HOST_MEETINGS
LIVES: Any = [
    {"value": hours, "label": words}
    for hours, words in (("4", "4 hours"), ("24", "A day"), ("168", "A week"), ("720", "30 days"))
]


class Settings(BaseModel):
    question: str = Field(title="Question")
    groups: list[str] = Field([], title="Groups", description="Participants may also name their own.")
    equal_groups: bool = Field(title="Groups count equally")
    capacity: int = Field(title="Places", description="The most ballots that the meeting takes.")
    tolerance: int = Field(
        title="What a group can accept",
        description="An option within this many points of its first choice: 0, 10, 20 and so on.",
        json_schema_extra={"unit": "points"},
    )


def layout(ctx: Context, meeting: Meeting, link: Link) -> Any:
    def chooser(name: str, label: str, choices: list[str], action: str, question: str) -> html.Div:
        select = dmc.Select(id=f"meeting-{name}", label=label, data=choices, searchable=True)
        button = ui.button(action, f"meeting-{action.lower()}", confirm=question)
        return html.Div([select, button], className="hw-inline-form")

    life = dmc.Select(
        id="meeting-hours", label="A new link lasts", data=LIVES, value="24", allowDeselect=False
    )
    joining = ui.section(
        "Joining",
        html.Div(_joining(meeting, link), id="meeting-joining", className="hw-stack"),
        ui.fold(
            "Replace or revoke the link",
            life,
            ui.row(
                ui.button(
                    "Make a new link", "meeting-renew", confirm="Phones will have to scan the new code."
                ),
                ui.button("Revoke", "meeting-revoke", confirm="Shut every phone out? Their ballots stay."),
            ),
        ),
    )
    voting = ui.section(
        "The vote",
        ui.row(ui.button(parts.vote_action(meeting), "meeting-vote")),
        chooser(
            "nickname",
            "Ballot, by nickname",
            ballots.nicknames(ctx, meeting.id),
            "Remove",
            "Remove this ballot for good?",
        ),
        chooser(
            "proposal", "Proposal from the floor", _proposed(meeting), "Withdraw", "Take it off the options?"
        ),
        ui.fold(
            "Settings",
            ui.model_form(
                "meeting", Settings, {name: getattr(meeting, name) for name in Settings.model_fields}
            ),
            ui.row(
                ui.button("Save", "meeting-save", kind="primary"),
                ui.button("Delete", "meeting-delete", icon="trash-2", confirm="Delete this meeting?"),
            ),
        ),
    )
    return ui.stack(joining, voting)


def refresh(ctx: Context, meeting: Meeting, link: Link) -> None:
    """A viewer's page has none of these, so they cannot be outputs of the callback that both share."""
    set_props("meeting-joining", {"children": _joining(meeting, link)})
    set_props("meeting-vote", {"children": parts.vote_action(meeting)})
    set_props("meeting-nickname", {"data": ballots.nicknames(ctx, meeting.id)})
    set_props("meeting-proposal", {"data": _proposed(meeting)})


def _joining(meeting: Meeting, link: Link) -> list[Any]:
    if not (link.works and link.expires_at):
        return [parts.invitation(link)]
    others = [
        ui.link(f"Present with {url.split('/')[2]}", address(f"/present/{meeting.id}", network=place))
        for place, url in enumerate(link.urls)
    ]
    return [
        parts.invitation(link),
        ui.muted(f"It works until {ui.moment(link.expires_at)}."),
        ui.fold("Phones cannot open it?", "This computer is on several networks.", *others)
        if others[1:]
        else None,
    ]


def _proposed(meeting: Meeting) -> list[str]:
    return [source.option for source in meeting.sources if source.proposed]


@callback(
    *(Input(f"meeting-{action}", "n_clicks") for action in ("renew", "revoke", "delete")),
    State("meeting-hours", "value"),
    parts.MEETING,
    needs=HOST,
    prevent_initial_call=True,
)
def open_or_shut(ctx: Context, _renew: int, _revoke: int, _delete: int, hours: str, meeting_id: str) -> None:
    if (button := clicked()) == "meeting-renew":
        meeting_links.renew(ctx, meeting_id, float(hours))
    elif button == "meeting-revoke":
        meeting_links.revoke(ctx, meeting_id)
    else:
        meetings.delete(ctx, meeting_id)
        go_to("/meetings")


parts.vote_button("meeting-vote")


@callback(
    Input("meeting-remove", "n_clicks"),
    Input("meeting-withdraw", "n_clicks"),
    State("meeting-nickname", "value"),
    State("meeting-proposal", "value"),
    parts.MEETING,
    needs=HOST,
    prevent_initial_call=True,
)
def take_out(
    ctx: Context, _remove: int, _withdraw: int, nickname: str, proposal: str, meeting_id: str
) -> None:
    if clicked() == "meeting-remove":
        ballots.remove(ctx, meeting_id, nickname or "")
        notify(f"The ballot of “{nickname}” no longer counts.")
    else:
        proposals.withdraw(ctx, meeting_id, proposal or "")


@callback(
    Input("meeting-save", "n_clicks"),
    ui.form_values("meeting"),
    parts.MEETING,
    needs=HOST,
    prevent_initial_call=True,
)
def save_settings(ctx: Context, _clicks: int, values: dict[str, Any], meeting_id: str) -> None:
    clicked()
    meetings.change(ctx, meeting_id, **dict(parse_part(Settings, values)))
    notify("Saved.")
