"""headwater runs"""

from pathlib import Path
from typing import Any

import click

from app.cli.core import data_dir_option, json_option, print_json, print_table, stored
from app.cli.studies import print_differences


@click.group()
def command() -> None:
    """List, export and compare the server's runs."""


@command.command("list")
@click.option("--study", "study_id", metavar="ID", help="Only this study's runs.")
@click.option("--limit", default=50, show_default=True)
@click.option("--offset", default=0, help="Skip this many of the newest.")
@data_dir_option
@json_option
def list_runs(study_id: str | None, limit: int, offset: int, data_dir: Path | None, as_json: bool) -> None:
    """List runs, newest first."""
    from app.services import runs

    with stored(data_dir) as ctx:
        found = runs.list_runs(ctx, study_id, limit=limit, offset=offset).runs
    if as_json:
        print_json(found)
    else:
        rows = [[run.id, f"{run.created_at:%Y-%m-%d %H:%M}", run.status, run.name] for run in found]
        print_table(["id", "started (UTC)", "status", "name"], rows)


@command.command()
@click.argument("run_id", metavar="ID")
@click.option("--format", "form", type=click.Choice(["csv", "series-csv", "xlsx", "toml"]), default="csv")
@data_dir_option
def export(run_id: str, form: Any, data_dir: Path | None) -> None:
    """Write a run to stdout. `headwater simulate` repeats the toml form."""
    from app.services import runs

    with stored(data_dir) as ctx:
        click.echo(runs.download(ctx, run_id, form).content, nl=False)


@command.command()
@click.argument("run_ids", metavar="ID OTHER", nargs=2)
@data_dir_option
def compare(run_ids: tuple[str, str], data_dir: Path | None) -> None:
    """List the inputs that differ between two runs."""
    from app.services import runs

    with stored(data_dir) as ctx:
        print_differences(runs.compare(ctx, run_ids)[1].differences)
