"""headwater audit"""

from pathlib import Path

import click

from app.cli.core import data_dir_option, json_option, print_json, print_table, stored


@click.command()
@click.argument("search", default="")
@click.option("--limit", type=click.IntRange(1, 10**6), default=100, metavar="N", help="Default: 100.")
@data_dir_option
@json_option
def command(search: str, limit: int, data_dir: Path | None, as_json: bool) -> None:
    """Show who changed what, newest first."""
    from app.services import audit

    with stored(data_dir) as ctx:
        entries = audit.entries(ctx, search, limit=limit)
    if as_json:
        return print_json(entries)
    rows = [[f"{entry.at:%Y-%m-%d %H:%M}", entry.actor_name, entry.action, entry.detail] for entry in entries]
    return print_table(["When (UTC)", "Who", "Did", "To"], rows)
