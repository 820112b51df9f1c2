"""The web server: the API, static files and the dashboard behind one guard."""

from fastapi import FastAPI
from starlette.middleware.gzip import GZipMiddleware
from starlette.routing import Route
from starlette.staticfiles import StaticFiles

from app.api import create_api
from app.discovery import bundled_folder
from app.server import guard
from app.server.middleware import BindContext, LimitBody, LogRequests
from app.services.context import Context


def create_server(root: Context, *, dashboard: bool = True) -> FastAPI:
    server = FastAPI(openapi_url=None)
    server.state.root, server.state.api = root, create_api()
    # The API is its own application, so that Dash's catch-all route and error pages never answer for it.
    server.router.routes += [Route(path, server.state.api) for path in ("/api", "/api/{path:path}")]
    server.mount("/static", StaticFiles(directory=bundled_folder("static")), name="static")
    if dashboard:
        from app.dashboard import mount_dashboard

        mount_dashboard(server)

    # A request meets these from the last to the first.
    server.add_middleware(BindContext, root=root)
    guard.install(server, root)
    server.add_middleware(LimitBody, settings=root.settings)
    server.add_middleware(GZipMiddleware, minimum_size=2000, compresslevel=1)
    server.add_middleware(LogRequests)
    return server
