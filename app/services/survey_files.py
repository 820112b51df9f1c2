"""Files around a survey: its downloads, a template for each kind, the samples, and site tables."""

from pathlib import PurePath
from typing import Literal

from app.errors import NotFound
from app.examples.sample_surveys import FOLDER, SAMPLES, SampleSurvey
from app.intake import templates
from app.intake.kinds import FILE_ROW, KINDS, Kind
from app.reports.downloads import Download, safe_filename
from app.reports.spreadsheets import Table, to_xlsx
from app.services import surveys
from app.services.context import Context, Permission

Format = Literal["csv", "xlsx"]


def kinds(ctx: Context) -> list[Kind]:
    ctx.require(Permission.VIEW)
    return list(KINDS.values())


def original(ctx: Context, survey_id: str) -> Download:
    ctx.require(Permission.READ_SURVEYS)
    path = PurePath(surveys.get(ctx, survey_id).file_name)
    # Never the file's own media type: a browser must not open an uploaded page.
    return Download(
        safe_filename(path.stem, path.suffix), surveys.original(ctx, survey_id), "application/octet-stream"
    )


def tidy_table(ctx: Context, survey_id: str, format: Format = "csv") -> Download:
    ctx.require(Permission.READ_SURVEYS)
    from app.intake.packing import records

    reading, title = surveys.get_reading(ctx, survey_id, draft_too=True), surveys.get(ctx, survey_id).name
    if format == "csv":
        return Download.of(f"{title} tidy", "csv", reading.to_csv().encode("utf-8-sig"))
    table = reading.checked().drop(columns=FILE_ROW)
    return Download.of(
        f"{title} tidy", "xlsx", to_xlsx({"Survey": Table(list(table.columns), records(table))})
    )


def template(ctx: Context, kind: str, format: Format = "csv") -> Download:
    ctx.require(Permission.VIEW)
    return templates.template(kind, format)


def samples(ctx: Context) -> dict[str, SampleSurvey]:
    ctx.require(Permission.VIEW)
    return SAMPLES


def upload_sample(ctx: Context, name: str) -> surveys.Survey:
    ctx.require(Permission.EDIT_SURVEYS)
    sample = sample_file(ctx, name)
    return surveys.upload(ctx, sample.content, sample.filename)


def sample_file(ctx: Context, name: str) -> Download:
    ctx.require(Permission.VIEW)
    if name not in SAMPLES:
        raise NotFound("There is no such sample.", f"Use one of: {', '.join(SAMPLES)}.")
    path = FOLDER / SAMPLES[name].file
    return Download.of(path.stem, path.suffix[1:], path.read_bytes())


def join_sites(ctx: Context, survey_id: str, data: bytes, file_name: str) -> surveys.Survey:
    """Reads a draft again with a table that has a row for each site."""
    ctx.require(Permission.EDIT_SURVEYS)
    from app.intake.reader import site_table_text

    joined = {"site_table": site_table_text(data, file_name)}
    return surveys.amend(ctx, survey_id, lambda choices: choices.model_copy(update=joined))
