"""Serves the `static` folder, and its styles and its scripts each joined into one, to spare requests."""

import mimetypes
from functools import cache
from hashlib import sha256
from pathlib import PurePath
from typing import NamedTuple

from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from app.discovery import bundled_folder

# Python asks the Windows registry, which often calls a script text/plain. A browser would not run it.
_MEDIA_TYPES = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
_KEEP_FOR_GOOD = {"Cache-Control": "max-age=31536000, immutable"}


class Bundle(NamedTuple):
    path: str  # Within the folder. It changes with the content.
    content: bytes

    @property
    def address(self) -> str:
        return f"/static/{self.path}"


@cache
def bundle(kind: str) -> Bundle:
    """The files of `static/css` or `static/js`, in order of name."""
    files = sorted((bundled_folder("static") / kind).glob(f"*.{kind}"))
    content = b"\n".join(file.read_bytes() for file in files)
    return Bundle(f"{kind}/all-{sha256(content).hexdigest()[:12]}.{kind}", content)


class StaticFolder(StaticFiles):
    def __init__(self) -> None:
        super().__init__(directory=bundled_folder("static"))
        for kind, media_type in _MEDIA_TYPES.items():
            mimetypes.add_type(media_type, f".{kind}")

    async def get_response(self, path: str, scope: Scope) -> Response:
        for kind in ("css", "js"):
            if PurePath(path).as_posix() == bundle(kind).path and scope["method"] in ("GET", "HEAD"):
                return Response(bundle(kind).content, media_type=_MEDIA_TYPES[kind], headers=_KEEP_FOR_GOOD)
        return await super().get_response(path, scope)
