"""headwater runs"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import json_option, output_option, print_list, write
from app.cli.database import deleted_option, follow, format_option, id_argument, wait_option, with_database
from app.cli.results import print_results
from app.cli.studies import full_cross_option, print_differences, replicates_option, seed_option

if TYPE_CHECKING:
    from app.services.context import Context


@click.group()
def command() -> None:
    """Start, read and compare the server's runs."""


@command.command("list")
@click.option("--study", "study_id", metavar="ID", help="Only this study's runs.")
@click.option("--limit", default=50, show_default=True, metavar="N")
@click.option("--offset", default=0, metavar="N", help="Skip this many of the newest.")
@deleted_option
@json_option
@with_database
def list_runs(ctx: "Context", as_json: bool, **which: Any) -> None:
    """List runs, newest first."""
    from app.services import runs

    page = runs.list_runs(ctx, **which)
    print_list(
        page.runs,
        as_json,
        id=lambda r: r.id,
        started=lambda r: r.created_at,
        status=lambda r: r.status,
        name=lambda r: r.name,
    )
    if len(page.runs) < page.total:
        click.echo(f"Note: these are {len(page.runs):,} of {page.total:,}. --offset shows others.", err=True)


@command.command()
@click.argument("study_id", metavar="STUDY_ID")
@click.option("--name", default="", help="Default: the study's.")
@replicates_option
@seed_option
@full_cross_option
@wait_option
@with_database
def start(ctx: "Context", study_id: str, wait: bool, **options: Any) -> None:
    """Run a stored study, and print the run's id."""
    from app.services import runs

    follow(ctx, runs.start(ctx, study_id, **options).id, wait)


@command.command()
@id_argument("run_id")
@json_option
@with_database
def show(ctx: "Context", run_id: str, as_json: bool) -> None:
    """Print a run's results, as `simulate` does."""
    from app.services import runs

    print_results(runs.study_of(ctx, run_id), runs.results(ctx, run_id), as_json)


@command.command()
@id_argument("run_id")
@format_option("csv", "series-csv", "xlsx", "toml")
@output_option()
@with_database
def export(ctx: "Context", run_id: str, form: Any, output: Path | None) -> None:
    """Print a run as a file. `headwater simulate` repeats the toml form."""
    from app.services import runs

    write(runs.download(ctx, run_id, form).content, output)


@command.command()
@click.argument("run_ids", metavar="ID OTHER", nargs=2)
@json_option
@with_database
def compare(ctx: "Context", run_ids: tuple[str, str], as_json: bool) -> None:
    """List the inputs that differ between two runs."""
    from app.services import runs

    print_differences(runs.compare(ctx, run_ids)[1].differences, as_json)


@command.command()
@id_argument("run_id")
@click.argument("name")
@with_database
def rename(ctx: "Context", run_id: str, name: str) -> None:
    """Give a run another name."""
    from app.services import runs

    runs.rename(ctx, run_id, name)


@command.command()
@id_argument("run_id")
@with_database
def delete(ctx: "Context", run_id: str) -> None:
    """Stop a run, and take it off the list. Meetings that use it keep working."""
    from app.services import runs

    runs.delete(ctx, run_id)


@command.command()
@id_argument("run_id")
@with_database
def restore(ctx: "Context", run_id: str) -> None:
    """Bring back a deleted run."""
    from app.services import runs

    runs.restore(ctx, run_id)
