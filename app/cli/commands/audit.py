"""headwater audit"""

from typing import TYPE_CHECKING

import click

from app.cli.core import json_option, print_list, write
from app.cli.database import with_database

if TYPE_CHECKING:
    from app.services.context import Context


@click.command()
@click.argument("search", default="")
@click.option("--limit", type=click.IntRange(1, 10**6), default=100, metavar="N", help="Default: 100.")
@json_option
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
@with_database
def command(ctx: "Context", search: str, limit: int, as_json: bool, as_csv: bool) -> None:
    """Show who changed what, newest first."""
    from app.services import audit

    if as_csv:
        return write(audit.export_file(ctx, search, limit).content)
    entries = audit.entries(ctx, search, limit=limit)
    return print_list(
        entries,
        as_json,
        when=lambda e: e.at,
        who=lambda e: e.actor_name,
        did=lambda e: e.action,
        to=lambda e: e.detail or e.subject_id,
    )
