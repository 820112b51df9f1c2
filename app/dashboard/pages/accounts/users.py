"""The Users page."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from app.dashboard import ui
from app.dashboard.callbacks import callback, clicked, notify
from app.dashboard.page import Visit
from app.dashboard.pages.accounts.parts import TABS, shown_once, when
from app.dashboard.whereabouts import own_origin
from app.services import users
from app.services.context import Context, Permission
from engine.errors import InputError

ROLES: Any = [{"value": role, "label": role.capitalize()} for role in users.ROLES]
NO_LOGIN = (
    "This server runs without login, on this computer alone. "
    "These accounts apply once it is started with --require-login, or on a network with --host."
)


def layout(ctx: Context, visit: Visit) -> Any:
    adding = ui.section(
        "Add a user",
        dmc.TextInput(id="users-name", label="Name", description="What they type to log in."),
        dmc.Select(id="users-role", label="Role", data=ROLES, value="viewer", allowDeselect=False),
        ui.row(
            ui.button("Add and make a link", "users-add", icon="plus", kind="primary", **ui.data(submit=""))
        ),
        *(ui.muted([html.Strong(f"{role.capitalize()}. "), words]) for role, words in users.ROLES.items()),
    )
    listing = ui.section("Users", html.Div(_table(ctx), id="users-table"))
    return [
        ui.header("Administration", "Who may do what?"),
        ui.tabs(TABS, "Users"),
        None if ctx.settings.login_required else ui.notice(NO_LOGIN),
        html.Div(id="users-link", role="status"),
        ui.split(adding, listing),
    ]


def _table(ctx: Context) -> Any:
    rows = [[_who(user), _role(user), _actions(user)] for user in users.list_users(ctx)]
    if not rows:
        return ui.empty("No users yet", "Add an administrator first.", icon="user")
    return ui.table(["User", "Role", "Actions"], rows, label="Users")


def _who(user: users.User) -> html.Div:
    state = ui.muted(f"{user.state.capitalize()}. Last login: {when(user.last_login_at)}")
    return html.Div([html.Strong(user.name), state], className="hw-who")


def _role(user: users.User) -> Any:
    label = ui.aria(label=f"Role of {user.name}")
    return dmc.Select(
        id={"users-role": user.id}, data=ROLES, value=user.role, allowDeselect=False, w=150, **label
    )


def _actions(user: users.User) -> Any:
    def button(label: str, action: str, confirm: str = "") -> Any:
        return ui.button(label, {"users": action, "user": user.id}, kind="quiet", size="xs", confirm=confirm)

    if user.disabled:
        return button("Enable", "enable")
    return ui.row(
        button("Reset password", "reset", f"End the password, sessions and tokens of {user.name}?"),
        button("Disable", "disable", f"Log {user.name} out, end their tokens and keep them out?"),
    )


@callback(
    Output("users-link", "children"),
    Output("users-table", "children"),
    Input("users-add", "n_clicks"),
    Input({"users": ALL, "user": ALL}, "n_clicks"),
    State("users-name", "value"),
    State("users-role", "value"),
    needs=Permission.ADMINISTER,
    prevent_initial_call=True,
)
def act(ctx: Context, _add: int, _others: list[int], name: str, role: str) -> tuple[Any, Any]:
    if (button := clicked()) == "users-add":
        invited = users.add(ctx, name or "", role)
    elif button["users"] == "reset":
        invited = users.reset_password(ctx, button["user"])
    else:
        users.change(ctx, button["user"], disabled=button["users"] == "disable")
        return no_update, _table(ctx)
    words = f"Send {invited.user.name} this link to choose a password. It works once, for a week."
    return shown_once(words, f"{own_origin(ctx)}{invited.link}"), _table(ctx)


@callback(
    Output("users-table", "children", allow_duplicate=True),
    Input({"users-role": ALL}, "value"),
    needs=Permission.ADMINISTER,
    prevent_initial_call=True,
)
def change_role(ctx: Context, _roles: list[str]) -> Any:
    if len(dash.ctx.triggered) != 1:
        raise PreventUpdate
    user_id, role = clicked()["users-role"], dash.ctx.triggered[0]["value"]
    if any((user.id, user.role) == (user_id, role) for user in users.list_users(ctx)):
        raise PreventUpdate
    try:
        notify(f"{users.change(ctx, user_id, role=role).name} is now {role}.")
    except InputError as error:  # The table is drawn again, so that it shows the role that still holds.
        notify(str(error), "red")
    return _table(ctx)
