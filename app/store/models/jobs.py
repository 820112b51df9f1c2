"""A job, from the request to its result."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.store.base import Base, new_id, now


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (Status.QUEUED, Status.RUNNING)


class JobRow(Base):
    __tablename__ = "jobs"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    kind: Mapped[str]
    label: Mapped[str]
    subject_id: Mapped[str | None] = mapped_column(index=True)
    owner_id: Mapped[str]
    owner_name: Mapped[str]
    readers: Mapped[str]  # The permission that opens its status and result.
    status: Mapped[str] = mapped_column(default=Status.QUEUED, index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    error: Mapped[dict[str, Any] | None]
    attempts: Mapped[int] = mapped_column(default=0)
    claim: Mapped[str | None]  # New for each attempt; only its holder may write to a running job.
    version: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    started_at: Mapped[datetime | None]
    heartbeat_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]


class JobDataRow(Base):
    """A job's bulk. It stands apart so that a heartbeat rewrites only a short row."""

    __tablename__ = "job_data"

    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    payload: Mapped[bytes] = mapped_column(deferred=True)
    result: Mapped[bytes | None] = mapped_column(deferred=True)
