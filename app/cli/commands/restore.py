"""headwater restore"""

from pathlib import Path

import click

from app.cli.database import data_dir_option, settings_for
from engine.errors import InputError


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_dir_option
@click.option("--replace", is_flag=True, help="Discard what the database now holds.")
def command(file: Path, data_dir: Path | None, replace: bool) -> None:
    """Load a backup FILE into SQLite or Postgres.

    Stop the server first.
    """
    from app.services import backups

    settings = settings_for(data_dir)
    if data_dir and settings.database_url and replace:
        cause = "--data-dir names one database and HEADWATER_DATABASE_URL another, so neither was replaced."
        raise InputError(cause, "Leave out the one that you do not mean.")
    rows = backups.restore(settings, file, replace=replace)
    click.echo(f"Restored {sum(rows.values()):,} rows to {len(rows)} tables.", err=True)
