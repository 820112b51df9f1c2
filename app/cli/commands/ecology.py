"""headwater ecology"""

from typing import TYPE_CHECKING

import click

from app.cli.core import (
    json_option,
    pairs,
    print_json,
    print_records,
    print_table,
    warn,
    workers_option,
    working,
)

if TYPE_CHECKING:
    from engine.ecology.declaration import Model
    from engine.estimators.result import Fit


@click.command()
@click.argument("model", required=False)
@click.option("--option", "options", multiple=True, metavar="NAME=VALUE", help="Change an input. Repeatable.")
@click.option("--describe", is_flag=True, help="List the model's inputs and assumptions, and run nothing.")
@workers_option
@json_option
def command(
    model: str | None, options: tuple[str, ...], describe: bool, workers: int | None, as_json: bool
) -> None:
    """Run an ecological MODEL, or list them. Inputs default to its worked example."""
    from engine.ecology.declaration import find_model, models, run_model

    if model is None:
        listed = [{"name": m.name, "title": m.title, "question": m.question} for m in models().values()]
        print_records(listed, as_json)
        return
    chosen, given = find_model(model), pairs(options, "--option")
    if describe:
        _describe(chosen, as_json)
        return
    chosen.options.read(given)  # Refuse a slip before any worker starts.
    if chosen.slow:
        with working(chosen.title, workers) as mapper:
            fit = run_model(model, given, mapper=mapper)
    else:
        fit = run_model(model, given)
    for warning in fit.warnings:
        warn(warning)
    if as_json:
        print_json(fit)
    else:
        _print_fit(fit)


def _describe(model: "Model", as_json: bool) -> None:
    schema = model.options.model_json_schema()
    if as_json:
        print_json(
            {"name": model.name, "assumptions": model.assumptions, "source": model.source, "options": schema}
        )
        return
    click.echo(
        "\n".join([model.title, *(f"- {line}" for line in model.assumptions), f"Source: {model.source}", ""])
    )
    rows = [
        [name, str(f["default"]), f["unit"], f["origin"], f["title"]]
        for name, f in schema["properties"].items()
    ]
    print_table(["option", "default", "unit", "origin", "meaning"], rows)


def _print_fit(fit: "Fit") -> None:
    from engine.estimators.wording import rounded

    click.echo(fit.sentence)
    if rows := [
        [": ".join([v.label, *map(str, v.at.values())]), f"{rounded(v.value, 4)} {v.unit}"]
        for v in fit.values
        if v.value is not None
    ]:
        click.echo()
        print_table(["quantity", "value"], rows)
