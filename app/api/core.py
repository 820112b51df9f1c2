"""What every route uses: the caller's Context, and responses for JSON and for files."""

from typing import Annotated, Any

from fastapi import Depends, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict

from app import jsontext
from app.reports.downloads import Download
from app.services.context import Context, current_context

PREFIX = "/api/v1"


async def _context() -> Context:
    return current_context()


Ctx = Annotated[Context, Depends(_context)]


class Strict(BaseModel):
    """A request body in which a misspelt key is refused."""

    model_config = ConfigDict(extra="forbid")


class Accepted(BaseModel):
    """The answer to a request that queued a job."""

    id: str


class JsonResponse(JSONResponse):
    """Writes null for NaN. Return one directly for NumPy values, large results, or bytes that are JSON."""

    def render(self, content: Any) -> bytes:
        return content if isinstance(content, bytes) else jsontext.dumps(content)


def attachment(download: Download) -> Response:
    headers = {"Content-Disposition": download.content_disposition}
    return Response(download.content, media_type=download.media_type, headers=headers)
