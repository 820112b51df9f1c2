"""A run's results, as `simulate` and `runs show` print them."""

from typing import TYPE_CHECKING

import click

from app.cli.core import print_json, print_table, warn

if TYPE_CHECKING:
    from engine.decision import Results
    from engine.study import Study

WHOLE_FISHERY = ("catch", "harvest", "cpue", "effort", "satisfaction")
EACH_POPULATION = ("adults", "spr", "p_spr_below", "p_collapse")


def print_results(study: "Study", results: "Results", as_json: bool) -> None:
    for warning in dict.fromkeys([*study.notes, *results.warnings]):
        warn(warning)
    if as_json:
        print_json(results.to_json())
    else:
        _print_summary(study, results)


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
