"""Pages that need none of the dashboard's scripts: the login page, and the ballot on a phone."""

from functools import cache
from pathlib import Path
from typing import Any

from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app.errors import Refusal
from engine.errors import InputError

POLICY = "default-src 'self'; frame-ancestors 'none'; form-action 'self'; base-uri 'none'"


def page(template: str, error: InputError | None = None, **values: Any) -> HTMLResponse:
    status = 200 if error is None else error.status if isinstance(error, Refusal) else 422
    text = _templates().get_template(template).render(error=error, **values)
    return HTMLResponse(text.encode(errors="replace"), status, {"Content-Security-Policy": POLICY})


def refusal(error: InputError) -> HTMLResponse:
    return page("refusal.html", error)


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(Path(__file__).parent / "templates")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
