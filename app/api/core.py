"""What every route uses: the caller's Context, and responses for JSON and for files."""

import json
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict

from app import jsontext
from app.reports.downloads import Download
from app.services.context import Context, current_context
from engine.errors import InputError

PREFIX = "/api/v1"


async def _context() -> Context:
    return current_context()


Ctx = Annotated[Context, Depends(_context)]


async def refuse_unstorable_json(request: Request) -> None:
    """Python reads JSON that nothing here could store or quote back, so it is stopped at the door."""
    if "json" in request.headers.get("content-type", "").partition(";")[0].lower() and await request.body():
        try:
            jsontext.dumps(sent := await request.json())
            json.dumps(sent, allow_nan=False)  # NaN would be stored as null, which often means no limit.
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"The JSON cannot be used: {error}.", "Correct it and send it again.") from None


class Strict(BaseModel):
    """A request body in which a misspelt key is refused."""

    model_config = ConfigDict(extra="forbid")


class Renaming(Strict):
    name: str


class Accepted(BaseModel):
    """The answer to a request that queued a job."""

    id: str


def accepted(response: Response, collection: str, job_id: str) -> Accepted:
    """Also says in `Location` where to follow the job."""
    response.headers["Location"] = f"{PREFIX}/{collection}/{job_id}"
    return Accepted(id=job_id)


class JsonResponse(JSONResponse):
    """Writes null for NaN. Return one directly for NumPy values, large results, or bytes that are JSON."""

    def render(self, content: Any) -> bytes:
        return content if isinstance(content, bytes) else jsontext.dumps(content)


def attachment(download: Download) -> Response:
    headers = {"Content-Disposition": download.content_disposition}
    return Response(download.content, media_type=download.media_type, headers=headers)
