"""headwater report"""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import output_option, workers_option, working, write
from app.cli.database import data_dir_option, stored
from app.cli.studies import load_study, replicates_option, seed_option, set_option
from engine.errors import InputError

if TYPE_CHECKING:
    from app.reports.downloads import Download


@click.command()
@click.argument("study", required=False)
@click.option("--run", "run_id", metavar="ID", help="A stored run, in place of STUDY.")
@click.option("--meeting", "meeting_id", metavar="ID", help="A stored meeting, in place of STUDY.")
@output_option("A .html or .docx file.", required=True)
@click.option("--question", default="", help="The title of a study's or a run's report.")
@click.option("--units", type=click.Choice(["metric", "imperial"]), help="Default: metric.")
@replicates_option
@seed_option
@set_option
@workers_option
@data_dir_option
def command(
    study: str | None,
    run_id: str | None,
    meeting_id: str | None,
    output: Path,
    question: str,
    units: Any,
    data_dir: Path | None,
    **running: Any,
) -> None:
    """Write the report of a study, a run or a meeting.

    STUDY is an example's name or a TOML file, and is simulated first.
    """
    form: Any = output.suffix.lower().removeprefix(".")
    if form not in ("html", "docx"):
        raise InputError(f"{output.name} names no kind of report.", "End it with .html or .docx.", "--output")
    if [study, run_id, meeting_id].count(None) != 2:
        raise InputError("It is not clear what to report on.", "Give one of STUDY, --run and --meeting.")
    if meeting_id is not None and (units or question):
        raise InputError("A meeting has its own question and units.", "Leave out --question and --units.")
    units = units or "metric"
    if study is not None:
        file = _of_study(study, form, units, question, **running)
    elif any(value not in (None, ()) for value in running.values()):
        raise InputError(
            "A stored run cannot be changed.", "Leave out --replicates, --seed, --set and --workers."
        )
    else:
        from app.services import reports

        with stored(data_dir) as ctx:
            file = (
                reports.of_meeting(ctx, meeting_id, form)
                if meeting_id
                else reports.of_run(ctx, run_id or "", form, units, question)
            )
    write(file.content, output)


def _of_study(
    source: str, form: Any, units: Any, question: str, workers: int | None, **changes: Any
) -> "Download":
    from app.reports import report
    from app.reports.basis import Frozen
    from engine.decision import simulate

    study = load_study(source, **changes)
    with working("Simulating", workers) as mapper:
        results = simulate(study, mapper=mapper)
    run = Frozen(study.name, study, results.version)
    return report.as_file(report.run_report(run, results, date.today(), units, question), form)
