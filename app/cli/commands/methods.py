"""headwater methods"""

import click

from app.cli.core import json_option, print_json, print_table
from app.cli.method_help import method_help


@click.command()
@click.argument("method", required=False)
@json_option
def command(method: str | None, as_json: bool) -> None:
    """List the methods of `estimate`, or describe one."""
    from app.descriptions import described
    from engine.estimators import find_method, methods

    if as_json:
        print_json(described(find_method(method)) if method else list(map(described, methods().values())))
    elif method:
        click.echo(method_help(find_method(method)))
    else:
        rows = [(each.name, ", ".join(each.inputs), each.question) for each in methods().values()]
        print_table(("method", "reads", "question"), rows)
