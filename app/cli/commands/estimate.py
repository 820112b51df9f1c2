from typing import Any

import click

from app.cli._estimating import MethodCommand, estimate_options, run_estimate
from app.cli.core import json_option, print_json, print_table, warn


@click.command(cls=MethodCommand)
@estimate_options
@json_option
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
def command(as_json: bool, as_csv: bool, **arguments: Any) -> None:
    """Estimate from a survey file.

    `headwater methods` lists the methods, and `headwater estimate METHOD --help` gives one's options and
    assumptions.
    """
    from app.reports.estimates import values_table
    from app.reports.spreadsheets import to_csv
    from engine.estimators.wording import rounded

    result = run_estimate(**arguments)
    for warning in result.warnings:
        warn(warning)
    if as_json:
        print_json(result.to_json())
    elif as_csv:
        click.echo(to_csv(values_table(result), for_excel=False), nl=False)
    else:
        table = values_table(result)
        shown = [place for place, column in enumerate(table.columns) if column != "label"]
        cells = [
            ["-" if c is None else rounded(c, 4) if isinstance(c, float) else str(c) for c in row]
            for row in table.rows
        ]
        click.echo(f"{result.sentence}\n")
        print_table(
            [table.columns[place] for place in shown], [[row[place] for place in shown] for row in cells]
        )
