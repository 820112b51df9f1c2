"""Decides who each request acts as, by setting `scope["actor"]`. A request without one may do nothing."""

from fastapi import FastAPI
from starlette.types import ASGIApp, Receive, Scope, Send

from app.services.context import LOCAL_USER, Context


class ActAsLocalUser:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        scope["actor"] = LOCAL_USER
        await self.app(scope, receive, send)


def install(server: FastAPI, root: Context) -> None:
    if not root.settings.login_required:
        server.add_middleware(ActAsLocalUser)


def announce(root: Context, url: str) -> None:
    """Tells the operator, once the server listens, how to get in."""
    print(f"Headwater is at {url}", flush=True)
