"""The options that put an estimate into a fishery, and the before and after."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import pair, together, warn
from engine.errors import InputError

if TYPE_CHECKING:
    from engine.estimators import Estimate
    from engine.estimators.before_and_after import Change, Outcome

use_options = together(
    click.option("--population", metavar="NAME", help="The population that takes the estimate."),
    click.option(
        "--group", "labels", multiple=True, metavar="COLUMN=VALUE", help="Use the groups with this label."
    ),
    click.option("--use", metavar="NAME", help="What to set, where the method can set several things."),
    click.option(
        "--use-option", "settings", multiple=True, metavar="NAME=VALUE", help="An option of that use."
    ),
    click.option(
        "--override", default="", metavar="REASON", help="Use a fit that did not converge, and record why."
    ),
)


def chosen_groups(result: "Estimate", labels: Sequence[str]) -> list[int]:
    """Those with one of the values given for each column. A date also answers to its year or month."""
    wanted = defaultdict(list)
    for column, value in (pair(label, "--group") for label in labels):
        wanted[column].append(value.casefold())

    def has(group: dict[str, Any], column: str, value: str) -> bool:
        label = str(group.get(column)).casefold()
        return label == value or (column == "date" and label.startswith(f"{value}-"))

    groups = [
        place
        for place, fit in enumerate(result.fits)
        if all(any(has(fit.group, column, value) for value in wanted[column]) for column in wanted)
    ]
    chosen = [result.fits[place] for place in groups]
    if not all(
        any(has(fit.group, column, value) for fit in chosen) for column in wanted for value in wanted[column]
    ):
        examples = "; ".join(" ".join(f"{k}={v}" for k, v in fit.group.items()) for fit in result.fits[:3])
        mend = f"The groups begin: {examples or 'one, with no label'}."
        raise InputError("No group has those labels.", mend, "--group")
    for warning in result.model_copy(update={"fits": chosen}).warnings:
        warn(warning)
    return groups


def tell_use(notes: Sequence[str], changes: Sequence["Change"], outcomes: Sequence["Outcome"]) -> None:
    from engine.estimators.wording import rounded

    for note in notes:
        warn(note)
    for change in changes:
        click.echo(f"{change.label}: {change.before} -> {change.after}", err=True)
    for outcome in outcomes:
        figures = f"{rounded(outcome.before)} -> {rounded(outcome.after)}"
        click.echo(f"Today, {outcome.population}, {outcome.label} ({outcome.unit}): {figures}", err=True)
