"""headwater ecology-example"""

import click

from app.cli.core import print_table
from app.examples.ecology_surveys import EXAMPLES, FOLDER


@click.command()
@click.argument("method", required=False, type=click.Choice(list(EXAMPLES)), metavar="[METHOD]")
def command(method: str | None) -> None:
    """Print the worked survey of an ecological METHOD as CSV, or list them."""
    if method is None:
        print_table(
            ["method", "survey", "origin"], [[name, e.title, e.origin] for name, e in EXAMPLES.items()]
        )
    else:
        click.echo((FOLDER / EXAMPLES[method].file).read_text(encoding="utf-8"), nl=False)
