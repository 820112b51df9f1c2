"""headwater tokens"""

from typing import TYPE_CHECKING

import click

from app.cli.core import json_option, print_list
from app.cli.database import id_argument, with_database

if TYPE_CHECKING:
    from app.services.context import Context


user_argument = click.argument("name", metavar="USER")


@click.group()
def command() -> None:
    """Make and revoke users' API tokens."""


@command.command("list")
@user_argument
@json_option
@with_database
def list_tokens(ctx: "Context", name: str, as_json: bool) -> None:
    """List a user's tokens, without their secrets."""
    from app.services import account, users

    found = account.tokens(ctx, users.named(ctx, name).id)
    print_list(found, as_json, id=lambda t: t.id, expires=lambda t: t.expires_at, label=lambda t: t.label)


@command.command()
@user_argument
@click.option("--label", default="Command line", show_default=True, help="What it is for.")
@click.option("--days", type=int, default=365, show_default=True, help="How long it lasts.")
@with_database
def add(ctx: "Context", name: str, label: str, days: int) -> None:
    """Print a new token that acts as a user. It cannot be shown again."""
    from app.services import account, users

    click.echo(account.add_token(ctx, label, days, users.named(ctx, name).id).secret)


@command.command()
@user_argument
@id_argument("token_id")
@with_database
def revoke(ctx: "Context", name: str, token_id: str) -> None:
    """End one token. The user's others keep working."""
    from app.services import account, users

    account.revoke_token(ctx, token_id, users.named(ctx, name).id)
