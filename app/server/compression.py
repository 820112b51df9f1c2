"""Compresses answers, unless the client is on this machine, where that takes longer than it saves."""

from starlette.datastructures import Headers
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

LOOPBACK = ("127.0.0.1", "::1")


class CompressForOthers:
    def __init__(self, app: ASGIApp) -> None:
        self.app, self._compressing = app, GZipMiddleware(app, minimum_size=2000, compresslevel=1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await (self.app if _is_local(scope) else self._compressing)(scope, receive, send)


def _is_local(scope: Scope) -> bool:
    """A proxy on this machine is not: it passes the answer on."""
    client = scope.get("client")
    return bool(client and client[0] in LOOPBACK) and "x-forwarded-for" not in Headers(scope=scope)
