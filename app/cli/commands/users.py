"""headwater users"""

import sys
from pathlib import Path

import click

from app.cli.core import data_dir_option, json_option, print_json, print_table, stored

ROLE = click.Choice(["viewer", "biologist", "manager", "administrator"])
link_option = click.option("--link", is_flag=True, help="Print a link at which they choose a password.")


@click.group()
def command() -> None:
    """Add users, change their roles, and make API tokens.

    A password is asked for, or read from the first line of a pipe.
    """


@command.command("list")
@data_dir_option
@json_option
def list_users(data_dir: Path | None, as_json: bool) -> None:
    """List the users."""
    from app.services import users

    with stored(data_dir) as ctx:
        found = users.list_users(ctx)
    if as_json:
        return print_json(found)
    return print_table(["Name", "Role", "State"], [[user.name, user.role, user.state] for user in found])


@command.command()
@click.argument("name")
@click.option("--role", type=ROLE, required=True)
@link_option
@data_dir_option
def add(name: str, role: str, link: bool, data_dir: Path | None) -> None:
    """Add a user."""
    from app.services import users

    with stored(data_dir) as ctx:
        invited = users.add(ctx, name, role, None if link else _password())
        _say(f"Added {invited.user.name} as {role}.", ctx.settings.public_url, invited.link)


@command.command()
@click.argument("name")
@click.option("--role", type=ROLE)
@click.option("--disable/--enable", "disabled", default=None, help="Disabling ends sessions and tokens.")
@data_dir_option
def change(name: str, role: str | None, disabled: bool | None, data_dir: Path | None) -> None:
    """Change a user's role, or disable them."""
    from app.services import users

    with stored(data_dir) as ctx:
        user = users.change(ctx, users.named(ctx, name).id, role=role, disabled=disabled)
    click.echo(f"{user.name}: {user.role}, {user.state}.", err=True)


@command.command()
@click.argument("name")
@link_option
@data_dir_option
def reset(name: str, link: bool, data_dir: Path | None) -> None:
    """Replace a lost password, and end the user's sessions and tokens."""
    from app.services import users

    with stored(data_dir) as ctx:
        invited = users.reset_password(ctx, users.named(ctx, name).id, None if link else _password())
        _say(f"Reset the password of {invited.user.name}.", ctx.settings.public_url, invited.link)


@command.command()
@click.argument("name")
@click.option("--label", default="Command line", show_default=True, help="What it is for.")
@click.option("--days", type=int, default=365, show_default=True, help="How long it lasts.")
@data_dir_option
def token(name: str, label: str, days: int, data_dir: Path | None) -> None:
    """Print a new API token that acts as a user."""
    from app.services import account, users

    with stored(data_dir) as ctx:
        click.echo(account.add_token(ctx, label, days, users.named(ctx, name).id).secret)


def _password() -> str:
    if sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    return sys.stdin.readline().rstrip("\r\n")


def _say(done: str, public_url: str | None, link: str | None) -> None:
    click.echo(done, err=True)
    if link:
        click.echo(f"They choose a password at this {'link' if public_url else 'path'}, once:", err=True)
        click.echo((public_url or "").rstrip("/") + link)
