"""Options and output that commands share. Data goes to stdout; progress and warnings go to stderr."""

import sys
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from functools import reduce
from operator import itemgetter
from pathlib import Path
from typing import Any

import click

from app import jsontext
from engine.errors import InputError
from engine.work import Mapper

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
workers_option = click.option(
    "--workers",
    type=click.IntRange(1, 256),
    metavar="N",
    help="Processes to use. Default: one a core, at most 8.",
)


def together(*decorators: Callable[..., Any]) -> Callable[..., Any]:
    """Several options as one decorator, in this order."""
    return lambda command: reduce(lambda inner, decorator: decorator(inner), reversed(decorators), command)


def output_option(help: str = "Write this file in place of stdout.", required: bool = False) -> Any:
    kind = click.Path(dir_okay=False, writable=True, path_type=Path)
    return click.option("-o", "--output", type=kind, required=required, callback=_in_a_folder, help=help)


def _in_a_folder(ctx: click.Context, option: click.Parameter, file: Path | None) -> Path | None:
    """Refuses before the work is done, and not after it."""
    if file and not file.parent.is_dir():
        raise InputError(f"{file} cannot be written.", "Name a file in a folder that exists.", "--output")
    return file


def write(content: bytes | str, output: Path | None = None) -> None:
    """To the file, or byte for byte to stdout."""
    data = content.encode() if isinstance(content, str) else content
    if output is None:
        if data.startswith(b"PK\3\4") and sys.stdout.isatty():
            raise InputError("A workbook cannot be shown here.", "Name a file with --output.")
        return click.echo(data, nl=False)
    try:
        output.write_bytes(data)
    except OSError as error:
        cause = f"{output} cannot be written ({error.strerror})."
        raise InputError(cause, "Close it, or name another.") from None
    return click.echo(f"Wrote {output}.", err=True)


def print_json(value: Any) -> None:
    click.echo(jsontext.dumps(value).decode())


def print_table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, cells)) for cells in zip(columns, *rows, strict=True)]
    for row in (columns, *rows):
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_list(items: Sequence[Any], as_json: bool, **columns: Callable[[Any], Any]) -> None:
    """The items whole as JSON, or a table with these columns."""
    if as_json:
        return print_json(items)
    rows = [[_cell(column(item)) for column in columns.values()] for item in items]
    return print_table([name.replace("_", " ") for name in columns], rows)


def print_records(records: Sequence[dict[str, Any]], as_json: bool) -> None:
    print_list(records, as_json, **{name: itemgetter(name) for name in records[0]})


def _cell(value: Any) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M} UTC"
    return "-" if value is None else " ".join(str(value).split())


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def pairs(values: Sequence[str], option: str) -> dict[str, str]:
    """The NAME=VALUE arguments of a repeated option."""
    found: dict[str, str] = {}
    for name, text in (pair(value, option) for value in values):
        if found.setdefault(name, text) != text:
            raise InputError(
                f"{name} is given as both {found[name]!r} and {text!r}.", "Give it once.", option
            )
    return found


def pair(value: str, option: str) -> tuple[str, str]:
    name, equals, text = value.partition("=")
    if not equals:
        raise InputError(f"{value!r} has no equals sign.", "Write it as NAME=VALUE.", option)
    return name.strip(), text.strip()


@contextmanager
def naming_flags(fields: Container[str]) -> Iterator[None]:
    """A fault in one of these fields is reported under its flag."""
    try:
        yield
    except InputError as error:
        problems = [
            replace(one, field=f"--{one.field.replace('_', '-')}") if one.field in fields else one
            for one in error.problems
        ]
        raise InputError.of(problems) from None


@contextmanager
def working(label: str, workers: int | None = None) -> Iterator[Mapper]:
    """A mapper on worker processes or Dask, with a progress bar when stderr is a terminal."""
    from app.jobs.mapper import standalone_mapper

    with (
        click.progressbar(length=1000, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar,
        standalone_mapper(workers, lambda done: bar.update(round(1000 * done) - bar.pos)) as mapper,
    ):
        yield mapper
