"""An estimate: what was asked of which survey. Its id is its job's, which holds the result."""

from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.store.base import Base


class EstimateRow(Base):
    __tablename__ = "estimates"

    id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    survey_id: Mapped[str] = mapped_column(ForeignKey("surveys.id", ondelete="CASCADE"), index=True)
    method: Mapped[str]
    request: Mapped[dict[str, Any]]
