"""headwater backup"""

from pathlib import Path

import click

from app.cli.database import data_dir_option, settings_for


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_dir_option
def command(file: Path, data_dir: Path | None) -> None:
    """Write everything, uploads included, to one FILE.

    The server may keep running.
    """
    from app.services import backups

    rows = backups.back_up(settings_for(data_dir), file)
    click.echo(f"Wrote {sum(rows.values()):,} rows from {len(rows)} tables to {file}.", err=True)
