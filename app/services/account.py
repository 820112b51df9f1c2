"""One's own account: the password and the API tokens."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy.orm import Session

from app.errors import Conflict, NotFound, TooMany
from app.services import _passwords, logins
from app.services._names import tidy
from app.services.context import Actor, Context, Permission
from app.store import accounts as store
from app.store.database import take_turns
from app.store.models.accounts import CredentialRow, Kind, UserRow
from engine.errors import InputError

MOST_TOKENS = 50
MOST_DAYS = 3650


@dataclass(frozen=True)
class Token:
    id: str
    label: str
    created_at: datetime
    expires_at: datetime
    secret: str | None = None  # Only when it is made.


def me(ctx: Context) -> Actor:
    ctx.require(Permission.VIEW)
    return ctx.actor


def change_password(ctx: Context, current: str, new: str) -> None:
    """Ends every session of this user, the present one too."""
    ctx.require(Permission.VIEW)
    with ctx.db.read() as session:
        name = _own(ctx, session).name
    if logins.verified(ctx, name, current, f"the account {ctx.actor.id}") is None:
        raise InputError("The current password is wrong.", "Type it again.")
    password_hash = _passwords.hashed(new, name)
    with ctx.db.write() as session:
        take_turns(session, "users")
        _own(ctx, session).password_hash = password_hash
        store.revoke(session, ctx.actor.id, Kind.SESSION, Kind.INVITATION)
        ctx.record("user.password", ctx.actor.id, name)


def tokens(ctx: Context, user_id: str | None = None) -> list[Token]:
    """Here and below, `user_id` names another user, which takes an administrator."""
    ctx.require(Permission.ADMINISTER if user_id else Permission.VIEW)
    with ctx.db.read() as session:
        holder = store.user(session, user_id) if user_id else ctx.actor
        return [_token(row) for row in store.tokens(session, holder.id)]


def add_token(ctx: Context, label: str, days: int = 365, user_id: str | None = None) -> Token:
    """A token acts as its user, in whatever role they have at the time."""
    ctx.require(Permission.ADMINISTER if user_id else Permission.VIEW)
    label = tidy(label, "token's name")
    if not 1 <= days <= MOST_DAYS:
        raise InputError(f"A token cannot last {days} days.", f"Choose from 1 to {MOST_DAYS:,}.")
    with ctx.db.write() as session:
        take_turns(session, "users")
        user = store.user(session, user_id) if user_id else _own(ctx, session)
        if user.disabled:
            raise Conflict(f"{user.name} is disabled, so the token would never work.", "Enable them first.")
        if len(store.tokens(session, user.id)) >= MOST_TOKENS:
            raise TooMany(f"{user.name} has {MOST_TOKENS} tokens, the most allowed.", "Revoke one.")
        row, secret = store.issue(session, Kind.TOKEN, user.id, timedelta(days=days), label)
        ctx.record("token.add", row.id, f"{label}, for {user.name}")
        return _token(row, secret)


def revoke_token(ctx: Context, token_id: str, user_id: str | None = None) -> None:
    ctx.require(Permission.ADMINISTER if user_id else Permission.VIEW)
    with ctx.db.write() as session:
        held = store.tokens(session, user_id or ctx.actor.id)
        row = next((row for row in held if row.id == token_id), None)
        if row is None:
            raise NotFound("There is no such token.", "It may have expired or been revoked already.")
        session.delete(row)
        ctx.record("token.revoke", row.id, row.label)


def _own(ctx: Context, session: Session) -> UserRow:
    if row := session.get(UserRow, ctx.actor.id):
        return row
    raise Conflict(
        "This server runs without login, so you have no account.", "Start it with --require-login."
    )


def _token(row: CredentialRow, secret: str | None = None) -> Token:
    return Token(row.id, row.label, row.created_at, row.expires_at, secret)
