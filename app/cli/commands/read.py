"""headwater read"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from app.cli.core import output_option, write
from app.cli.reading import read_file, reading_options, tell_reading

if TYPE_CHECKING:
    from app.intake.choices import Choices


@click.command()
@click.argument("file")
@reading_options
@output_option()
def command(file: str, choices: "Choices", output: Path | None) -> None:
    """Print a field file as a tidy CSV table.

    FILE is CSV, TSV, text, xlsx, xls, ods or a MARK .inp file; - is standard input. What was understood,
    set aside or doubted goes to stderr. Where two readings are possible, the command exits 2 and names the
    option that decides.
    """
    reading = read_file(file, choices)
    tell_reading(reading)
    write(reading.to_csv(), output)
