"""The web server: the API, static files and the dashboard behind one guard."""

import asyncio
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager

from fastapi import FastAPI
from starlette.routing import Route

from app.server import guard
from app.server.bodies import LimitBody
from app.server.compression import CompressForOthers
from app.server.lazy_api import LazyApi
from app.server.middleware import BindContext, LogRequests
from app.services.context import Context
from app.static_folder import StaticFolder

CALLBACK_THREADS = 40  # As many as FastAPI gives to routes.


def create_server(root: Context, *, dashboard: bool = True) -> FastAPI:
    server = FastAPI(openapi_url=None, lifespan=_with_threads)
    server.state.root, server.state.api = root, LazyApi()
    # The API is its own application, so that Dash's catch-all route and error pages never answer for it.
    server.router.routes += [Route(path, server.state.api) for path in ("/api", "/api/{path:path}")]
    server.mount("/static", StaticFolder(), name="static")
    if dashboard:
        from app.dashboard import mount_dashboard
        from app.server import dash_faults

        mount_dashboard(server)
        dash_faults.mend(server.state.dash.server)

    # A request meets these from the last to the first.
    server.add_middleware(LimitBody)
    server.add_middleware(BindContext, root=root)
    guard.install(server, root)
    server.add_middleware(CompressForOthers)
    server.add_middleware(LogRequests)
    return server


@asynccontextmanager
async def _with_threads(server: FastAPI) -> AsyncIterator[None]:
    """Callbacks run on asyncio's threads. On two cores there are six, which a few slow callbacks fill."""
    asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(CALLBACK_THREADS, "callback"))
    yield
