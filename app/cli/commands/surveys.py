"""headwater surveys"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from app.cli.core import json_option, output_option, print_json, print_list, write
from app.cli.database import (
    confirm,
    format_option,
    id_argument,
    with_database,
    yes_option,
)
from app.cli.reading import file_bytes, reading_options, tell_reading, tell_remarks

if TYPE_CHECKING:
    from app.intake.choices import Choices
    from app.services.context import Context


@click.group()
def command() -> None:
    """Keep field files on the server."""


@command.command("list")
@click.option("--drafts", is_flag=True, help="List the uploads that are not saved yet.")
@json_option
@with_database
def list_surveys(ctx: "Context", drafts: bool, as_json: bool) -> None:
    """List the surveys, newest first."""
    from app.services import surveys

    found = surveys.list_surveys(ctx, saved=not drafts)
    print_list(
        found, as_json, id=lambda s: s.id, kind=lambda s: s.kind, rows=lambda s: s.rows, name=lambda s: s.name
    )


@command.command("import")
@click.argument("file")
@click.option("--name", help="Default: the file's.")
@reading_options
@with_database
def import_survey(ctx: "Context", file: str, name: str | None, choices: "Choices") -> None:
    """Read FILE as `read` does, save it, and print its id."""
    from app.services import surveys

    survey = surveys.add(ctx, file_bytes(file), "" if file == "-" else file, choices, name)
    reading = surveys.get_reading(ctx, survey.id)
    tell_remarks(reading)
    tell_reading(reading)
    click.echo(survey.id)


@command.command()
@id_argument("survey_id")
@json_option
@with_database
def show(ctx: "Context", survey_id: str, as_json: bool) -> None:
    """Say how a survey was read."""
    from app.services import surveys

    if as_json:
        return print_json(surveys.preview(ctx, survey_id))
    reading = surveys.get_reading(ctx, survey_id, draft_too=True)
    tell_remarks(reading)
    return tell_reading(reading, err=False)


@command.command()
@id_argument("survey_id")
@format_option("csv", "xlsx", "original")
@output_option()
@with_database
def export(ctx: "Context", survey_id: str, form: Any, output: Path | None) -> None:
    """Print a survey's tidy table, or its file as it was uploaded."""
    from app.services import survey_files

    if form == "original":
        return write(survey_files.original(ctx, survey_id).content, output)
    return write(survey_files.tidy_table(ctx, survey_id, form).content, output)


@command.command()
@id_argument("survey_id")
@click.argument("name")
@with_database
def rename(ctx: "Context", survey_id: str, name: str) -> None:
    """Give a survey another name."""
    from app.services import surveys

    surveys.rename(ctx, survey_id, name)


@command.command()
@id_argument("survey_id")
@yes_option
@with_database
def delete(ctx: "Context", survey_id: str, yes: bool) -> None:
    """Delete a survey and its estimates, for good."""
    from app.services import surveys

    confirm(f"Delete “{surveys.get(ctx, survey_id).name}” and its estimates?", yes)
    surveys.delete(ctx, survey_id)
