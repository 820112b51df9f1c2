"""Queries on estimates."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.store.models.estimates import EstimateRow
from app.store.models.jobs import JobRow

_WITH_JOBS = select(EstimateRow, JobRow).join(JobRow, JobRow.id == EstimateRow.id)


def one(session: Session, estimate_id: str) -> tuple[EstimateRow, JobRow] | None:
    found = session.execute(_WITH_JOBS.where(EstimateRow.id == estimate_id)).first()
    return (found[0], found[1]) if found else None


def of_survey(session: Session, survey_id: str) -> list[tuple[EstimateRow, JobRow]]:
    newest_first = _WITH_JOBS.where(EstimateRow.survey_id == survey_id).order_by(JobRow.created_at.desc())
    return [(estimate, job) for estimate, job in session.execute(newest_first)]


def remove(session: Session, estimate_id: str) -> None:
    """Deleting the job takes the estimate, its copy of the rows and its result with it."""
    session.execute(delete(JobRow).where(JobRow.id == estimate_id))
