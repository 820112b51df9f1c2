"""headwater fit-history"""

from pathlib import Path
from typing import Any

import click

from app.cli.core import (
    json_option,
    output_option,
    print_json,
    print_table,
    warn,
    workers_option,
    working,
    write,
)
from app.cli.reading import file_bytes, reading_options
from app.cli.studies import load_study, set_option
from engine.errors import InputError


@click.command()
@click.argument("study")
@click.argument("file")
@click.option(
    "--free", multiple=True, metavar="PATH[=LOW..HIGH]", help="A parameter to fit, and its likely range."
)
@click.option(
    "--past", multiple=True, metavar="YEAR:REGULATION[:HOURS]", help="Rules and effort from this year on."
)
@click.option(
    "--measure",
    default="abundance",
    metavar="M",
    help="abundance, adults, vulnerable, redds, cpue, catch or harvest.",
)
@click.option("--scale", type=click.Choice(["index", "absolute"]), default="index", help="Default: index.")
@click.option(
    "--counted", type=click.Choice(["year_end", "year_start"]), default="year_end", help="Default: year_end."
)
@click.option("--year-classes/--no-year-classes", default=True, help="Whether to fit good and bad years.")
@click.option("--last-year", type=int, metavar="YEAR", help="Year 0. Default: the last one observed.")
@click.option("--refits", "draws", type=int, default=200, metavar="N", help="They carry the uncertainty.")
@click.option("--seed", type=int, default=1, metavar="N")
@output_option("Write the fitted study here.")
@click.option("--override", default="", metavar="REASON", help="Write it even if the fit did not converge.")
@set_option
@reading_options
@workers_option
@json_option
def command(study: str, file: str, output: Path | None, override: str, as_json: bool, **given: Any) -> None:
    """Fit a study to its own past.

    FILE is a survey of counts or of catch and effort, or a table of year and value. That table may also have
    the columns population, area, series, measure, scale, counted, and cv or se.
    """
    from app.intake.observations import observation_table
    from engine.decision.calibration import HistoryRequest, fit_to_history, start_from_fit
    from engine.decision.calibration.observations import series_of
    from engine.decision.calibration.request import Reading, Settings
    from engine.study import parse_part, write_study

    loaded = load_study(study, given["assignments"])
    table, kind, warnings = observation_table(file_bytes(file), Path(file).name, given["choices"])
    usual = parse_part(Reading, {name: given[name] for name in Reading.model_fields})
    series, notes = series_of(table, kind, loaded.fishery, usual)
    parts = {
        "series": series,
        "free": list(map(_free, given["free"])),
        "past": list(map(_period, given["past"])),
    }
    request = parse_part(HistoryRequest, {name: given[name] for name in Settings.model_fields} | parts)
    with working("Fitting", given["workers"]) as mapper:
        fit = fit_to_history(loaded, request, mapper)

    assert fit.convergence is not None
    fit.warnings = [
        *warnings,
        *notes,
        *fit.warnings,
        *[fit.convergence.verdict] * (not fit.convergence.converged),
    ]
    for warning in fit.warnings:
        warn(warning)
    if as_json:
        print_json(fit.model_dump(mode="json", exclude={"details"}))
    else:
        click.echo(f"{fit.sentence} {fit.convergence.verdict}")
        for shown in fit.tables:
            click.echo()
            print_table(shown.columns, [list(map(str, row)) for row in shown.rows])
    if output:
        write(write_study(start_from_fit(loaded, fit, override=override)), output)


def _free(text: str) -> dict[str, str]:
    path, _, span = text.partition("=")
    lower, dots, upper = span.partition("..")
    if span and not dots:
        raise InputError(f"{span!r} is not a range.", "Write it as LOW..HIGH.", "--free")
    return {"path": path.strip()} | ({"lower": lower, "upper": upper} if span else {})


def _period(text: str) -> dict[str, str]:
    parts = [part.strip() for part in text.split(":")]
    if len(parts) not in (2, 3):
        raise InputError(f"{text!r} is not a period.", "Write it as 1998:suppression:436.", "--past")
    return dict(zip(("from_year", "regulation", "effort_hours"), parts, strict=False))
