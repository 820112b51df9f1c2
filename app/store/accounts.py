"""Queries on users, credentials, attempts and the audit record."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import delete, func, or_, select
from sqlalchemy.orm import Session

from app.errors import NotFound
from app.store.base import now
from app.store.models.accounts import AttemptRow, CredentialRow, Kind, UserRow
from app.store.models.audit import AuditRow

TOKEN_PREFIX = "hw_"


def digest(secret: str) -> str:
    """Random secrets are too long to guess, so a quick hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def users(session: Session) -> Sequence[UserRow]:
    return session.scalars(select(UserRow).order_by(UserRow.login)).all()


def user(session: Session, user_id: str) -> UserRow:
    if row := session.get(UserRow, user_id):
        return row
    raise NotFound("There is no such user.", "Choose one from the list.")


def user_named(session: Session, login: str) -> UserRow | None:
    return session.scalar(select(UserRow).filter_by(login=login))


def count_able(session: Session, role: str) -> int:
    """The people with this role who can log in."""
    able = select(func.count()).where(UserRow.role == role, ~UserRow.disabled)
    return session.scalars(able.where(UserRow.password_hash.is_not(None))).one()


def issue(
    session: Session, kind: Kind, user_id: str | None, life: timedelta, label: str = ""
) -> tuple[CredentialRow, str]:
    """A new credential and its secret, which is stored only as a digest."""
    session.execute(delete(CredentialRow).where(CredentialRow.expires_at < now()))
    secret = (TOKEN_PREFIX if kind == Kind.TOKEN else "") + secrets.token_urlsafe(32)
    row = CredentialRow(
        digest=digest(secret), kind=kind, user_id=user_id, label=label, expires_at=now() + life
    )
    session.add(row)
    session.flush()
    return row, secret


def credential(session: Session, kind: Kind, secret: str) -> CredentialRow | None:
    """None if it is unknown, has expired, or is a disabled user's."""
    live = select(CredentialRow).where(CredentialRow.expires_at > now())
    row = session.scalar(live.filter_by(kind=kind, digest=digest(secret)))
    return None if row is None or (row.user and row.user.disabled) else row


def tokens(session: Session, user_id: str) -> Sequence[CredentialRow]:
    live = select(CredentialRow).where(CredentialRow.expires_at > now())
    mine = live.filter_by(kind=Kind.TOKEN, user_id=user_id)
    return session.scalars(mine.order_by(CredentialRow.created_at.desc())).all()


def revoke(session: Session, user_id: str | None, *kinds: Kind) -> None:
    session.execute(delete(CredentialRow).filter_by(user_id=user_id).where(CredentialRow.kind.in_(kinds)))


def attempts(session: Session, key: str) -> tuple[int, datetime | None]:
    """How many still count, and when the first of them stops counting."""
    live = select(func.count(), func.min(AttemptRow.expires_at)).where(AttemptRow.expires_at > now())
    count, first = session.execute(live.where(AttemptRow.key == key)).one()
    return count, first


def forget_attempts(session: Session, *ids: str) -> None:
    """Removes these attempts, and all that no longer count."""
    over = select(AttemptRow.id).where(or_(AttemptRow.id.in_(ids), AttemptRow.expires_at <= now()))
    session.execute(delete(AttemptRow).where(AttemptRow.id.in_(over.with_for_update(skip_locked=True))))


def audit(session: Session, search: str, before: int | None, limit: int) -> Sequence[AuditRow]:
    query = select(AuditRow).order_by(AuditRow.id.desc()).limit(limit)
    if before is not None:
        query = query.where(AuditRow.id < before)
    if search:
        columns = (AuditRow.actor_name, AuditRow.action, AuditRow.subject_id, AuditRow.detail)
        query = query.where(or_(*(column.icontains(search, autoescape=True) for column in columns)))
    return session.scalars(query).all()
