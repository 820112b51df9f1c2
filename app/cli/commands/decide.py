"""headwater decide"""

from typing import Any, get_origin

import click

from app.cli.core import json_option, pairs, print_json, print_records, print_table, workers_option
from app.cli.decisions import adopt_options, use_tool
from app.cli.studies import load_study, seed_option, set_option


@click.command()
@click.argument("tool", required=False)
@click.argument("source", metavar="[STUDY]", required=False)
@click.option(
    "--option", "options", multiple=True, metavar="NAME=VALUE", help="One of the tool's. May be repeated."
)
@click.option("--replicates", type=int, metavar="N", help="For each case. Default: the tool's own.")
@seed_option
@workers_option
@set_option
@adopt_options
@json_option
def command(
    tool: str | None,
    source: str | None,
    options: tuple[str, ...],
    replicates: int | None,
    seed: int | None,
    workers: int | None,
    assignments: tuple[str, ...],
    as_json: bool,
    **adopting: Any,
) -> None:
    """Run a decision tool on a study.

    TOOL is steps, map, effort, per-recruit, tornado, information or search. With no TOOL it lists them, and
    with no STUDY it lists the tool's options. Separate the names in a list with commas.
    """
    from engine.decision.tools import TOOLS, tool_named
    from engine.study.fields import extras

    if tool is None:
        return print_records(
            [{"tool": one.name, "question": one.question} for one in TOOLS.values()], as_json
        )
    fields = tool_named(tool).options.model_fields
    if source is None and as_json:
        return print_json(tool_named(tool).options.model_json_schema())
    if source is None:
        rows = [
            [name, str(info.default or ""), extras(info).get("unit", ""), f"{info.title}. {info.description}"]
            for name, info in fields.items()
        ]
        return print_table(["option", "default", "unit", "meaning"], rows)
    given: dict[str, Any] = pairs(options, "--option") | (
        {} if replicates is None else {"replicates": replicates}
    )
    for name in given.keys() & fields.keys():
        if get_origin(fields[name].annotation) is list:
            given[name] = [item for item in given[name].split(",") if item]
    return use_tool(tool, load_study(source, assignments, seed=seed), given, workers, as_json, **adopting)
