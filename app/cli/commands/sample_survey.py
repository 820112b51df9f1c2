"""headwater sample-survey"""

from pathlib import Path

import click

from app.cli.core import print_table
from app.examples.sample_surveys import FOLDER, SAMPLES
from engine.errors import InputError


@click.command()
@click.argument("name", required=False, type=click.Choice(list(SAMPLES)))
def command(name: str | None) -> None:
    """List the simulated field files, or copy one here and print its name."""
    if name is None:
        print_table(["name", "what it is"], [[key, sample.description] for key, sample in SAMPLES.items()])
        return
    file = SAMPLES[name].file
    try:
        with Path(file).open("xb") as copy:
            copy.write((FOLDER / file).read_bytes())
    except OSError as error:
        raise InputError(f"{file} cannot be written ({error.strerror}).", "Work in another folder.") from None
    click.echo(file)
