"""A meeting, for a participant. These are the only routes that a meeting's link opens."""

from typing import Annotated

from fastapi import APIRouter, Header, Request
from pydantic import Field

from app.api.core import Ctx, Strict
from app.services import ballots

router = APIRouter(prefix="/room", tags=["meetings"])

Key = Annotated[str, Header(description="16 or more random characters that you make up and keep.")]


class Ballot(Strict):
    group: str
    weights: dict[str, float] = Field(description="From 0 to 100, by the name of each objective.")
    nickname: str = Field("", description="One is made up if this is empty.")


@router.get("")
def get_room(ctx: Ctx, ballot_key: Key = "") -> ballots.Room:
    """Send the code of the meeting's link as `Authorization: Bearer CODE`."""
    return ballots.room(ctx, ballot_key)


@router.put("/ballot")
def cast_ballot(ctx: Ctx, request: Request, body: Ballot, ballot_key: Key = "") -> ballots.Room:
    """Casts a ballot, or revises the one with this key. The answer holds the options that fit it."""
    address = request.client.host if request.client else ""
    return ballots.cast_ballot(ctx, ballot_key, body.group, body.weights, body.nickname, address)
