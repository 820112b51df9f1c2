"""Meetings, with their options and ballots."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.store.base import Base, new_id, now


class MeetingRow(Base):
    __tablename__ = "meetings"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    question: Mapped[str]
    study_name: Mapped[str]
    notes: Mapped[list[str]]  # The cautions of its runs.
    units: Mapped[str]
    objectives: Mapped[list[Any]]
    swings: Mapped[list[Any]]  # Each objective's worst and best outcome. Fixed by the first ballot.
    groups: Mapped[list[str]]
    equal_groups: Mapped[bool]
    tolerance: Mapped[int]
    capacity: Mapped[int]
    vote_open: Mapped[bool] = mapped_column(default=True)
    code: Mapped[str] = mapped_column(unique=True)  # Not a digest: the presenter must be able to show it.
    link_expires_at: Mapped[datetime | None]  # None once it is revoked.
    revision: Mapped[int] = mapped_column(default=1)  # Rises with every change and every ballot.
    created_at: Mapped[datetime] = mapped_column(default=now)
    created_by: Mapped[str]
    deleted: Mapped[bool] = mapped_column(default=False)

    options: Mapped[list["OptionRow"]] = relationship(
        order_by="OptionRow.position", cascade="all, delete-orphan"
    )


class OptionRow(Base):
    __tablename__ = "meeting_options"

    meeting_id: Mapped[str] = mapped_column(ForeignKey("meetings.id"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    run_id: Mapped[str] = mapped_column(ForeignKey("runs.id"))
    regulation: Mapped[str]  # Its name in that run.
    proposed: Mapped[bool]
    rules: Mapped[list[str]]
    consequences: Mapped[list[Any] | None]  # None until its run is done.


class BallotRow(Base):
    """It holds no address and no time, and the audit record does not note it."""

    __tablename__ = "ballots"
    __table_args__ = (UniqueConstraint("meeting_id", "folded_nickname"),)

    meeting_id: Mapped[str] = mapped_column(ForeignKey("meetings.id"), primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True)  # Of the key that the phone keeps.
    nickname: Mapped[str]
    folded_nickname: Mapped[str]
    group_name: Mapped[str]
    weights: Mapped[list[Any]]
    removed: Mapped[bool] = mapped_column(default=False)
