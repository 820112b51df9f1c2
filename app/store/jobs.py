"""The life of a job in the database. Each step is one guarded UPDATE, so that servers can share the table."""

import zlib
from collections.abc import Sequence
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, func, select, update
from sqlalchemy.orm import Session

from app import jsontext
from app.store.base import new_id, now
from app.store.models.jobs import UNFINISHED, JobDataRow, JobRow, Status
from engine.errors import Problem

NOT_JSON = b"\0"  # No zlib stream begins so.
CARRY_SURVEYS = ("estimate", "read_survey")  # Their payloads hold copies of surveys, which go when they end.


def pack(value: Any) -> bytes:
    if isinstance(value, bytes):
        return NOT_JSON + zlib.compress(value, 1)
    return zlib.compress(jsontext.dumps(value), 1)


def unpack(packed: bytes) -> Any:
    if packed.startswith(NOT_JSON):
        return zlib.decompress(packed[1:])
    return jsontext.loads(zlib.decompress(packed))


def add(session: Session, job: JobRow, payload: Any) -> None:
    session.add(job)
    session.flush()
    session.add(JobDataRow(job_id=job.id, payload=pack(payload)))


def payload_of(session: Session, job_id: str) -> Any:
    """None once it has been dropped."""
    packed = session.scalar(select(JobDataRow.payload).where(JobDataRow.job_id == job_id))
    return packed and unpack(packed)


def packed_result(session: Session, job_id: str) -> bytes | None:
    return session.scalar(select(JobDataRow.result).where(JobDataRow.job_id == job_id))


def unfinished_by_owner(session: Session) -> dict[str, int]:
    counts = select(JobRow.owner_id, func.count()).where(JobRow.status.in_(UNFINISHED))
    return dict(session.execute(counts.group_by(JobRow.owner_id)).all())


def latest(session: Session, readers: Sequence[str], limit: int, **wanted: str | None) -> Sequence[JobRow]:
    """Those whose columns have the `wanted` values. None stands for any value."""
    jobs = select(JobRow).where(JobRow.readers.in_(readers))
    jobs = jobs.filter_by(**{column: value for column, value in wanted.items() if value is not None})
    return session.scalars(jobs.order_by(JobRow.created_at.desc()).limit(limit)).all()


def waiting_lanes(session: Session, only: str | None = None) -> list[tuple[str, str]]:
    """Each (owner, kind) that has a queued job, the one that has waited longest first."""
    lanes = select(JobRow.owner_id, JobRow.kind).where(_queued(only))
    lanes = lanes.group_by(JobRow.owner_id, JobRow.kind).order_by(func.min(JobRow.created_at))
    return [(owner, kind) for owner, kind in session.execute(lanes)]


def claim_next(session: Session, owner_id: str, kind: str, only: str | None = None) -> JobRow | None:
    """Takes the lane's oldest queued job, passing over one that another server is taking."""
    queued = select(JobRow).where(_queued(only)).filter_by(owner_id=owner_id, kind=kind)
    job = session.scalar(queued.order_by(JobRow.created_at).limit(1).with_for_update(skip_locked=True))
    if job is not None:
        job.status, job.claim, job.attempts = Status.RUNNING, new_id(), job.attempts + 1
        job.started_at = job.heartbeat_at = now()
    return job


def beat(session: Session, job: JobRow, progress: float) -> bool:
    """Renews the claim. False means that the job was cancelled or taken over."""
    return _change(session, _held(job), progress=progress, heartbeat_at=now())


def finish(session: Session, job: JobRow, packed: bytes) -> bool:
    held = _end(session, _held(job), status=Status.DONE, progress=1.0)
    if held:
        session.execute(update(JobDataRow).filter_by(job_id=job.id).values(result=packed))
    return held


def fail(session: Session, job: JobRow, problems: Sequence[Problem]) -> bool:
    error = {"problems": [asdict(problem) for problem in problems]}
    return _end(session, _held(job), status=Status.FAILED, error=error)


def release(session: Session, job: JobRow) -> bool:
    """Puts a job back without counting the attempt."""
    return _change(session, _held(job), status=Status.QUEUED, progress=0.0, attempts=job.attempts - 1)


def cancel(session: Session, job_id: str) -> bool:
    unfinished = (JobRow.id == job_id) & JobRow.status.in_(UNFINISHED)
    return _end(session, unfinished, status=Status.CANCELLED)


def is_held(session: Session, job: JobRow) -> bool:
    return session.scalar(select(JobRow.id).where(_held(job))) is not None


def any_abandoned(session: Session, lease_seconds: float) -> bool:
    return session.scalar(select(JobRow.id).where(_abandoned(lease_seconds)).limit(1)) is not None


def requeue_abandoned(session: Session, lease_seconds: float) -> None:
    _change(session, _abandoned(lease_seconds), status=Status.QUEUED, progress=0.0)


def _queued(only: str | None) -> ColumnElement[bool]:
    queued = JobRow.status == Status.QUEUED
    return queued if only is None else queued & (JobRow.id == only)


def _abandoned(lease_seconds: float) -> ColumnElement[bool]:
    return (JobRow.status == Status.RUNNING) & (
        JobRow.heartbeat_at < now() - timedelta(seconds=lease_seconds)
    )


def _held(job: JobRow) -> ColumnElement[bool]:
    return (JobRow.id == job.id) & (JobRow.status == Status.RUNNING) & (JobRow.claim == job.claim)


def _end(session: Session, which: ColumnElement[bool], **values: Any) -> bool:
    ending = update(JobRow).where(which).values(**values, finished_at=now())
    ended = session.execute(ending.returning(JobRow.id, JobRow.kind)).first()
    if ended and ended.kind in CARRY_SURVEYS:
        session.execute(update(JobDataRow).filter_by(job_id=ended.id).values(payload=pack(None)))
    return ended is not None


def _change(session: Session, which: ColumnElement[bool], **values: Any) -> bool:
    return bool(session.scalars(update(JobRow).where(which).values(**values).returning(JobRow.id)).all())
