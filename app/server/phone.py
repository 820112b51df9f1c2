"""The page that a meeting's link opens. The guard has already checked the link."""

from fastapi import APIRouter, Response

from app.api.core import Ctx
from app.server import light
from app.services import ballots
from engine.errors import InputError

router = APIRouter()


@router.get("/m/{code}")
def ballot_page(ctx: Ctx) -> Response:
    try:
        return light.page("ballot.html", room=ballots.room(ctx))
    except InputError as error:
        return light.refusal(error)
