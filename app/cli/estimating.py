"""The arguments that describe an estimate, and how one is printed."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import pairs, print_json, print_table, together, warn, workers_option, working
from app.cli.reading import file_bytes, read_file, reading_options

if TYPE_CHECKING:
    from app.intake.choices import Choices
    from app.intake.reading import Reading
    from engine.estimators import Estimate, Method


method_options = together(
    click.option(
        "--by",
        multiple=True,
        metavar="COLUMN",
        help="Group by this in place of the default; 'none' for one group.",
    ),
    click.option("--size-classes", default="", metavar="MM,MM", help="Divide each group at these lengths."),
    click.option("--option", "options", multiple=True, metavar="NAME=VALUE", help="An option of the method."),
    click.option(
        "--table", "tables", multiple=True, metavar="NAME=FILE", help="A further table that it takes."
    ),
    click.option("--seed", type=click.IntRange(0, 2**53 - 1), default=0, metavar="N", help="For the draws."),
)
estimate_options = together(  # The arguments of `run_estimate`.
    click.argument("method"),
    click.argument("file", type=click.Path(allow_dash=True, path_type=Path)),
    reading_options,
    method_options,
    workers_option,
)


def grouping_names(by: Sequence[str], reading: "Reading") -> list[str]:
    """A comma separates two names, unless a header holds it."""
    names = [part for name in by for part in ([name] if name in reading.headers else name.split(","))]
    return [name for name in names if name not in ("none", "")]


def run_estimate(
    method: str,
    file: Path,
    choices: "Choices",
    by: Sequence[str],
    size_classes: str,
    options: Sequence[str],
    tables: Sequence[str],
    seed: int,
    workers: int | None,
) -> "Estimate":
    from engine.estimators import estimate, find_method
    from engine.estimators.grouping import SIZE_CLASS, read_breaks

    declared, settings, files = find_method(method), pairs(options, "--option"), pairs(tables, "--table")
    files |= {
        table.name: settings.pop(table.name)
        for table in declared.tables
        if _is_file(table.name, declared, settings)
    }
    declared.options.read(settings)  # Before a large file is read.
    reading = read_file(file, choices, tuple(declared.inputs))
    table = reading.checked()
    names = grouping_names(by, reading)
    columns = [name if name == SIZE_CLASS else reading.column(name) for name in names]
    # Starting workers takes longer than most methods do.
    with working(declared.title, workers or (None if declared.own_tasks else 1)) as mapper:
        result = estimate(
            declared,
            table,
            reading.kind,
            by=columns if by else None,
            size_classes=read_breaks(size_classes),
            options=settings,
            tables=_further_tables(declared, reading.kind, files),
            seed=seed,
            mapper=mapper,
        )
    result.survey_warnings[:0] = reading.warnings(declared.inputs[str(reading.kind)])
    return _named_as_typed(result, dict(zip(columns, names, strict=True)))


def _named_as_typed(result: "Estimate", typed: dict[str, str]) -> "Estimate":
    """`--by lake` labels the groups "lake", although the tidy table calls that column "site"."""
    names = {column: name for column, name in typed.items() if name.casefold() != column.casefold()}
    names.pop("species", None)  # Its values are no longer the file's either.
    for fit in result.fits:
        fit.group = {names.get(column, column): label for column, label in fit.group.items()}
    return result.model_copy(update={"by": [names.get(column, column) for column in result.by]})


def _is_file(name: str, method: "Method", settings: dict[str, str]) -> bool:
    """A further table may be given as an option too."""
    return name in settings and name not in method.options.model_fields


def _further_tables(method: "Method", kind: str | None, files: dict[str, str]) -> dict[str, Any]:
    from app.intake.further import read_further
    from engine.estimators.runner import check_inputs

    check_inputs(method, str(kind), list(files))
    tables = {}
    for table in (table for table in method.tables if table.name in files):
        tables[table.name] = read_further(table, file_bytes(files[table.name]), Path(files[table.name]).name)
    return tables


def print_estimate(result: "Estimate", as_json: bool, as_csv: bool = False) -> None:
    from app.reports.estimates import values_table
    from app.reports.spreadsheets import to_csv
    from engine.estimators.wording import rounded

    for warning in result.warnings:
        warn(warning)
    if as_json:
        return print_json(result.to_json())
    table = values_table(result)
    if as_csv:
        return click.echo(to_csv(table, for_excel=False), nl=False)
    shown = [place for place, column in enumerate(table.columns) if column != "label"]
    cells = [
        ["-" if c is None else rounded(c, 4) if isinstance(c, float) else str(c) for c in row]
        for row in table.rows
    ]
    click.echo(f"{result.sentence}\n")
    return print_table(
        [table.columns[place] for place in shown], [[row[place] for place in shown] for row in cells]
    )
