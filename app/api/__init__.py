"""The HTTP API. Each module of `routes` has a `router`, which is served under /api/v1."""

from fastapi import Depends, FastAPI

from app.api import errors, reference
from app.api.core import PREFIX, JsonResponse, refuse_unstorable_json
from app.discovery import import_modules
from engine import __version__


def create_api() -> FastAPI:
    api = FastAPI(
        title="Headwater API",
        version=__version__,
        openapi_url=f"{PREFIX}/openapi.json",
        docs_url=None,  # FastAPI's own pages load scripts from the internet.
        redoc_url=None,
        default_response_class=JsonResponse,
        dependencies=[Depends(refuse_unstorable_json)],
        responses={"4XX": {"model": errors.ErrorBody, "description": "Refused, with the cause and the mend"}},
    )
    errors.install(api)
    for module in (*import_modules("app.api.routes"), reference):
        api.include_router(module.router, prefix=PREFIX)
    return api
