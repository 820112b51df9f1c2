"""Queries on studies and runs."""

from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session, undefer

from app.store.models.jobs import JobRow, Status
from app.store.models.studies import RunRow, StudyRow


def study(session: Session, study_id: str, *, lock: bool = False) -> StudyRow | None:
    """With `lock`, nobody else can change the study until this write ends."""
    options = [undefer(StudyRow.data)]
    return session.get(
        StudyRow, study_id, options=options, with_for_update=lock or None, populate_existing=lock
    )


def studies(session: Session, *, deleted: bool) -> Sequence[StudyRow]:
    which = StudyRow.deleted_at.is_not(None) if deleted else StudyRow.deleted_at.is_(None)
    return session.scalars(select(StudyRow).where(which).order_by(StudyRow.updated_at.desc())).all()


def runs(
    session: Session, study_id: str | None, deleted: bool, limit: int, offset: int
) -> tuple[Sequence[RunRow], int]:
    """A page of runs, newest first, and the number on all pages."""
    which = {"deleted": deleted} if study_id is None else {"deleted": deleted, "study_id": study_id}
    page = select(RunRow).filter_by(**which).order_by(RunRow.created_at.desc(), RunRow.id)
    total = session.scalars(select(func.count()).select_from(RunRow).filter_by(**which)).one()
    return session.scalars(page.limit(limit).offset(min(offset, total))).all(), total


def latest_done_run(session: Session, study_id: str) -> RunRow | None:
    done = (
        select(RunRow)
        .filter_by(study_id=study_id, deleted=False)
        .where(RunRow.job.has(JobRow.status == Status.DONE))
    )
    return session.scalar(done.order_by(RunRow.created_at.desc()).limit(1))
