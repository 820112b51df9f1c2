"""How large a request may be. Only one that carries a file, from a user who may upload, may be large."""

import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.core import PREFIX
from app.api.errors import error_response
from app.errors import Refusal, TooLarge
from app.intake.limits import MEGABYTE
from app.services.context import Permission, current_context

CALLBACK = "/_dash-update-component"
UPLOAD_ROUTE = re.compile(rf"{PREFIX}/(studies/import|surveys|surveys/[^/]+/sites)")
UPLOADED_FILE = re.compile(rb'"property": ?"contents", ?"value": ?\[?"data:')  # As dcc.Upload sends one.


class Allowance:
    """Counts a body as it arrives."""

    def __init__(self, path: str, headers: Headers) -> None:
        ctx = current_context()
        self.received = 0
        self._request_mb, self._upload_mb = ctx.settings.max_request_mb, ctx.settings.max_upload_mb
        self._stated, self.most = self._request_mb, self._request_mb * MEGABYTE
        self._opening: bytearray | None = None  # Kept until it is known whether a callback has a file.
        if not ctx.can(Permission.EDIT_SURVEYS):
            return
        if path == CALLBACK:  # A file travels as base64 inside the JSON.
            self._stated, self._opening = self._upload_mb, bytearray()
            self.most += self._upload_mb * MEGABYTE * 4 // 3
        elif UPLOAD_ROUTE.fullmatch(path) and headers.get("content-type", "").startswith("multipart/"):
            self._stated, self.most = self._upload_mb, self.most + self._upload_mb * MEGABYTE

    @property
    def exceeded(self) -> bool:
        return self.received > self.most

    @property
    def refusal(self) -> TooLarge:
        return TooLarge(f"The request is larger than {self._stated} MB.", "Split it, or send a smaller one.")

    def count(self, chunk: bytes) -> None:
        self.received += len(chunk)
        if self._opening is not None:
            self._opening += chunk
            if self.received > (plain := self._request_mb * MEGABYTE):
                if not UPLOADED_FILE.search(self._opening):
                    self._stated, self.most = self._request_mb, plain
                self._opening = None


class LimitBody:
    """Refuses a body that is declared too long unread, and any other as soon as it passes the limit."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        headers = Headers(scope=scope)
        if headers.get("content-encoding", "identity") != "identity":  # Dash would unpack it past the limit.
            refusal = Refusal("The request is compressed.", "Send it with no Content-Encoding.")
            return await error_response(refusal)(scope, receive, send)
        allowance, declared = Allowance(scope["path"], headers), headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > allowance.most:
            return await error_response(allowance.refusal)(scope, receive, send)

        async def counted() -> Message:
            if not allowance.exceeded:
                message = await receive()
                allowance.count(message.get("body", b""))
                if not allowance.exceeded:
                    return message
                await error_response(allowance.refusal)(scope, receive, send)
            raise allowance.refusal

        async def unless_refused(message: Message) -> None:
            if not allowance.exceeded:
                await send(message)

        try:
            await self.app(scope, counted, unless_refused)
        except Exception:
            if not allowance.exceeded:
                raise
