"""Queries on surveys."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from app.store.base import now
from app.store.database import take_turns
from app.store.models.jobs import JobRow
from app.store.models.surveys import MappingRow, SurveyDataRow, SurveyRow

_MAPPINGS_RECALLED = 2000


def survey(session: Session, survey_id: str, *, lock: bool = False) -> SurveyRow | None:
    return session.get(SurveyRow, survey_id, with_for_update=lock or None, populate_existing=lock)


def surveys(session: Session, *, saved: bool) -> Sequence[SurveyRow]:
    newest_first = SurveyRow.created_at.desc()
    return session.scalars(select(SurveyRow).filter_by(saved=saved).order_by(newest_first)).all()


def add(session: Session, row: SurveyRow, original: bytes) -> None:
    session.add(row)
    session.flush()
    session.add(SurveyDataRow(survey_id=row.id, original=original, choices={}))
    session.flush()


def original(session: Session, survey_id: str) -> bytes:
    return session.scalars(select(SurveyDataRow.original).filter_by(survey_id=survey_id)).one()


def choices(session: Session, survey_id: str) -> dict[str, Any]:
    return session.scalars(select(SurveyDataRow.choices).filter_by(survey_id=survey_id)).one()


def packed_reading(session: Session, survey_id: str) -> bytes | None:
    return session.scalar(select(SurveyDataRow.reading).filter_by(survey_id=survey_id))


def set_reading(session: Session, survey_id: str, choices: dict[str, Any], reading: bytes | None) -> None:
    session.execute(
        update(SurveyDataRow).filter_by(survey_id=survey_id).values(choices=choices, reading=reading)
    )


def drop_job(session: Session, row: SurveyRow) -> None:
    """Deletes the job that reads the survey, and with it that job's copy of the rows."""
    if job_id := row.job_id:
        row.job_id = None
        session.flush()
        session.execute(delete(JobRow).filter_by(id=job_id))


def remove(session: Session, survey_id: str) -> None:
    """With its jobs, whose results and errors tell of its rows. One that is running stops."""
    session.execute(delete(SurveyRow).filter_by(id=survey_id))
    session.execute(delete(JobRow).filter_by(subject_id=survey_id))


def mappings(session: Session) -> dict[str, Any]:
    latest = select(MappingRow).order_by(MappingRow.updated_at.desc()).limit(_MAPPINGS_RECALLED)
    return {row.signature: row.choices for row in session.scalars(latest)}


def remember(session: Session, signature: str, choices: dict[str, Any]) -> None:
    """With no choices, forgets the mapping."""
    take_turns(session, "mappings")  # Two first saves of one layout would both insert.
    if choices:
        session.merge(MappingRow(signature=signature, choices=choices, updated_at=now()))
    else:
        session.execute(delete(MappingRow).filter_by(signature=signature))
