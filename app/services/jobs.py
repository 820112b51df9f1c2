"""Queueing a job of any kind, following it, and fetching its result."""

import logging
import math
import time
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from app.errors import Conflict, NotFound, TooMany
from app.services.context import Context, Permission
from app.store import jobs
from app.store.models.jobs import UNFINISHED, JobRow, Status
from engine import __version__
from engine.errors import InputError, Problem

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    id: str
    kind: str
    label: str
    subject_id: str | None
    status: Status
    progress: float
    error: str | None
    created_by: str
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None

    @property
    def finished(self) -> bool:
        return self.status not in UNFINISHED

    @classmethod
    def of(cls, row: JobRow) -> "Job":
        return cls(
            id=row.id,
            kind=row.kind,
            label=row.label,
            subject_id=row.subject_id,
            status=Status(row.status),
            progress=row.progress,
            error=str(_failure(row)) if row.error else None,
            created_by=row.owner_name,
            created_at=row.created_at,
            started_at=row.started_at,
            finished_at=row.finished_at,
        )


def submit(
    ctx: Context,
    kind: str,
    payload: Any,
    *,
    label: str = "",
    subject_id: str | None = None,
    needs: Permission = Permission.RUN,
    readers: Permission = Permission.VIEW,
) -> str:
    """Queues a job and returns its id. Inside the caller's write, both are stored or neither.

    `subject_id` is the study or survey that it is about. `readers` opens its status and result.
    """
    ctx.require(needs)
    with ctx.db.write() as session:
        _refuse_full_queue(ctx, jobs.unfinished_by_owner(session))
        job = JobRow(kind=kind, label=label, subject_id=subject_id, readers=readers, version=__version__)
        job.owner_id, job.owner_name = ctx.actor.id, ctx.actor.name
        jobs.add(session, job, payload)
        ctx.db.after_commit(ctx.jobs.wake)
    log.info("queued %s job %s", kind, job.id)
    return job.id


def get(ctx: Context, job_id: str) -> Job:
    return Job.of(_readable(ctx, job_id))


def list_jobs(
    ctx: Context,
    subject_id: str | None = None,
    kind: str | None = None,
    *,
    status: str | None = None,
    label: str | None = None,
    limit: int = 20,
) -> list[Job]:
    """The latest jobs that the user may read, newest first. `subject_id` is a study or survey."""
    ctx.require(Permission.VIEW)
    readers = [permission for permission in Permission if ctx.can(permission)]
    with ctx.db.read() as session:
        rows = jobs.latest(
            session, readers, limit, subject_id=subject_id, kind=kind, status=status, label=label
        )
        return [Job.of(row) for row in rows]


def payload(ctx: Context, job_id: str) -> Any:
    _readable(ctx, job_id)
    with ctx.db.read() as session:
        return jobs.payload_of(session, job_id)


def result(ctx: Context, job_id: str) -> Any:
    """Raises the job's own InputError if it failed, and Conflict if it is not done."""
    job = _readable(ctx, job_id)
    if job.status == Status.FAILED:
        raise _failure(job)
    with ctx.db.read() as session:
        packed = jobs.packed_result(session, job_id)
    if packed is None:
        mend = "Start it again." if job.status == Status.CANCELLED else "Wait until it is done."
        raise Conflict(f"There is no result: the job is {job.status}.", mend)
    return jobs.unpack(packed)


def cancel(ctx: Context, job_id: str) -> Job:
    """Stops a job that has not finished. Anyone may stop their own; another's takes a manager."""
    if _readable(ctx, job_id).owner_id != ctx.actor.id:
        ctx.require(Permission.RUN)
    with ctx.db.write() as session:
        if jobs.cancel(session, job_id):
            ctx.record("job.cancel", job_id)
    return get(ctx, job_id)


def wait(ctx: Context, job_id: str, timeout: float = 120) -> Job:
    """Blocks until the job has finished or the time is up. For scripts; pages poll `get`."""
    deadline = time.monotonic() + timeout
    while not (job := get(ctx, job_id)).finished and time.monotonic() < deadline:
        time.sleep(0.05)
    return job


def finish(ctx: Context, job_id: str) -> Job:
    """Waits for a job, and runs it in this process unless a server takes it first. For commands."""
    _readable(ctx, job_id)
    ctx.jobs.start(only=job_id)
    if fault := ctx.jobs.executor.fault():
        log.warning("%s The job waits.", fault)
    if (job := wait(ctx, job_id, math.inf)).status != Status.DONE:
        result(ctx, job_id)  # Raises the reason.
    return job


def _readable(ctx: Context, job_id: str) -> JobRow:
    ctx.require(Permission.VIEW)
    with ctx.db.read() as session:
        job = session.get(JobRow, job_id)
    if job is None:
        raise NotFound("There is no such job.", "Check the address.")
    ctx.require(Permission(job.readers))
    return job


def _failure(job: JobRow) -> InputError:
    assert job.error is not None
    return InputError.of([Problem(**problem) for problem in job.error["problems"]])


def _refuse_full_queue(ctx: Context, unfinished: dict[str, int]) -> None:
    mend = "Wait for some to finish, or cancel some."
    if unfinished.get(ctx.actor.id, 0) >= (limit := ctx.settings.max_queued_jobs_per_user):
        raise TooMany(f"You have {limit:,} unfinished jobs, the most allowed.", mend)
    if sum(unfinished.values()) >= (limit := ctx.settings.max_queued_jobs):
        raise TooMany(f"The queue is full, with {limit:,} unfinished jobs.", mend)
