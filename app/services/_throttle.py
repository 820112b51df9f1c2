"""Limits on how often a thing may be tried. They are counted in the database, so all servers share them."""

import math
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy.orm import Session

from app.errors import TooMany
from app.store import accounts as store
from app.store.base import new_id, now
from app.store.database import take_turns
from app.store.models.accounts import AttemptRow


@dataclass(frozen=True)
class Limit:
    key: str
    most: int
    minutes: int


def attempt(session: Session, cause: str, *limits: Limit) -> list[str]:
    """Counts one attempt against each limit, or refuses it. Returns the ids that would take it back."""
    rows = []
    for limit in limits:
        key = store.digest(limit.key)  # A key may hold an address, or a password typed as a name.
        take_turns(session, key)
        count, first_over = store.attempts(session, key)
        if first_over and count >= limit.most:
            minutes = max(1, math.ceil((first_over - now()).total_seconds() / 60))
            raise TooMany(cause, f"Try again in {minutes} minute{'s' * (minutes > 1)}.")
        rows.append(AttemptRow(id=new_id(), key=key, expires_at=now() + timedelta(minutes=limit.minutes)))
    store.forget_attempts(session)
    session.add_all(rows)
    return [row.id for row in rows]
