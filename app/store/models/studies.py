"""Studies, and the runs made of them."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.store.base import Base, new_id, now
from app.store.models.jobs import JobRow


class StudyRow(Base):
    __tablename__ = "studies"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    name: Mapped[str]
    description: Mapped[str]
    example: Mapped[str | None]  # The example that it began as.
    revision: Mapped[int] = mapped_column(default=1)
    created_at: Mapped[datetime] = mapped_column(default=now)
    updated_at: Mapped[datetime] = mapped_column(default=now)
    updated_by: Mapped[str]
    deleted_at: Mapped[datetime | None]
    data: Mapped[dict[str, Any]] = mapped_column(deferred=True)


class RunRow(Base):
    """A run shares its id with its job, whose payload is the frozen study and whose result is the run's."""

    __tablename__ = "runs"
    __table_args__ = (Index(None, "deleted", "created_at"), Index(None, "study_id", "deleted", "created_at"))

    id: Mapped[str] = mapped_column(ForeignKey("jobs.id"), primary_key=True)
    name: Mapped[str]
    study_id: Mapped[str | None] = mapped_column(ForeignKey("studies.id"))
    study_name: Mapped[str]
    study_revision: Mapped[int | None]
    regulations: Mapped[list[str]]
    replicates: Mapped[int]
    seed: Mapped[int]
    created_at: Mapped[datetime] = mapped_column(default=now)
    deleted: Mapped[bool] = mapped_column(default=False)

    job: Mapped[JobRow] = relationship(lazy="joined", innerjoin=True)
