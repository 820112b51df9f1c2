"""The presenter's side of a meeting's page."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, html, set_props
from pydantic import BaseModel, Field

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, go_to, notify
from app.dashboard.kept import Kept, keep
from app.dashboard.page import address
from app.dashboard.pages.meetings import parts
from app.services import ballots, meeting_links, meetings, proposals
from app.services.context import Context, Permission
from app.services.meeting_links import Link
from app.services.meetings import Meeting
from engine.errors import InputError
from engine.study import parse_part

HOST = Permission.HOST_MEETINGS
LIVES: Any = [
    {"value": hours, "label": words}
    for hours, words in (("4", "4 hours"), ("24", "A day"), ("168", "A week"), ("720", "30 days"))
]
DELETE = "Delete this meeting? Its link stops working. It can be restored from the list of meetings."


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


# What can be taken out of the vote or put back: a list's label, its button, and the question that it asks.
LISTS = {
    "remove": ("Ballot, by nickname", "Remove", "Stop counting this ballot? You can put it back."),
    "restore": ("Removed ballot", "Put back", ""),
    "withdraw": ("Proposal from the floor", "Withdraw", "Take it off the options?"),
}


def layout(ctx: Context, meeting: Meeting, link: Link, kept: Kept) -> Any:
    settings = {name: getattr(meeting, name) for name in Settings.model_fields}
    unsaved = kept.form("meeting", Settings.model_fields)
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
        *(_list(action, names) for action, names in _listed(ctx, meeting).items()),
        ui.fold(
            "Settings",
            ui.model_form("meeting", Settings, settings | unsaved),
            ui.row(
                ui.button("Save", "meeting-save", kind="primary"),
                ui.button("Delete", "meeting-delete", icon="trash-2", confirm=DELETE),
            ),
            open=bool(unsaved),
        ),
    )
    return ui.stack(joining, voting)


def refresh(ctx: Context, meeting: Meeting, link: Link) -> None:
    """A viewer's page has none of these, so they cannot be outputs of the callback that both share."""
    set_props("meeting-joining", {"children": _joining(meeting, link)})
    set_props("meeting-vote", {"children": parts.vote_action(meeting)})
    for action, names in _listed(ctx, meeting).items():
        set_props(f"meeting-{action}-which", {"data": names})
        set_props(f"meeting-{action}-line", {"hidden": not names})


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


def _listed(ctx: Context, meeting: Meeting) -> dict[str, list[str]]:
    return {
        "remove": ballots.nicknames(ctx, meeting.id),
        "restore": ballots.nicknames(ctx, meeting.id, removed=True),
        "withdraw": [source.option for source in meeting.sources if source.proposed],
    }


def _list(action: str, names: list[str]) -> html.Div:
    label, verb, question = LISTS[action]
    select = dmc.Select(id=f"meeting-{action}-which", label=label, data=names, searchable=True)
    form = html.Div(
        [select, ui.button(verb, f"meeting-{action}", confirm=question)], className="hw-inline-form"
    )
    return html.Div(form, id=f"meeting-{action}-line", hidden=not names)


keep(ui.form_values("meeting", Input))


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
    *(Input(f"meeting-{action}", "n_clicks") for action in LISTS),
    *(State(f"meeting-{action}-which", "value") for action in LISTS),
    parts.MEETING,
    needs=HOST,
    prevent_initial_call=True,
)
def take_out_or_put_back(ctx: Context, *values: Any) -> None:
    *chosen, meeting_id = values[len(LISTS) :]
    action = clicked().removeprefix("meeting-")
    if not (name := dict(zip(LISTS, chosen, strict=True))[action]):
        raise InputError("Nothing is chosen.", f"Choose one under “{LISTS[action][0]}”.")
    if action == "withdraw":
        proposals.withdraw(ctx, meeting_id, name)
    elif action == "remove":
        ballots.remove(ctx, meeting_id, name)
        notify(f"The ballot of “{name}” no longer counts.")
    else:
        ballots.restore(ctx, meeting_id, name)
        notify(f"The ballot of “{name}” counts again.")
    set_props(f"meeting-{action}-which", {"value": None})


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
    go_to(f"/meetings/{meeting_id}")
