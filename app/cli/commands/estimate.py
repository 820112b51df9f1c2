"""headwater estimate"""

from typing import Any

import click

from app.cli.core import json_option
from app.cli.estimating import estimate_options, print_estimate, run_estimate
from app.cli.method_help import MethodCommand


@click.command(cls=MethodCommand)
@estimate_options
@json_option
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
def command(as_json: bool, as_csv: bool, **arguments: Any) -> None:
    """Estimate from a survey file.

    `headwater methods` lists the methods, and `headwater estimate METHOD --help` gives one's options and
    assumptions.
    """
    if as_json and as_csv:
        raise click.UsageError("Give --json or --csv, not both.")
    print_estimate(run_estimate(**arguments), as_json, as_csv)
