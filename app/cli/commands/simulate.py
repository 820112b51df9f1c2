"""headwater simulate"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from app.cli.core import json_option, print_json, print_table, warn, workers_option, working
from app.cli.studies import load_study, replicates_option, seed_option, set_option
from engine.errors import InputError

if TYPE_CHECKING:
    from engine.decision import Results
    from engine.study import Study

WHOLE_FISHERY = ("catch", "harvest", "cpue", "effort", "satisfaction")
EACH_POPULATION = ("adults", "spr", "p_spr_below", "p_collapse")


@click.command()
@click.argument("source", metavar="STUDY")
@replicates_option
@seed_option
@workers_option
@set_option
@click.option("--full-cross", is_flag=True, help="Add the results of each population in each area.")
@click.option(
    "--output", type=click.Path(dir_okay=False, path_type=Path), help="Also write a .xlsx or .csv file."
)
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

    if output and (output.suffix.lower() not in (".xlsx", ".csv") or not output.parent.is_dir()):
        raise InputError(f"{output} cannot be written.", "Name a .xlsx or .csv file in a folder that exists.")
    study = load_study(source, assignments, replicates, seed)
    with working("Simulating", workers) as mapper:
        results = simulate(study, mapper=mapper, full_cross=full_cross)
    for warning in dict.fromkeys([*study.notes, *results.warnings]):
        warn(warning)
    if output:
        _write(output, study, results)
    if as_json:
        print_json(results.to_json())
    else:
        _print_summary(study, results)


def _write(file: Path, study: "Study", results: "Results") -> None:
    from app.reports.run_files import results_file

    download = results_file(study.name, study, results, "csv" if file.suffix.lower() == ".csv" else "xlsx")
    try:
        file.write_bytes(download.content)
    except OSError as error:
        raise InputError(
            f"{file} cannot be written ({error.strerror}).", "Close it, or name another."
        ) from None


def _print_summary(study: "Study", results: "Results") -> None:
    from app.charts.numbers import number
    from engine.study import METRICS, describe_regulation

    click.echo(f"{study.name}: means of years 1 to {results.years}, weighted over the hypotheses")
    click.echo(f"{results.replicates:,} replicates, seed {results.seed}, Headwater {results.version}\n")
    for regulation in study.regulations:
        click.echo(f"{regulation.name}: {describe_regulation(regulation, study.fishery)}")
    lines = [(metric, population) for metric in EACH_POPULATION for population in results.scopes.populations]
    rows = []
    for metric, population in [*lines, *((metric, "all") for metric in WHOLE_FISHERY)]:
        figures = [results.figure(metric, name, population=population) for name in results.regulations]
        label = f"{METRICS[metric].label} ({METRICS[metric].unit})"
        rows.append([label, population, *(number(figure.value) for figure in figures)])
    click.echo()
    print_table(["metric", "population", *results.regulations], rows)
