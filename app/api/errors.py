"""Every refusal has one shape: a sentence to show, and the problems behind it."""

from collections.abc import Mapping, Sequence
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from app import logs
from app.api.core import PREFIX, JsonResponse
from app.errors import Refusal
from engine.errors import InputError, Problem

HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "30"}, 503: {"Retry-After": "5"}}
SEE_REFERENCE = f"{PREFIX}/docs lists the routes and their fields."


class ErrorBody(BaseModel):
    detail: str
    problems: list[Problem]


def error_response(error: InputError) -> Response:
    status = error.status if isinstance(error, Refusal) else 422
    return _response(status, error.problems, HEADERS.get(status))


def install(api: FastAPI) -> None:
    @api.exception_handler(InputError)
    async def refused(request: Request, error: InputError) -> Response:
        return error_response(error)

    @api.exception_handler(RequestValidationError)
    async def malformed(request: Request, error: RequestValidationError) -> Response:
        return _response(422, [problem for fault in error.errors()[:20] for problem in _problems(fault)])

    @api.exception_handler(HTTPException)
    async def unrouted(request: Request, error: HTTPException) -> Response:
        if isinstance(error.__cause__, InputError):  # FastAPI wraps what is raised while it reads the body.
            return error_response(error.__cause__)
        return _response(error.status_code, [Problem(f"{error.detail}.", SEE_REFERENCE)], error.headers)

    @api.exception_handler(Exception)
    async def broken(request: Request, error: Exception) -> Response:
        mend = f"The server's log has the details under request {logs.request_id.get()}."
        return _response(500, [Problem("Headwater met an error of its own.", mend)])


def _problems(fault: Mapping[str, Any]) -> Sequence[Problem]:
    if isinstance(raised := fault.get("ctx", {}).get("error"), InputError):
        return raised.problems
    if isinstance(fault.get("input"), bytes):
        return [Problem("The body was not sent as JSON.", "Add the header Content-Type: application/json.")]
    return [Problem(f"{fault['msg']}.", SEE_REFERENCE, ".".join(map(str, fault["loc"][1:] or fault["loc"])))]


def _response(status: int, problems: Sequence[Problem], headers: Mapping[str, str] | None = None) -> Response:
    def writable(text: str) -> str:  # A message may quote half of a surrogate pair from the request.
        return text.encode(errors="replace").decode()

    problems = [Problem(writable(p.cause), writable(p.mend), writable(p.field)) for p in problems]
    return JsonResponse({"detail": "\n".join(map(str, problems)), "problems": problems}, status, headers)
