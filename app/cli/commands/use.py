"""headwater use"""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from app.cli.core import output_option, pairs, write
from app.cli.estimating import estimate_options, run_estimate
from app.cli.method_help import MethodCommand
from app.cli.studies import load_study
from app.cli.using import chosen_groups, tell_use, use_options


@click.command(cls=MethodCommand)
@estimate_options
@click.argument("study")
@use_options
@output_option()
def command(
    study: str, labels: Sequence[str], settings: Sequence[str], output: Path | None, **arguments: Any
) -> None:
    """Use an estimate in a fishery.

    Estimates as `estimate` does, and prints STUDY with the result in it as TOML. The before and after go to
    stderr. STUDY itself is not changed.
    """
    from engine.estimators import find_method
    from engine.estimators.before_and_after import changes, outcomes
    from engine.estimators.using import use_in_fishery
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
    groups = chosen_groups(result, labels)
    used = use_in_fishery(before, result, source=source, groups=groups, options=options, **choices)
    tell_use(used.notes, changes(before, used.study), outcomes(before, used.study))
    write(write_study(used.study), output)
