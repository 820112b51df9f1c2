"""headwater templates"""

from pathlib import Path
from typing import Any

import click

from app.cli.core import naming_flags, output_option, print_table, write


@click.command()
@click.argument("template", required=False)
@click.option("--name", help="The name of the water.")
@click.option("--surface-ha", type=float, help="Its size in hectares.")
@click.option("--effort-hours", type=float, help="Hours of angling a year.")
@click.option("--catch-rate", type=float, help="Fish caught an hour, kept or not.")
@click.option("--bag-limit", type=int, help="Fish a day now; 0 is catch-and-release. Default: no limit.")
@click.option("--min-mm", type=float, help="The minimum length now.")
@click.option("--max-mm", type=float, help="The maximum length now.")
@click.option("--trip-hours", type=float, help="The length of a trip.")
@click.option("--voluntary-release", type=float, help="The share of legal fish that are let go.")
@output_option()
def command(template: str | None, output: Path | None, **answers: Any) -> None:
    """List the species templates, or make a study from one.

    The study is printed as TOML. It needs the first four options.
    """
    from app.examples.templates import study_from_template, templates
    from engine.decision.first_study import Questions
    from engine.study import parse_part, write_study

    if template is None:
        print_table(["template", "description"], [[key, one.description] for key, one in templates().items()])
        return
    given = {key: value for key, value in answers.items() if value is not None}
    with naming_flags(answers):
        study = study_from_template(template, parse_part(Questions, given))
    write(write_study(study), output)
