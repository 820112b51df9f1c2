"""headwater search"""

from typing import Any

import click

from app.cli.core import json_option, workers_option
from app.cli.decisions import adopt_options, use_tool
from app.cli.studies import load_study, seed_option, set_option


@click.command()
@click.argument("source", metavar="STUDY")
@click.option("--replicates", type=int, metavar="N", help="For each candidate. Default: the search space's.")
@seed_option
@workers_option
@set_option
@adopt_options
@json_option
def command(
    source: str,
    replicates: int | None,
    seed: int | None,
    workers: int | None,
    assignments: tuple[str, ...],
    as_json: bool,
    **adopting: Any,
) -> None:
    """Find the regulations that no other beats.

    It tries every combination of the study's levers, and keeps those that meet the objectives' thresholds.
    STUDY is an example's name or the path of a TOML file.
    """
    use_tool(
        "search",
        load_study(source, assignments, seed=seed),
        {"replicates": replicates},
        workers,
        as_json,
        **adopting,
    )
