"""headwater users"""

import sys
from typing import TYPE_CHECKING

import click

from app.cli.core import json_option, print_list
from app.cli.database import with_database

if TYPE_CHECKING:
    from app.services.context import Context

ROLE = click.Choice(["viewer", "biologist", "manager", "administrator"])
link_option = click.option("--link", is_flag=True, help="Print a link at which they choose a password.")


@click.group()
def command() -> None:
    """Add users, and change their roles and passwords.

    A password is asked for, or read from the first line of a pipe.
    """


@command.command("list")
@json_option
@with_database
def list_users(ctx: "Context", as_json: bool) -> None:
    """List the users."""
    from app.services import users

    found = users.list_users(ctx)
    print_list(found, as_json, name=lambda u: u.name, role=lambda u: u.role, state=lambda u: u.state)


@command.command()
@click.argument("name")
@click.option("--role", type=ROLE, required=True)
@link_option
@with_database
def add(ctx: "Context", name: str, role: str, link: bool) -> None:
    """Add a user."""
    from app.services import users

    invited = users.add(ctx, name, role, None if link else _password())
    _say(f"Added {invited.user.name} as {role}.", ctx.settings.public_url, invited.link)


@command.command()
@click.argument("name")
@click.option("--role", type=ROLE)
@click.option("--disable/--enable", "disabled", default=None, help="Disabling ends sessions and tokens.")
@with_database
def change(ctx: "Context", name: str, role: str | None, disabled: bool | None) -> None:
    """Change a user's role, or disable them."""
    from app.services import users

    user = users.change(ctx, users.named(ctx, name).id, role=role, disabled=disabled)
    click.echo(f"{user.name}: {user.role}, {user.state}.", err=True)


@command.command()
@click.argument("name")
@link_option
@with_database
def reset(ctx: "Context", name: str, link: bool) -> None:
    """Replace a lost password, and end the user's sessions and tokens."""
    from app.services import users

    invited = users.reset_password(ctx, users.named(ctx, name).id, None if link else _password())
    _say(f"Reset the password of {invited.user.name}.", ctx.settings.public_url, invited.link)


def _password() -> str:
    if sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    return sys.stdin.readline().rstrip("\r\n")


def _say(done: str, public_url: str | None, link: str | None) -> None:
    click.echo(done, err=True)
    if link:
        click.echo(f"They choose a password at this {'link' if public_url else 'path'}, once:", err=True)
        click.echo((public_url or "") + link)
