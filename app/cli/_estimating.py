"""What `estimate` and `use` share: the arguments that describe an estimate, and a method's help."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli._reading import file_bytes, read_file, reading_options
from app.cli.core import pairs, workers_option, working

if TYPE_CHECKING:
    from app.intake.choices import Choices
    from engine.estimators import Estimate, Method, Options


def estimate_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the arguments of `run_estimate`."""
    decorators = (
        click.argument("method"),
        click.argument("file", type=click.Path(allow_dash=True, path_type=Path)),
        reading_options,
        click.option(
            "--by",
            multiple=True,
            metavar="COLUMN",
            help="Group by this in place of the default; 'none' for one group.",
        ),
        click.option(
            "--size-classes", default="", metavar="MM,MM", help="Divide each group at these lengths."
        ),
        click.option(
            "--option", "options", multiple=True, metavar="NAME=VALUE", help="An option of the method."
        ),
        click.option(
            "--table", "tables", multiple=True, metavar="NAME=FILE", help="A further table that it takes."
        ),
        click.option("--seed", type=click.IntRange(0, 2**53), default=0, metavar="N", help="For the draws."),
        workers_option,
    )
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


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
    names = [part for name in by for part in ([name] if name in reading.headers else name.split(","))]
    names = [name for name in names if name not in ("none", "")]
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
    result.survey_warnings[:0] = reading.warnings()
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


def method_help(method: "Method") -> str:
    page = click.HelpFormatter()
    page.write_text(f"{method.name}: {method.title}. {method.question}")
    reads = [(kind, f"needs {', '.join(needs)}" if needs else "") for kind, needs in method.inputs.items()]
    sections = {
        "Reads": reads,
        "Gives": list(method.parameters.items()),
        "Groups by default": [(column, "") for column in method.by],
        "Options (--option NAME=VALUE)": _option_help(method.options),
        "Further tables (--table NAME=FILE)": [(table.name, table.description) for table in method.tables],
        "Assumes": [("-", assumption) for assumption in method.assumptions],
    }
    for use in method.uses:
        rows = [(use.title, use.description), *_option_help(use.options)]
        sections[f"In a fishery (headwater use --use {use.name} --use-option NAME=VALUE)"] = rows
    for title, rows in sections.items():
        if rows:
            with page.section(title):
                page.write_dl(rows)
    page.write_paragraph()
    page.write_text(f"Source: {method.source}")
    return page.getvalue()


def _option_help(options: "type[Options]") -> list[tuple[str, str]]:
    rows = []
    for name, field in options.model_fields.items():
        default = field.get_default(call_default_factory=True)
        state = (
            "Required."
            if field.is_required()
            else ""
            if default in (None, "", [])
            else f"Default: {default}."
        )
        rows.append((name, " ".join(filter(None, (f"{field.title or name}.", field.description, state)))))
    return rows


class MethodCommand(click.Command):
    """`--help` after a method's name describes that method."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if {"--help", "-h"} & set(args) and not args[0].startswith("-"):
            from engine.estimators import find_method

            click.echo(method_help(find_method(args[0])))
            ctx.exit()
        return super().parse_args(ctx, args)
