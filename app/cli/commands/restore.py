"""headwater restore"""

from pathlib import Path

import click

from app.cli.core import data_dir_option


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_dir_option
@click.option("--replace", is_flag=True, help="Discard what the database now holds.")
def command(file: Path, data_dir: Path | None, replace: bool) -> None:
    """Load a backup FILE into SQLite or Postgres.

    Stop the server first.
    """
    from app.services import backups
    from app.settings import load_settings

    rows = backups.restore(load_settings(data_dir=data_dir), file, replace=replace)
    click.echo(f"Restored {sum(rows.values()):,} rows to {len(rows)} tables.", err=True)
