"""What happens around every request, whether for a page, a callback or the API."""

import logging
import secrets
import time

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import logs
from app.api.errors import error_response
from app.errors import TooLarge
from app.services.context import NOBODY, Context, serving
from app.settings import Settings

log = logging.getLogger("app.requests")

MEGABYTE = 2**20


class BindContext:
    """Makes `current_context()` act as whoever the guard has recognised."""

    def __init__(self, app: ASGIApp, root: Context) -> None:
        self.app, self.root = app, root

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with serving(self.root.acting_as(scope.get("actor", NOBODY))):
            await self.app(scope, receive, send)


class LimitBody:
    """Refuses a body that is declared too long unread, and any other as soon as it passes the limit."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app, self.settings = app, settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        headers = Headers(scope=scope)
        limit, refusal = self._limit(scope["path"], headers.get("content-type", ""))
        declared = headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > limit:
            return await error_response(refusal)(scope, receive, send)
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                await error_response(refusal)(scope, receive, send)
                raise refusal
            return message

        async def unless_refused(message: Message) -> None:
            if received <= limit:
                await send(message)

        try:
            await self.app(scope, counted, unless_refused)
        except Exception:
            if received <= limit:
                raise

    def _limit(self, path: str, content_type: str) -> tuple[int, TooLarge]:
        request, upload = self.settings.max_request_mb, self.settings.max_upload_mb
        if path.startswith("/_dash-update-component"):  # A page sends its files as base64 inside JSON.
            stated, megabytes = upload, upload * 4 / 3 + request
        elif content_type.startswith("multipart/form-data"):
            stated, megabytes = upload, upload + 0.1
        else:
            stated, megabytes = request, request
        refusal = TooLarge(f"The request is larger than {stated} MB.", "Split it, or send a smaller one.")
        return int(megabytes * MEGABYTE), refusal


class LogRequests:
    """Gives each request an id and one line in the log.

    The line holds the route's pattern and never the address itself, which may carry a meeting's secret.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        request_id, started, status = secrets.token_hex(6), time.perf_counter(), 500
        logs.request_id.set(request_id)

        async def stamped(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                headers["X-Request-ID"], headers["X-Content-Type-Options"] = request_id, "nosniff"
            await send(message)

        try:
            await self.app(scope, receive, stamped)
        finally:
            route = getattr(scope.get("route"), "path", "-")
            routine = status < 400 and (scope["method"] == "GET" or scope["path"].startswith("/_dash"))
            log.log(
                logging.DEBUG if routine else logging.INFO,
                "%s %s %d %.0f ms user=%s",
                *(scope["method"], route, status, 1000 * (time.perf_counter() - started)),
                scope.get("actor", NOBODY).id,
            )
