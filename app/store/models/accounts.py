"""People, the secrets that they are known by, and the attempts that throttles count."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.store.base import Base, new_id, now


class UserRow(Base):
    __tablename__ = "users"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    name: Mapped[str]
    login: Mapped[str] = mapped_column(unique=True)  # The name, folded so that case and spacing do not count.
    role: Mapped[str]
    password_hash: Mapped[str | None]
    disabled: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[datetime] = mapped_column(default=now)
    last_login_at: Mapped[datetime | None]


class Kind(StrEnum):
    SESSION = "session"
    TOKEN = "token"
    INVITATION = "invitation"  # Sets a password, once. With no user, it makes the first administrator.


class CredentialRow(Base):
    __tablename__ = "credentials"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    digest: Mapped[str] = mapped_column(unique=True)
    kind: Mapped[str]
    user_id: Mapped[str | None] = mapped_column(ForeignKey("users.id"), index=True)
    label: Mapped[str] = mapped_column(default="")
    created_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime]

    user: Mapped[UserRow | None] = relationship(lazy="joined")


class AttemptRow(Base):
    __tablename__ = "attempts"
    __table_args__ = (Index(None, "key", "expires_at"),)

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    key: Mapped[str]
    expires_at: Mapped[datetime] = mapped_column(index=True)
