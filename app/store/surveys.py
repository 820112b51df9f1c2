"""Queries on surveys."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from app.store import jobs
from app.store.base import now
from app.store.models.jobs import JobDataRow, JobRow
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


def empty_jobs(session: Session, survey_id: str) -> None:
    """Stops the jobs about a survey and drops their data, which hold copies of its rows."""
    for job_id in session.scalars(select(JobRow.id).filter_by(subject_id=survey_id)).all():
        jobs.cancel(session, job_id)
        session.execute(
            update(JobDataRow).filter_by(job_id=job_id).values(payload=jobs.pack(None), result=None)
        )


def remove(session: Session, survey_id: str) -> None:
    empty_jobs(session, survey_id)
    session.execute(delete(SurveyRow).filter_by(id=survey_id))


def mappings(session: Session) -> dict[str, Any]:
    latest = select(MappingRow).order_by(MappingRow.updated_at.desc()).limit(_MAPPINGS_RECALLED)
    return {row.signature: row.choices for row in session.scalars(latest)}


def remember(session: Session, signature: str, choices: dict[str, Any]) -> None:
    """With no choices, forgets the mapping."""
    if choices:
        session.merge(MappingRow(signature=signature, choices=choices, updated_at=now()))
    else:
        session.execute(delete(MappingRow).filter_by(signature=signature))
