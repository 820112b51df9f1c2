"""Options and output that commands share. Data goes to stdout; progress and warnings go to stderr."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app import jsontext
from engine.errors import InputError
from engine.work import Mapper

if TYPE_CHECKING:
    from app.services.context import Context

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
workers_option = click.option(
    "--workers", type=click.IntRange(1, 256), metavar="N", help="Processes to use. Default: one a core."
)
data_dir_option = click.option(
    "--data-dir", type=click.Path(file_okay=False, path_type=Path), help="Where the database is kept."
)


def print_json(value: Any) -> None:
    click.echo(jsontext.dumps(value).decode())


def print_table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, cells)) for cells in zip(columns, *rows, strict=True)]
    for row in (columns, *rows):
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def pairs(values: Sequence[str], option: str) -> dict[str, str]:
    """The NAME=VALUE arguments of a repeated option."""
    for value in values:
        if "=" not in value:
            raise InputError(f"{value!r} has no equals sign.", "Write it as NAME=VALUE.", option)
    return {name.strip(): text.strip() for name, _, text in (value.partition("=") for value in values)}


@contextmanager
def working(label: str, workers: int | None = None) -> Iterator[Mapper]:
    """A mapper on worker processes or Dask, with a progress bar when stderr is a terminal."""
    from app.jobs.mapper import standalone_mapper

    with (
        click.progressbar(length=1000, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar,
        standalone_mapper(workers, lambda done: bar.update(round(1000 * done) - bar.pos)) as mapper,
    ):
        yield mapper


@contextmanager
def stored(data_dir: Path | None) -> Iterator["Context"]:
    """The server's database, as the local user."""
    from app.services.context import open_context
    from app.settings import load_settings

    with open_context(load_settings(data_dir=data_dir)) as ctx:
        yield ctx
