"""Logging in and out, and choosing a password through a one-time link."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse

from app.api.core import Ctx
from app.server import light
from app.services import logins
from engine.errors import InputError

COOKIE = "headwater_session"
OWN_PAGE = re.compile(r"/(?![/\\])[!-~]*")  # "//host" and "/\host" lead to another site.

router = APIRouter()
Typed = Annotated[str, Form()]


@router.get("/login")
@router.get("/logout")
def login_page(ctx: Ctx, next: str = "/") -> Response:
    if not ctx.settings.login_required:
        return RedirectResponse("/", 303)
    try:
        return light.page("login.html", name="", next=next, first=not logins.has_administrator(ctx))
    except InputError as error:
        return light.refusal(error)


@router.post("/login")
def log_in(ctx: Ctx, request: Request, name: Typed = "", password: Typed = "", next: Typed = "/") -> Response:
    address = request.client.host if request.client else ""
    try:
        return _enter(request, logins.log_in(ctx, name, password, address), next)
    except InputError as error:
        return light.page("login.html", error, name=name, next=next, first=False)


@router.get("/login/{secret}")
def invitation_page(ctx: Ctx, secret: str) -> Response:
    return _invitation(ctx, secret)


@router.post("/login/{secret}")
def accept_invitation(
    ctx: Ctx, request: Request, secret: str, name: Typed = "", password: Typed = "", again: Typed = ""
) -> Response:
    try:
        if password != again:
            raise InputError("The two passwords differ.", "Type them again.")
        return _enter(request, logins.accept(ctx, secret, name, password), "/")
    except InputError as error:
        return _invitation(ctx, secret, name, error)


@router.post("/logout")
def log_out(ctx: Ctx, request: Request) -> Response:
    try:
        logins.log_out(ctx, request.cookies.get(COOKIE, ""))
    except InputError as error:
        return light.refusal(error)
    response = RedirectResponse("/login", 303)
    response.delete_cookie(COOKIE)
    return response


def _invitation(ctx: Ctx, secret: str, name: str = "", error: InputError | None = None) -> Response:
    try:
        return light.page("invitation.html", error, invited=logins.invited(ctx, secret), name=name)
    except InputError as spent:
        return light.refusal(spent)


def _enter(request: Request, session: str, wanted: str) -> Response:
    response = RedirectResponse(wanted if OWN_PAGE.fullmatch(wanted) else "/", 303)
    secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    life = int(logins.SESSION_LIFE.total_seconds())
    response.set_cookie(COOKIE, session, life, httponly=True, samesite="lax", secure=secure)
    return response
