"""Builds the Dash application and hangs it on the server."""

from dash import Dash, _dash_renderer
from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.dashboard import shell
from app.dashboard.callbacks import register_all
from app.dashboard.page import all_pages, page_at
from app.discovery import bundled_folder
from app.static_folder import bundle

REACT_VERSION = "19.2.4"
NOT_PAGES = ("/_dash-", "/_reload-hash", "/_favicon.ico", "/guide/images/")
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/static/icons/headwater.svg">{%css%}</head>
<body><noscript>Headwater needs JavaScript.</noscript>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def mount_dashboard(server: FastAPI) -> None:
    """Call it last: the dashboard takes every address that the server has no route for."""
    all_pages()  # Importing the pages records their callbacks.
    # Mantine needs React 19. Dash's only other switch is a variable that it reads on import, and prints.
    _dash_renderer._set_react_version(REACT_VERSION)
    inner = FastAPI(openapi_url=None)
    dash = Dash(
        __name__,
        server=inner,  # type: ignore[arg-type]
        title="Headwater",
        update_title=None,
        index_string=INDEX,
        include_assets_files=False,
        external_stylesheets=[bundle("css").address],
        external_scripts=[bundle("js").address],
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        add_log_handler=False,
        shared_storage=None,
        enable_mcp=False,
    )
    dash.layout = shell.layout()
    register_all(dash)

    inner.mount("/guide/images", StaticFiles(directory=bundled_folder("docs") / "images"))
    inner.add_middleware(OneDocument)
    server.state.dash = dash
    server.mount("/", inner)


class OneDocument:
    """Answers the address of any page with Dash's document. One that leads nowhere gets it with a 404."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"].startswith(NOT_PAGES):
            await self.app(scope, receive, send)
            return
        known, scope["path"] = page_at(scope["path"]), "/"

        async def with_status(message: Message) -> None:
            await send({**message, "status": 404} if not known and message.get("status") == 200 else message)

        await self.app(scope, receive, with_status)
