"""What the commands of the decision tools share."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import output_option, print_json, print_table, together, warn, working, write
from engine.errors import InputError

if TYPE_CHECKING:
    from app.charts.decision.parts import Told
    from engine.study import Study

adopt_options = together(
    click.option(
        "--adopt",
        "positions",
        type=click.IntRange(0),
        multiple=True,
        metavar="POSITION",
        help="Add a regulation that was found to the study in --output. 0 is the first listed.",
    ),
    output_option("Write the study here, with those regulations."),
)
MOST_ROWS = 40
_LONG = 60  # A first column wider than this, such as a regulation in words, goes last.


def use_tool(
    name: str,
    study: "Study",
    options: Mapping[str, Any],
    workers: int | None,
    as_json: bool,
    positions: Sequence[int],
    output: Path | None,
) -> None:
    from app.charts.decision import View, tell
    from engine.decision.tools import tool_named

    tool = tool_named(name)
    if bool(positions) != bool(output):
        raise click.UsageError("--adopt and --output go together.")
    if positions and not hasattr(tool.result, "proposals"):
        raise InputError(f"{name} finds no regulations to adopt.", "Use search or steps.", "--adopt")
    checked = tool.checked(study, options)
    with working(tool.title, workers) as mapper:
        result = tool.use(study, checked, mapper)
    told = tell(name, result, View(study, checked))
    for warning in [*study.notes, *result.warnings]:
        warn(warning)
    if as_json:
        print_json({"summary": told.sentence} | vars(result))
    else:
        print_told(told)
    if output:
        from app.services.decisions import adopted
        from engine.study import write_study

        for position in positions:
            study, _ = adopted(study, tool, result, position)
        write(write_study(study), output)


def print_told(told: "Told") -> None:
    click.echo(told.sentence)
    for table in told.tables:
        lines = [table.head, *table.rows[:MOST_ROWS]]
        if max(len(line[0]) for line in lines) > _LONG and table.proposals:
            lines = [[*line[1:], line[0]] for line in lines]
        click.echo(f"\n{table.title}\n{table.about}".rstrip())
        print_table(lines[0], lines[1:])
        if len(table.rows) > MOST_ROWS:
            click.echo(f"... and {len(table.rows) - MOST_ROWS:,} more, which --json lists.")
    for note in told.notes:
        click.echo(f"\n{note}")
