"""The files of static/css and static/js, each kind joined in order of name to spare the browser requests."""

from hashlib import sha256

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from app.discovery import bundled_folder

MEDIA_TYPES = {"css": "text/css", "js": "text/javascript"}


def bundle(kind: str) -> Route:
    """Its address changes with its content, so a browser may keep it for good."""
    files = sorted((bundled_folder("static") / kind).glob(f"*.{kind}"))
    content = b"\n".join(file.read_bytes() for file in files)
    headers = {"Cache-Control": "max-age=31536000, immutable"}

    async def serve(request: Request) -> Response:
        return Response(content, media_type=MEDIA_TYPES[kind], headers=headers)

    return Route(f"/static/{kind}/all-{sha256(content).hexdigest()[:12]}.{kind}", serve)
