"""headwater rank"""

import click

from app.cli.core import json_option, print_json, warn, workers_option, working
from app.cli.decisions import print_told
from app.cli.studies import load_study, replicates_option, seed_option, set_option


@click.command()
@click.argument("source", metavar="STUDY")
@replicates_option
@seed_option
@workers_option
@set_option
@json_option
def command(
    source: str,
    replicates: int | None,
    seed: int | None,
    workers: int | None,
    assignments: tuple[str, ...],
    as_json: bool,
) -> None:
    """Rank a study's regulations by its objectives.

    STUDY is an example's name or the path of a TOML file.
    """
    from app.charts.decision import View
    from app.charts.decision.ranking import tell
    from engine.decision import Ranking, objectives_of, simulate

    study = load_study(source, assignments, replicates, seed)
    with working("Simulating", workers) as mapper:
        ranking = Ranking(simulate(study, mapper=mapper), objectives_of(study))
    told = tell(ranking, View(study))
    for warning in [*study.notes, *ranking.results.warnings]:
        warn(warning)
    if as_json:
        print_json({"summary": told.sentence} | ranking.to_json(study.projection.spr_threshold))
    else:
        print_told(told)
