"""One's own account, the users, and the audit record."""

from typing import Any

from dash import html

from app.dashboard import rail, ui
from app.dashboard.page import Page
from app.dashboard.pages.accounts import audit, own, users
from app.services.context import Context, Permission


def footer(ctx: Context) -> Any:
    entries: list[Any] = []
    if ctx.can(Permission.ADMINISTER):
        entries.append(ui.link([ui.icon("settings"), "Administration"], "/users"))
    if ctx.settings.login_required:
        leave = html.Button([ui.icon("log-out"), "Log out"], type="submit")
        entries.append(ui.link([ui.icon("user"), html.Span(ctx.actor.name)], "/account"))
        entries.append(html.Form(leave, action="/logout", method="post"))
    return html.Div(entries, className="hw-nav hw-account")


rail.FOOTERS.append(footer)

pages = [
    Page("/account", "Account", own.layout),
    Page("/users", "Users", users.layout, needs=Permission.ADMINISTER),
    Page("/audit", "Audit record", audit.layout, needs=Permission.ADMINISTER),
]
