"""The API's reference page, drawn from its OpenAPI schema with no script and nothing from the internet."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from app.api.core import Ctx
from app.services.context import Permission

router = APIRouter(include_in_schema=False)


@router.get("/docs")
def reference_page(ctx: Ctx, request: Request) -> HTMLResponse:
    from jinja2 import Environment, FileSystemLoader

    ctx.require(Permission.VIEW)
    schema = request.app.openapi()
    topics: dict[str, list[Any]] = defaultdict(list)
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            topics[operation.get("tags", ["other"])[0]].append((method.upper(), path, operation))
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    return HTMLResponse(templates.get_template("reference.html").render(schema=schema, topics=topics))
