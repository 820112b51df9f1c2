import hashlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from app.cli._estimating import MethodCommand, estimate_options, run_estimate
from app.cli.core import pairs, warn
from app.cli.studies import load_study
from engine.errors import InputError

if TYPE_CHECKING:
    from engine.estimators import Estimate


@click.command(cls=MethodCommand)
@estimate_options
@click.argument("study")
@click.option("--population", metavar="NAME", help="The population that takes the estimate.")
@click.option(
    "--group", "labels", multiple=True, metavar="COLUMN=VALUE", help="Use the groups with this label."
)
@click.option("--use", metavar="NAME", help="What to set, where the method can set several things.")
@click.option("--use-option", "settings", multiple=True, metavar="NAME=VALUE", help="An option of that use.")
@click.option(
    "--override", default="", metavar="REASON", help="Use a fit that did not converge, and record why."
)
def command(study: str, labels: Sequence[str], settings: Sequence[str], **arguments: Any) -> None:
    """Use an estimate in a fishery.

    Estimates as `estimate` does, and prints STUDY with the result in it as TOML. The before and after go to
    stderr. STUDY itself is not changed.
    """
    from engine.estimators import find_method
    from engine.estimators.before_and_after import changes, outcomes
    from engine.estimators.using import use_in_fishery
    from engine.estimators.wording import rounded
    from engine.study import write_study

    choices = {name: arguments.pop(name) for name in ("population", "use", "override")}
    before, options = load_study(study), pairs(settings, "--use-option")
    result, file = run_estimate(**arguments), arguments["file"]
    # A file's name often names its stream, and studies are passed around, so its checksum cites it.
    survey = (
        f"the survey with SHA-256 {hashlib.sha256(file.read_bytes()).hexdigest()[:12]}"
        if file.is_file()
        else "a survey"
    )
    source = f"{find_method(result.method).title}, fitted to {survey}."
    groups = _groups(result, pairs(labels, "--group"))
    used = use_in_fishery(before, result, source=source, groups=groups, options=options, **choices)
    for warning in (
        *result.model_copy(update={"fits": [result.fits[g] for g in groups]}).warnings,
        *used.notes,
    ):
        warn(warning)
    for change in changes(before, used.study):
        click.echo(f"{change.label}: {change.before} -> {change.after}", err=True)
    for outcome in outcomes(before, used.study):
        figures = f"{rounded(outcome.before)} -> {rounded(outcome.after)}"
        click.echo(f"Today, {outcome.population}, {outcome.label} ({outcome.unit}): {figures}", err=True)
    click.echo(write_study(used.study).encode(), nl=False)


def _groups(result: "Estimate", labels: dict[str, str]) -> list[int]:
    """A date also answers to its year or month."""

    def has(group: dict[str, Any], column: str, wanted: str) -> bool:
        label = str(group.get(column)).casefold()
        return label == wanted.casefold() or (column == "date" and label.startswith(f"{wanted}-"))

    groups = [
        i for i, fit in enumerate(result.fits) if all(has(fit.group, *label) for label in labels.items())
    ]
    if not groups:
        examples = "; ".join(" ".join(f"{k}={v}" for k, v in fit.group.items()) for fit in result.fits[:3])
        raise InputError(
            "No group has those labels.", f"The groups begin: {examples or 'one, with no label'}.", "--group"
        )
    return groups
