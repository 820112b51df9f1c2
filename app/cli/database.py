"""What the commands that use the server's database share. They act as the local user, an administrator."""

import functools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import warn
from engine.errors import InputError

if TYPE_CHECKING:
    from app.services.context import Context
    from app.settings import Settings

data_dir_option = click.option(
    "--data-dir", type=click.Path(file_okay=False, path_type=Path), help="Where the SQLite database is kept."
)
deleted_option = click.option("--deleted", is_flag=True, help="List the deleted ones.")
yes_option = click.option("--yes", is_flag=True, help="Do not ask first.")
wait_option = click.option("--wait/--no-wait", default=True, help="--no-wait leaves the job to a server.")


def id_argument(name: str) -> Any:
    return click.argument(name, metavar="ID")


def format_option(*formats: str) -> Any:
    return click.option("--format", "form", type=click.Choice(formats), default=formats[0], show_default=True)


def settings_for(data_dir: Path | None) -> "Settings":
    from app.settings import load_settings

    settings = load_settings(data_dir=data_dir)
    if data_dir and settings.database_url:
        warn("HEADWATER_DATABASE_URL names the database, so --data-dir has no effect.")
    return settings


@contextmanager
def stored(data_dir: Path | None) -> Iterator["Context"]:
    from app.services.context import open_context

    settings = settings_for(data_dir)
    if settings.sqlite_file and not settings.sqlite_file.exists():
        click.echo(f"Note: there is no database in {settings.data_dir}, so a new one is made.", err=True)
    with open_context(settings) as ctx:
        yield ctx


def with_database(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds --data-dir, and hands the command a Context as its first argument."""

    @functools.wraps(command)
    def opened(data_dir: Path | None, **options: Any) -> None:
        with stored(data_dir) as ctx:
            command(ctx, **options)

    return data_dir_option(opened)


def confirm(question: str, yes: bool) -> None:
    """Before what cannot be undone."""
    if not yes and not sys.stdin.isatty():
        raise InputError("This cannot be undone, and there is no terminal to ask on.", "Add --yes.")
    if not yes:
        click.confirm(f"{question} This cannot be undone.", abort=True, err=True)


def follow(ctx: "Context", job_id: str, wait: bool) -> None:
    """Prints the id first, so that an interrupted job can still be found."""
    from app.services import jobs

    click.echo(job_id)
    if wait:
        jobs.finish(ctx, job_id)
