"""The STUDY argument of a command, and the options that change it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from app.cli.core import print_list, warn
from engine.errors import InputError

if TYPE_CHECKING:
    from engine.study import Difference, Study

replicates_option = click.option("--replicates", type=int, metavar="N", help="Default: the study's own.")
seed_option = click.option("--seed", type=int, metavar="N", help="Default: the study's own.")
full_cross_option = click.option(
    "--full-cross", is_flag=True, help="Add the results of each population in each area."
)
set_option = click.option(
    "--set", "assignments", multiple=True, metavar="PATH=VALUE", help="Change a value. May be repeated."
)


def load_study(
    source: str, assignments: Sequence[str] = (), replicates: int | None = None, seed: int | None = None
) -> "Study":
    """An example by name or a TOML file by path, with the command line's changes."""
    return assigned(_read(source), assignments, replicates, seed)


def assigned(
    study: "Study", assignments: Sequence[str], replicates: int | None = None, seed: int | None = None
) -> "Study":
    from engine.study import find, parse_assignment, set_by_hypotheses, set_values

    values = dict(map(parse_assignment, assignments))
    replaced = set_by_hypotheses(study) if values else {}
    for place in (place for path in values for place in find(study, path)):
        for path, names in replaced.items():
            if f"{place.path}.".startswith(f"{path}."):
                warn(f"{path} has no effect under hypotheses that set it themselves: {', '.join(names)}.")
    given = {"projection.replicates": replicates, "projection.seed": seed}
    values |= {path: value for path, value in given.items() if value is not None}
    return set_values(study, values) if values else study


def print_differences(differences: Sequence["Difference"], as_json: bool) -> None:
    print_list(
        differences, as_json, input=lambda d: d.path, first=lambda d: d.before, second=lambda d: d.after
    )


def _read(source: str) -> "Study":
    from app.examples.catalogue import example_names, load_example
    from engine.study import read_study
    from engine.study.reading import MOST_STUDY_BYTES, suggest

    if source in example_names():
        if Path(source).is_file():
            warn(f"Using the example {source}. For the file of that name, write ./{source}.")
        return load_example(source)
    try:
        with click.open_file(source, "rb") as file:
            return read_study(file.read(MOST_STUDY_BYTES + 1))
    except FileNotFoundError:
        mend = f"{suggest(source, example_names())} Or give the path of a TOML file."
        raise InputError(f"“{source}” is neither an example nor a file.", mend) from None
    except OSError as error:
        raise InputError(f"{source} cannot be read ({error.strerror}).", "Give a TOML study file.") from None
