"""The record of who changed what."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from app.store.base import Base, Serial, now


class AuditRow(Base):
    __tablename__ = "audit"

    id: Mapped[int] = mapped_column(Serial, primary_key=True)
    at: Mapped[datetime] = mapped_column(default=now)
    actor_id: Mapped[str]
    actor_name: Mapped[str]
    action: Mapped[str]
    subject_id: Mapped[str] = mapped_column(index=True)
    detail: Mapped[str]
