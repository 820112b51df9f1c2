import click

from app.cli.core import print_table


@click.command()
@click.argument("method", required=False)
def command(method: str | None) -> None:
    """List the methods of `estimate`, or describe one."""
    from app.cli._estimating import method_help
    from engine.estimators import find_method, methods

    if method:
        click.echo(method_help(find_method(method)))
    else:
        rows = [(each.name, ", ".join(each.inputs), each.question) for each in methods().values()]
        print_table(("method", "reads", "question"), rows)
