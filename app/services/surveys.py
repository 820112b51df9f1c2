"""Surveys: an upload is a draft until a person has seen how it was read, and saves it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import PureWindowsPath
from typing import TYPE_CHECKING, Any

from sqlalchemy.orm import Session

from app.errors import Conflict, NotFound, TooLarge
from app.intake import limits
from app.intake.choices import Choices
from app.jobs.kinds import read_survey
from app.services import jobs
from app.services._names import tidy
from app.services._readings import keep_reading, read_if_small
from app.services.context import Context, Permission
from app.store import surveys
from app.store.models.surveys import SurveyRow
from engine.errors import InputError

if TYPE_CHECKING:
    from app.intake.reading import Reading

_LONGEST_NAME = 120


@dataclass(frozen=True)
class Survey:
    """While `job_id` is set, that job reads the file, and `kind` and `rows` are not known yet."""

    id: str
    name: str
    file_name: str
    size: int
    saved: bool
    kind: str | None
    rows: int | None
    created_at: datetime
    created_by: str
    job_id: str | None

    @classmethod
    def of(cls, row: SurveyRow) -> "Survey":
        return cls(**{name: getattr(row, name) for name in cls.__dataclass_fields__})


def list_surveys(ctx: Context, *, saved: bool = True) -> list[Survey]:
    ctx.require(Permission.READ_SURVEYS)
    with ctx.db.read() as session:
        return [Survey.of(row) for row in surveys.surveys(session, saved=saved)]


def get(ctx: Context, survey_id: str) -> Survey:
    ctx.require(Permission.READ_SURVEYS)
    with ctx.db.read() as session:
        return Survey.of(_row(session, survey_id))


def upload(ctx: Context, data: bytes, file_name: str, choices: Choices | None = None) -> Survey:
    """Makes a draft. A mapping remembered for these headers fills what `choices` leaves open."""
    ctx.require(Permission.EDIT_SURVEYS)
    if len(data) > (megabytes := upload_limit_mb(ctx)) * limits.MEGABYTE:
        raise TooLarge(f"The file is over the size limit of {megabytes} MB.", limits.SPLIT_IT)
    printable = "".join(filter(str.isprintable, PureWindowsPath(file_name).name))
    file_name = printable.strip()[-_LONGEST_NAME:] or "survey.csv"
    with ctx.db.read() as session:
        remembered = surveys.mappings(session)
    choices = choices or Choices()
    reading = read_if_small(data, file_name, choices, remembered)
    with ctx.db.write() as session:
        name = re.sub(r"[_\s]+", " ", PureWindowsPath(file_name).stem).strip() or file_name
        row = SurveyRow(name=name, file_name=file_name, size=len(data), created_by=ctx.actor.name)
        surveys.add(session, row, data)
        keep_reading(ctx, session, row, reading or read_survey.payload(data, file_name, choices, remembered))
        ctx.record("survey.upload", row.id, name)
        return Survey.of(row)


def upload_limit_mb(ctx: Context) -> int:
    ctx.require(Permission.READ_SURVEYS)
    return min(ctx.settings.max_upload_mb, limits.MAX_FILE_BYTES // limits.MEGABYTE)


def revise(ctx: Context, survey_id: str, choices: Choices) -> Survey:
    """Reads a draft again with these choices in place of the old. If that fails at once, nothing changes."""
    return amend(ctx, survey_id, lambda old: choices)


def amend(ctx: Context, survey_id: str, changed: Callable[[Choices], Choices]) -> Survey:
    """Applies `changed` to a draft's latest choices, so that a correction made meanwhile is kept."""
    ctx.require(Permission.EDIT_SURVEYS)
    while True:
        with ctx.db.read() as session:
            file_name, data = _draft(session, survey_id).file_name, surveys.original(session, survey_id)
            seen = surveys.choices(session, survey_id)
        choices = changed(get_choices(ctx, survey_id))
        reading = read_if_small(data, file_name, choices, {})
        with ctx.db.write() as session:
            row = _draft(session, survey_id, lock=True)
            if surveys.choices(session, survey_id) == seen:
                keep_reading(ctx, session, row, reading or read_survey.payload(data, file_name, choices, {}))
                ctx.record("survey.revise", row.id, row.name)
                return Survey.of(row)


def answer(ctx: Context, survey_id: str, answers: Mapping[str, str | None]) -> Survey:
    """Answers a draft's questions, or overrules its assumptions, by their keys. None takes one back."""

    def answered(choices: Choices) -> Choices:
        for key, value in answers.items():
            choices = choices.answered(key, value)
        return choices

    return amend(ctx, survey_id, answered)


