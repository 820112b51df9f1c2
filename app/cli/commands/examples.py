"""headwater examples"""

import click


@click.command()
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """List the example studies, or print one as TOML."""
    from app.examples.catalogue import example_names, example_text, load_example

    if name is not None:
        click.echo(example_text(name), nl=False)
        return
    width = max(map(len, example_names()))
    for example in example_names():
        click.echo(f"{example:{width}}  {load_example(example).name}")
