"""Surveys, and the mappings remembered from them."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.store.base import Base, new_id, now


class SurveyRow(Base):
    """Until it is `saved`, a survey is a draft whose reading can change. Afterwards only its name can."""

    __tablename__ = "surveys"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    name: Mapped[str]
    file_name: Mapped[str]
    size: Mapped[int]
    saved: Mapped[bool] = mapped_column(default=False)
    kind: Mapped[str | None]
    rows: Mapped[int | None]
    created_at: Mapped[datetime] = mapped_column(default=now)
    created_by: Mapped[str]
    job_id: Mapped[str | None] = mapped_column(ForeignKey("jobs.id"))  # While a job holds the reading.


class SurveyDataRow(Base):
    """A survey's bulk. It stands apart so that a new name rewrites only a short row."""

    __tablename__ = "survey_data"

    survey_id: Mapped[str] = mapped_column(ForeignKey("surveys.id", ondelete="CASCADE"), primary_key=True)
    choices: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    reading: Mapped[bytes | None] = mapped_column(deferred=True)
    original: Mapped[bytes] = mapped_column(deferred=True)


class MappingRow(Base):
    __tablename__ = "survey_mappings"

    signature: Mapped[str] = mapped_column(primary_key=True)  # Of the file's headers.
    choices: Mapped[dict[str, Any]]
    updated_at: Mapped[datetime] = mapped_column(default=now)
