"""The link that lets a phone into one meeting."""

import re
import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from app.errors import Unauthenticated
from app.services._addresses import reachable
from app.services.context import Actor, Context, Permission, Role
from app.store import meetings as store
from app.store.base import now
from engine.errors import InputError

HOURS, MOST_HOURS = 24, 24 * 90
LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # None that could be misread on a projector.
CODE_LENGTH = 10  # 49 bits: too many to guess while a link lasts.


@dataclass(frozen=True)
class Link:
    code: str
    urls: list[str]  # One for each network that this computer is on, the likeliest first.
    expires_at: datetime | None  # None if it was revoked.
    works: bool
    warning: str | None  # Why phones may not reach it.


def get(ctx: Context, meeting_id: str, origin: str | None = None) -> Link:
    """`origin` is the address at which the caller found the server."""
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.read() as session:
        row = store.meeting(session, meeting_id)
    bases, warning = reachable(ctx.settings, origin or f"http://localhost:{ctx.settings.port}")
    code = f"{row.code[:5]}-{row.code[5:]}"
    works = row.link_expires_at is not None and row.link_expires_at > now()
    return Link(code, [f"{base}/m/{code}" for base in bases], row.link_expires_at, works, warning)


def renew(ctx: Context, meeting_id: str, hours: float = HOURS) -> None:
    """Replaces the link. Ballots stay, and a phone that opens the new link finds its own."""
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        row.code, row.link_expires_at = new_code(), expiry(hours)
        ctx.record("meeting.link", row.id, f"{row.question}: {hours:g} hours")


def revoke(ctx: Context, meeting_id: str) -> None:
    ctx.require(Permission.HOST_MEETINGS)
    with ctx.db.write() as session:
        row = store.to_change(session, meeting_id)
        row.link_expires_at = None
        ctx.record("meeting.revoke", row.id, row.question)


def guest(ctx: Context, code: str) -> Actor:
    """Whoever holds this link. It comes before any permission, so it checks none."""
    with ctx.db.read() as session:
        row = store.with_code(session, re.sub(r"[^a-z0-9]", "", code.lower()))
    mend = "Ask the presenter for a new one."
    if row is None:
        raise Unauthenticated("This link opens no meeting.", "Check it against the room's screen.")
    if row.link_expires_at is None:
        raise Unauthenticated("This meeting link has been withdrawn.", mend)
    if row.link_expires_at <= now():
        raise Unauthenticated("This meeting link has expired.", mend)
    return Actor("guest", "A participant", Role.GUEST, row.id)


def new_code() -> str:
    return "".join(secrets.choice(LETTERS) for _ in range(CODE_LENGTH))


def expiry(hours: float) -> datetime:
    if not 0 < hours <= MOST_HOURS:
        raise InputError(
            "A link cannot last that long.", f"Choose more than 0 and up to {MOST_HOURS:,} hours."
        )
    return now() + timedelta(hours=hours)
