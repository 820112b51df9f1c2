"""The Account page: one's own password and API tokens."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, redraw
from app.dashboard.page import Visit
from app.dashboard.pages.accounts.parts import shown_once, when
from app.services import account
from app.services.context import Context
from app.services.users import ROLES
from engine.errors import InputError

LIVES = {"30": "30 days", "90": "90 days", "365": "A year"}


def layout(ctx: Context, visit: Visit) -> Any:
    me = account.me(ctx)
    if not ctx.settings.login_required or me.role is None:
        return [ui.header("Account"), ui.empty("This server runs without login", "So you need no account.")]
    password = ui.section(
        "Password",
        dmc.PasswordInput(id="account-current", label="Current password"),
        dmc.PasswordInput(id="account-new", label="New password", description="At least 12 characters."),
        dmc.PasswordInput(id="account-again", label="New password again"),
        ui.row(ui.button("Change and log out everywhere", "account-change")),
    )
    lives: Any = [{"value": days, "label": words} for days, words in LIVES.items()]
    tokens = ui.section(
        "API tokens",
        ui.muted("A script that sends a token acts as you."),
        html.Div(
            [
                dmc.TextInput(id="account-label", label="What it is for"),
                dmc.Select(id="account-days", label="Lasts", data=lives, value="90", allowDeselect=False),
                ui.button("Make a token", "account-add", icon="plus", kind="primary", **ui.data(submit="")),
            ],
            className="hw-inline-form",
        ),
        html.Div(id="account-secret"),
        html.Div(_tokens(ctx), id="account-tokens"),
    )
    role = f"{me.role.capitalize()}. {ROLES[me.role]}"
    return [ui.header(me.name, role), ui.split(password, tokens)]


def _tokens(ctx: Context) -> Any:
    def revoke(token: account.Token) -> Any:
        question = f"Revoke “{token.label}”? Scripts that use it will stop working."
        return ui.button("Revoke", {"account-revoke": token.id}, kind="quiet", size="xs", confirm=question)

    rows = [
        [one.label, ui.moment(one.created_at), when(one.expires_at), revoke(one)]
        for one in account.tokens(ctx)
    ]
    return ui.table(["For", "Made", "Expires", "Action"], rows, label="API tokens") if rows else None


@callback(
    Input("account-change", "n_clicks"),
    *(State(f"account-{name}", "value") for name in ("current", "new", "again")),
    prevent_initial_call=True,
)
def change_password(ctx: Context, _clicks: int, current: str, new: str, again: str) -> None:
    clicked()
    if new != again:
        raise InputError("The two new passwords differ.", "Type them again.")
    account.change_password(ctx, current or "", new or "")
    redraw()


@callback(
    Output("account-secret", "children"),
    Output("account-tokens", "children"),
    Input("account-add", "n_clicks"),
    Input({"account-revoke": ALL}, "n_clicks"),
    State("account-label", "value"),
    State("account-days", "value"),
    prevent_initial_call=True,
)
def change_tokens(ctx: Context, _add: int, _revoke: list[int], label: str, days: str) -> tuple[Any, Any]:
    if (button := clicked()) != "account-add":
        account.revoke_token(ctx, button["account-revoke"])
        return None, _tokens(ctx)
    token = account.add_token(ctx, label or "", int(days))
    return shown_once("Copy this token now. It cannot be shown again.", str(token.secret)), _tokens(ctx)
