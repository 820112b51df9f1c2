"""headwater simulate"""

from pathlib import Path

import click

from app.cli.core import (
    json_option,
    output_option,
    workers_option,
    working,
    write,
)
from app.cli.results import print_results
from app.cli.studies import full_cross_option, load_study, replicates_option, seed_option, set_option
from engine.errors import InputError


@click.command()
@click.argument("source", metavar="STUDY")
@replicates_option
@seed_option
@workers_option
@set_option
@full_cross_option
@output_option("Also write a .xlsx or .csv file.")
@json_option
def command(
    source: str,
    replicates: int | None,
    seed: int | None,
    workers: int | None,
    assignments: tuple[str, ...],
    full_cross: bool,
    output: Path | None,
    as_json: bool,
) -> None:
    """Compare the regulations of a study.

    STUDY is an example's name or the path of a TOML file.
    """
    from engine.decision import simulate

    if output and output.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"{output} cannot be written.", "End its name with .xlsx or .csv.", "--output")
    study = load_study(source, assignments, replicates, seed)
    with working("Simulating", workers) as mapper:
        results = simulate(study, mapper=mapper, full_cross=full_cross)
    print_results(study, results, as_json)
    if output:
        from app.reports.run_files import results_file

        file = results_file(study.name, study, results, "csv" if output.suffix.lower() == ".csv" else "xlsx")
        write(file.content, output)
