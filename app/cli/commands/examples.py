"""headwater examples"""

import click

from app.cli.core import json_option, print_json


@click.command()
@click.argument("name", required=False)
@json_option
def command(name: str | None, as_json: bool) -> None:
    """List the example studies, or print one as TOML."""
    from app.examples.catalogue import example_names, example_text, load_example
    from engine.study import study_data

    if name is not None:
        return (
            print_json(study_data(load_example(name)))
            if as_json
            else click.echo(example_text(name), nl=False)
        )
    studies = {example: load_example(example) for example in example_names()}
    if as_json:
        return print_json(
            [{"example": key, "name": s.name, "description": s.description} for key, s in studies.items()]
        )
    width = max(map(len, studies))
    return click.echo("\n".join(f"{example:{width}}  {study.name}" for example, study in studies.items()))
