"""Builds the Dash application and hangs it on the server."""

from dash import Dash, _dash_renderer
from dash.backends._fastapi import set_current_request
from fastapi import FastAPI, Request
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

from app.dashboard import shell
from app.dashboard.callbacks import register_all
from app.dashboard.page import all_pages, page_at
from app.discovery import bundled_folder

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/static/icons/headwater.svg">{%css%}</head>
<body><noscript>Headwater needs JavaScript.</noscript>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def mount_dashboard(server: FastAPI) -> None:
    """Call it last: the dashboard takes every address that the server has no route for."""
    all_pages()  # Importing the pages records their callbacks.
    _dash_renderer._set_react_version("19.2.4")  # Mantine needs React 19; this is Dash's documented switch.
    inner = FastAPI(openapi_url=None)
    dash = Dash(
        __name__,
        server=inner,  # type: ignore[arg-type]
        title="Headwater",
        update_title=None,
        index_string=INDEX,
        include_assets_files=False,
        external_stylesheets=_static("css"),
        external_scripts=_static("js"),
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        add_log_handler=False,
        shared_storage=None,
        enable_mcp=False,
    )
    dash.layout = shell.layout()
    register_all(dash)

    inner.mount("/guide/images", StaticFiles(directory=bundled_folder("docs") / "images"))

    @inner.get("/{path:path}")
    def index(path: str, request: Request) -> HTMLResponse:
        set_current_request(request)  # As Dash's own catch-all does. The thread has its own context.
        return HTMLResponse(dash.index(), 200 if page_at(f"/{path}") else 404)

    server.state.dash = dash
    server.mount("/", inner)


def _static(kind: str) -> list:
    files = sorted((bundled_folder("static") / kind).glob(f"*.{kind}"))
    return [f"/static/{kind}/{file.name}?v={file.stat().st_mtime_ns}" for file in files]
