"""What happens around every request, whether for a page, a callback or the API."""

import logging
import secrets
import time

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import logs
from app.services.context import NOBODY, Context, serving

log = logging.getLogger("app.requests")


class BindContext:
    """Makes `current_context()` act as whoever the guard has recognised."""

    def __init__(self, app: ASGIApp, root: Context) -> None:
        self.app, self.root = app, root

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with serving(self.root.acting_as(scope.get("actor", NOBODY))):
            await self.app(scope, receive, send)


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
