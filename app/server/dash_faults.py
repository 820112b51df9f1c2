"""Two things that Dash and Plotly get wrong on a server with threads."""

import importlib
import logging
import sys
from types import ModuleType, SimpleNamespace

from _plotly_utils import optional_imports
from dash.exceptions import PreventUpdate
from fastapi import FastAPI
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Receive, Scope, Send

log = logging.getLogger(__name__)


class LogErrors:
    """Dash answers an error with 500 and logs nothing."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await self.app(scope, receive, send)
        except Exception as error:
            # A body that was cut off or refused reaches Dash as None. That is no error of the server's.
            unread = scope["method"] == "POST" and scope["state"].get("json_body") is None
            if not (unread or isinstance(error, PreventUpdate)):
                log.exception("the dashboard met an unexpected error")
            raise


def finished_module(name: str, default: None = None) -> ModuleType | None:
    """Plotly takes pandas from `sys.modules`, where another thread may have it half imported. This waits."""
    return importlib.import_module(name) if name in sys.modules else default


def mend(dash_server: FastAPI) -> None:
    dash_server.user_middleware.append(Middleware(LogErrors))  # The last is inside Dash's own.
    optional_imports.sys = SimpleNamespace(modules=SimpleNamespace(get=finished_module))
