"""headwater survey-template"""

import click

from app.cli.core import print_table


@click.command()
@click.argument("kind", required=False)
def command(kind: str | None) -> None:
    """List the kinds of survey, or print one's template as CSV."""
    from app.intake.kinds import KINDS
    from app.intake.templates import template

    if kind is None:
        print_table(["kind", "a row is"], [[known.name, known.row_is] for known in KINDS.values()])
    else:
        click.echo("\n".join(template(kind).content.decode("utf-8-sig").splitlines()))