def save(ctx: Context, survey_id: str, name: str | None = None) -> Survey:
    """Fixes a draft's tidy table for good, and remembers its mapping. Refuses while a question is open."""
    ctx.require(Permission.EDIT_SURVEYS)
    from app.intake.packing import unpack

    with ctx.db.write() as session:
        row = _draft(session, survey_id, lock=True)
        packed = _packed(ctx, survey_id)
        reading = unpack(packed)
        row.kind, row.rows, row.saved = reading.kind, len(reading.checked()), True
        row.name = row.name if name is None else tidy(name, "name", _LONGEST_NAME)
        surveys.set_reading(session, row.id, reading.choices.model_dump(), packed)
        surveys.drop_job(session, row)
        surveys.remember(
            session, reading.signature, reading.choices.lasting().model_dump(exclude_defaults=True)
        )
        ctx.record("survey.save", row.id, row.name)
        return Survey.of(row)


def add(
    ctx: Context, data: bytes, file_name: str, choices: Choices | None = None, name: str | None = None
) -> Survey:
    """Uploads and saves in one step, for a file that raises no question."""
    ctx.require(Permission.EDIT_SURVEYS)
    draft = upload(ctx, data, file_name, choices)
    try:
        if draft.job_id:
            jobs.finish(ctx, draft.job_id)
        return save(ctx, draft.id, name)
    except InputError:
        delete(ctx, draft.id)
        raise


def read_again(ctx: Context, survey_id: str) -> Survey:
    """A new draft of the same file and choices. The survey itself stays, with the estimates made from it."""
    ctx.require(Permission.EDIT_SURVEYS)
    with ctx.db.read() as session:
        row, data = _row(session, survey_id), surveys.original(session, survey_id)
    return upload(ctx, data, row.file_name, get_choices(ctx, survey_id))


def rename(ctx: Context, survey_id: str, name: str) -> Survey:
    ctx.require(Permission.EDIT_SURVEYS)
    with ctx.db.write() as session:
        row = _row(session, survey_id, lock=True)
        row.name = tidy(name, "name", _LONGEST_NAME)
        ctx.record("survey.rename", row.id, row.name)
        return Survey.of(row)


def delete(ctx: Context, survey_id: str) -> None:
    """Removes the file, its table and its estimates. Values already used in a fishery stay there."""
    ctx.require(Permission.EDIT_SURVEYS)
    with ctx.db.write() as session:
        ctx.record("survey.delete", survey_id, _row(session, survey_id, lock=True).name)
        surveys.remove(session, survey_id)


def get_choices(ctx: Context, survey_id: str) -> Choices:
    """The choices in force, with those that were remembered once the file has been read."""
    ctx.require(Permission.READ_SURVEYS)
    try:
        return Choices(**preview(ctx, survey_id)["choices"])
    except InputError:
        with ctx.db.read() as session:
            return Choices(**surveys.choices(session, _row(session, survey_id).id))


def preview(ctx: Context, survey_id: str) -> dict[str, Any]:
    """How the file was read, with its first rows and the data of its plots. Conflict while a job reads it."""
    ctx.require(Permission.READ_SURVEYS)
    from app.intake.packing import unpack_preview

    return unpack_preview(_packed(ctx, survey_id))


def get_reading(ctx: Context, survey_id: str, *, draft_too: bool = False) -> "Reading":
    ctx.require(Permission.READ_SURVEYS)
    from app.intake.packing import unpack

    if not draft_too and not get(ctx, survey_id).saved:
        raise Conflict("The survey has not been saved.", "Check how it was read, and save it.")
    return unpack(_packed(ctx, survey_id))


def original(ctx: Context, survey_id: str) -> bytes:
    """The file as it was uploaded, byte for byte."""
    ctx.require(Permission.READ_SURVEYS)
    with ctx.db.read() as session:
        return surveys.original(session, _row(session, survey_id).id)


def _row(session: Session, survey_id: str, *, lock: bool = False) -> SurveyRow:
    if (row := surveys.survey(session, survey_id, lock=lock)) is None:
        raise NotFound("There is no such survey.", "It may have been deleted. Choose one from the list.")
    return row


def _draft(session: Session, survey_id: str, *, lock: bool = False) -> SurveyRow:
    if (row := _row(session, survey_id, lock=lock)).saved:
        raise Conflict("The survey is saved, and estimates may rest on it.", "Read it again as a new survey.")
    return row


def _packed(ctx: Context, survey_id: str) -> bytes:
    with ctx.db.read() as session:
        job_id = _row(session, survey_id).job_id
        packed = surveys.packed_reading(session, survey_id)
    return packed or jobs.result(ctx, job_id or "")
