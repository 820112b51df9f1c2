"""Meetings, for those who hold or follow them."""

from typing import Literal

from fastapi import APIRouter, Request
from pydantic import Field

from app.api.core import Ctx, Strict
from app.services import ballots, meeting_links, meetings, proposals
from app.services.meeting_links import HOURS
from engine.study import CURRENT, Objective, Rule

router = APIRouter(prefix="/meetings", tags=["meetings"])


class VotingRules(Strict):
    equal_groups: bool | None = Field(None, description="Groups count equally, whatever their head count.")
    tolerance: int | None = Field(None, description="Points below its first choice that a group can accept.")
    capacity: int | None = Field(None, description="The most ballots.")


class NewMeeting(VotingRules):
    run_ids: list[str] = Field(description="Finished runs on the same assumptions.")
    question: str = ""
    objectives: list[str | Objective] = Field([], description="By name or in full. Default: the study's.")
    regulations: list[str] = Field([], description="Default: all.")
    groups: list[str] = Field([], description="Offered to participants, who may also name their own.")
    units: Literal["metric", "imperial"] = "metric"
    hours: float = Field(HOURS, description="How long the link works.")


class MeetingChange(VotingRules):
    vote_open: bool | None = None
    question: str | None = None
    groups: list[str] | None = None


class NewLink(Strict):
    hours: float = HOURS


class Amendment(Strict):
    rules: list[Rule] = Field(max_length=20)
    base: str = Field(CURRENT, description="The option that the rules are put into.")


class Proposal(Amendment):
    name: str = ""


def origin(request: Request) -> str:
    return str(request.base_url).rstrip("/")


@router.get("")
def list_meetings(ctx: Ctx, deleted: bool = False) -> list[meetings.MeetingSummary]:
    return meetings.list_meetings(ctx, deleted=deleted)


@router.post("", status_code=201)
def create_meeting(ctx: Ctx, body: NewMeeting) -> meetings.Meeting:
    return meetings.create(ctx, **dict(body))


@router.get("/{meeting_id}")
def get_meeting(ctx: Ctx, meeting_id: str) -> meetings.Meeting:
    """With its result, in which options and objectives go by their positions in `agenda`."""
    return meetings.get(ctx, meeting_id)


@router.patch("/{meeting_id}")
def change_meeting(ctx: Ctx, meeting_id: str, body: MeetingChange) -> meetings.Meeting:
    """`{"vote_open": false}` closes the vote."""
    return meetings.change(ctx, meeting_id, **dict(body))


@router.delete("/{meeting_id}", status_code=204)
def delete_meeting(ctx: Ctx, meeting_id: str) -> None:
    meetings.delete(ctx, meeting_id)


@router.post("/{meeting_id}/restore")
def restore_meeting(ctx: Ctx, meeting_id: str) -> meetings.Meeting:
    return meetings.restore(ctx, meeting_id)


@router.get("/{meeting_id}/link")
def get_meeting_link(ctx: Ctx, request: Request, meeting_id: str) -> meeting_links.Link:
    return meeting_links.get(ctx, meeting_id, origin(request))


@router.post("/{meeting_id}/link")
def renew_meeting_link(
    ctx: Ctx, request: Request, meeting_id: str, body: NewLink | None = None
) -> meeting_links.Link:
    """The old link stops working. Ballots stay."""
    meeting_links.renew(ctx, meeting_id, body.hours if body else HOURS)
    return meeting_links.get(ctx, meeting_id, origin(request))


@router.delete("/{meeting_id}/link", status_code=204)
def revoke_meeting_link(ctx: Ctx, meeting_id: str) -> None:
    meeting_links.revoke(ctx, meeting_id)


@router.post("/{meeting_id}/what-if")
def try_proposal(ctx: Ctx, meeting_id: str, body: Amendment) -> proposals.WhatIf:
    """Worked out at once, and not stored."""
    return proposals.what_if(ctx, meeting_id, body.rules, body.base)


@router.post("/{meeting_id}/proposals", status_code=202)
def add_proposal(ctx: Ctx, meeting_id: str, body: Proposal) -> meetings.Meeting:
    """Starts its run. Get the meeting until the last of its `sources` is `ready`."""
    return proposals.add(ctx, meeting_id, body.rules, body.base, body.name)


@router.delete("/{meeting_id}/proposals")
def withdraw_proposal(ctx: Ctx, meeting_id: str, name: str) -> meetings.Meeting:
    return proposals.withdraw(ctx, meeting_id, name)


@router.get("/{meeting_id}/ballots")
def list_nicknames(ctx: Ctx, meeting_id: str, removed: bool = False) -> list[str]:
    """Nicknames alone. No route gives another person's group or weights."""
    return ballots.nicknames(ctx, meeting_id, removed=removed)


@router.delete("/{meeting_id}/ballots", status_code=204)
def remove_ballot(ctx: Ctx, meeting_id: str, nickname: str) -> None:
    ballots.remove(ctx, meeting_id, nickname)


@router.post("/{meeting_id}/ballots/restore", status_code=204)
def restore_ballot(ctx: Ctx, meeting_id: str, nickname: str) -> None:
    """Counts a removed ballot again."""
    ballots.restore(ctx, meeting_id, nickname)
