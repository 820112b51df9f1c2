"""The options that say how a file is to be read, for every command that takes a survey."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import pairs, together, warn
from app.intake import limits
from engine.errors import InputError

if TYPE_CHECKING:
    from app.intake.choices import Choices
    from app.intake.reading import Reading


def _repeated(name: str, metavar: str, help: str) -> Any:
    return click.option(f"--{name}", f"read_{name}", multiple=True, metavar=metavar, help=help)


_OPTIONS = together(
    click.option(
        "--kind", "read_kind", metavar="KIND", help="fish, passes, marks, creel... Default: recognised."
    ),
    click.option("--sheet", "read_sheet", metavar="S", help='A sheet\'s name or number, or "all".'),
    _repeated("map", "ROLE=COLUMN", "The column for a role. A+B adds columns; A,B,C is a wide layout."),
    _repeated("unit", "ROLE=UNIT", "The unit that the file uses, as length=cm."),
    _repeated("constant", "ROLE=VALUE", "One value for every row, as site=Upper."),
    _repeated("species", "TYPED=NAME", "Correct a species, as RBY=RBT."),
    _repeated("where", "FILTER", 'Keep only these rows, as sex=male or "age<50".'),
    _repeated("answer", "KEY=VALUE", "Answer a question, as date-order=day-first."),
    click.option("--sites", "read_sites", metavar="FILE", help="Join a table with a row for each site."),
    click.option(
        "--site-sheet", "read_site_sheet", metavar="S", help="The same, from a sheet of this workbook."
    ),
)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options, and hands the command all of them as its argument `choices`."""

    @functools.wraps(command)
    def with_choices(*arguments: Any, **options: Any) -> Any:
        given = {
            name.removeprefix("read_"): options.pop(name)
            for name in list(options)
            if name.startswith("read_")
        }
        return command(*arguments, choices=_choices(given), **options)

    return _OPTIONS(with_choices)


def _choices(given: dict[str, Any]) -> "Choices":
    from app.intake.choices import Choices
    from app.intake.reader import site_table_text

    return Choices(
        kind=given["kind"],
        sheet=given["sheet"],
        columns=pairs(given["map"], "--map"),
        units=pairs(given["unit"], "--unit"),
        constants=pairs(given["constant"], "--constant"),
        species=pairs(given["species"], "--species"),
        filters=list(given["where"]),
        answers=pairs(given["answer"], "--answer"),
        site_sheet=given["site_sheet"],
        site_table=site_table_text(file_bytes(given["sites"]), given["sites"]) if given["sites"] else None,
    )


def file_bytes(path: str | Path) -> bytes:
    """The content of a file, or of standard input for "-"."""
    try:
        if str(path) != "-":
            limits.check_file_size(Path(path).stat().st_size)
        with click.open_file(str(path), "rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}).", "Give the path of a survey file."
        ) from None


def read_file(path: str | Path, choices: "Choices", wanted: Sequence[str] = ()) -> "Reading":
    """Reads a survey and says on stderr how. Open questions are refused; warnings are left to the caller."""
    from app.intake.reader import read

    reading = read(file_bytes(path), Path(path).name, choices, wanted)
    reading.checked()
    tell_remarks(reading)
    return reading


def tell_remarks(reading: "Reading") -> None:
    for remark in reading.remarks():
        click.echo(f"Note: {remark}", err=True)


def tell_reading(reading: "Reading", err: bool = True) -> None:
    """Which column played which role, and the warnings."""
    roles = ", ".join(
        f'{role} from "{header}"' + (f" in {reading.units[role]}" if role in reading.units else "")
        for role, header in reading.mapping.items()
    )
    click.echo(f"Read {len(reading.table):,} rows of {reading.kind}: {roles}.", err=err)
    for warning in reading.warnings():
        warn(warning)
