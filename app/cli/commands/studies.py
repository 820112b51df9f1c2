"""headwater studies"""

from pathlib import Path

import click

from app.cli.core import data_dir_option, json_option, print_json, print_table, stored
from app.cli.studies import load_study, print_differences


@click.group()
def command() -> None:
    """List, import, export and compare studies."""


@command.command("list")
@data_dir_option
@json_option
def list_studies(data_dir: Path | None, as_json: bool) -> None:
    """List the server's studies."""
    from app.services import studies

    with stored(data_dir) as ctx:
        found = studies.list_studies(ctx)
    if as_json:
        print_json(found)
    else:
        print_table(
            ["id", "changed", "name"], [[one.id, f"{one.updated_at:%Y-%m-%d}", one.name] for one in found]
        )


@command.command("import")
@click.argument("source", metavar="STUDY")
@data_dir_option
def import_study(source: str, data_dir: Path | None) -> None:
    """Store an example or a TOML file, and print its id."""
    from app.services import studies

    study = load_study(source)
    with stored(data_dir) as ctx:
        click.echo(studies.create(ctx, study).id)


@command.command()
@click.argument("study_id", metavar="ID")
@data_dir_option
def export(study_id: str, data_dir: Path | None) -> None:
    """Print a stored study as TOML."""
    from app.services import studies

    with stored(data_dir) as ctx:
        click.echo(studies.export_file(ctx, study_id).content, nl=False)


@command.command()
@click.argument("first", metavar="STUDY")
@click.argument("second", metavar="OTHER")
def compare(first: str, second: str) -> None:
    """List the inputs that differ between two examples or TOML files."""
    from engine.study import differences

    print_differences(differences(load_study(first), load_study(second)))
