"""Decides who each request acts as, by setting `scope["actor"]`, and turns away those who are nobody.

It only opens the door: what an actor may do inside is checked by each service.
"""

import asyncio
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.responses import RedirectResponse
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.core import PREFIX
from app.api.errors import error_response
from app.errors import Unauthenticated
from app.server import light, login, phone
from app.server.origins import Origins
from app.services import logins, meeting_links
from app.services.context import LOCAL_USER, NOBODY, Actor, Context
from engine.errors import InputError

Found = TypeVar("Found")

OPEN = re.compile(rf"{PREFIX}/health|/login(/[^/]+)?|/logout|/static/.+")
BALLOT_PAGE = re.compile(r"/m/([^/]+)")
ROOM = (f"{PREFIX}/room", f"{PREFIX}/room/ballot")
HEADERS = {
    "Cache-Control": "no-store",  # Nothing stays on a shared computer after logout.
    "Content-Security-Policy": "frame-ancestors 'none'; object-src 'none'; base-uri 'self'",
    "Referrer-Policy": "same-origin",
}

# Threads of its own, or a queue of ballots in the routes' threads would hold up the room's screen.
_lookups = ThreadPoolExecutor(8, "guard")


class Guard:
    def __init__(self, app: ASGIApp, root: Context) -> None:
        self.app, self.ctx, self.origins = app, root.acting_as(NOBODY), Origins(root.settings)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        if scope["type"] == "websocket":  # Nothing uses one, and browsers let any site open one.
            return await send({"type": "websocket.close", "code": 1008})
        request, answer, path = Request(scope), self.app, scope["path"]
        try:
            self.origins.check(request.method, request.headers)
            if not OPEN.fullmatch(path):
                scope["actor"] = await self._identify(request)
        except InputError as error:
            answer = _refusal(request, error)

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if path.startswith(("/static/icons/", "/static/fonts/")):
                    headers.setdefault("Cache-Control", "max-age=86400")
                elif "etag" in headers:  # A script or a style: kept, but checked before each use.
                    headers.setdefault("Cache-Control", "no-cache")
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        return await answer(scope, receive, with_headers)

    async def _identify(self, request: Request) -> Actor:
        """A meeting's link counts on the participants' page and routes, and is worth nothing elsewhere."""
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        page = BALLOT_PAGE.fullmatch(request.scope["path"]) if request.method == "GET" else None
        if page or request.scope["path"] in ROOM:
            return await self._look_up(meeting_links.guest, page[1] if page else secret)
        if not self.ctx.settings.login_required:
            return LOCAL_USER
        if scheme.lower() == "bearer":
            return await self._look_up(logins.by_token, secret.strip())
        session = request.cookies.get(login.COOKIE)
        if session and (actor := await self._look_up(logins.by_session, session)):
            return actor
        raise Unauthenticated("You are not logged in.", "Log in, or send an API token.")

    async def _look_up(self, holder_of: Callable[[Context, str], Found], secret: str) -> Found:
        context = copy_context()  # It carries the request's id into the log.
        return await asyncio.wrap_future(_lookups.submit(lambda: context.run(holder_of, self.ctx, secret)))


def install(server: FastAPI, root: Context) -> None:
    # Ahead of the dashboard, which takes any address.
    server.router.routes[:0] = [*login.router.routes, *phone.router.routes]
    server.add_middleware(Guard, root=root)


def announce(root: Context, url: str) -> None:
    """Tells the operator, once the server listens, how to get in."""
    settings, lines = root.settings, [f"Headwater is at {url}"]
    if settings.login_required and (path := logins.first_link(root)):
        lines.append(f"Make the first administrator at {url}{path} (it works once, for a day)")
    if not settings.login_required and (settings.public_url or settings.allowed_hosts):
        lines.append(
            "Warning: anyone who reaches it through a proxy is an administrator. Use --require-login."
        )
    print("\n".join(lines), flush=True)


def _refusal(request: Request, error: InputError) -> Response:
    path, query = request.scope["path"], request.scope["query_string"].decode("latin-1")
    if request.method != "GET" or path.startswith(("/api/", "/_")):
        return error_response(error)
    if isinstance(error, Unauthenticated) and not BALLOT_PAGE.fullmatch(path):
        wanted = quote(path) + (f"?{query}" if query else "")
        return RedirectResponse("/login" if wanted == "/" else f"/login?next={quote(wanted, safe='')}", 303)
    return light.refusal(error)
