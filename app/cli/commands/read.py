"""headwater read"""

from typing import TYPE_CHECKING

import click

from app.cli._reading import read_file, reading_options
from app.cli.core import warn

if TYPE_CHECKING:
    from app.intake.choices import Choices


@click.command("read")
@click.argument("file")
@reading_options
def command(file: str, choices: "Choices") -> None:
    """Print a field file as a tidy CSV table.

    FILE is CSV, TSV, text, xlsx, xls, ods or a MARK .inp file; - is standard input. What was understood,
    set aside or doubted goes to stderr. Where two readings are possible, the command exits 2 and names the
    option that decides.
    """
    reading = read_file(file, choices)
    roles = ", ".join(
        f'{role} from "{header}"' + (f" in {reading.units[role]}" if role in reading.units else "")
        for role, header in reading.mapping.items()
    )
    click.echo(f"Read {len(reading.table):,} rows of {reading.kind}: {roles}.", err=True)
    for warning in reading.warnings():
        warn(warning)
    click.echo(reading.to_csv(), nl=False)
