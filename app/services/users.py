"""Administering users. A user is disabled and never deleted, so that the audit record keeps its meaning."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy.orm import Session

from app.errors import Conflict, NotFound
from app.services import _passwords, logins
from app.services._names import folded, tidy
from app.services.context import Context, Permission, Role
from app.store import accounts as store
from app.store.database import take_turns
from app.store.models.accounts import Kind, UserRow
from engine.errors import InputError

INVITATION_LIFE = timedelta(days=7)
ROLES = {
    Role.VIEWER: "Reads studies, runs, meetings and reports. Never sees a survey.",
    Role.BIOLOGIST: "Also uploads and reads surveys, and makes estimates.",
    Role.MANAGER: "Also edits studies, starts runs and holds meetings.",
    Role.ADMINISTRATOR: "Also manages users and reads the audit record.",
}


@dataclass(frozen=True)
class User:
    id: str
    name: str
    role: Role
    disabled: bool
    has_password: bool
    last_login_at: datetime | None

    @property
    def state(self) -> str:
        return "disabled" if self.disabled else "active" if self.has_password else "invited"


@dataclass(frozen=True)
class Invited:
    user: User
    link: str | None  # The path at which they choose a password, once. It cannot be shown again.


def list_users(ctx: Context) -> list[User]:
    ctx.require(Permission.ADMINISTER)
    with ctx.db.read() as session:
        return [_user(row) for row in store.users(session)]


def named(ctx: Context, name: str) -> User:
    ctx.require(Permission.ADMINISTER)
    with ctx.db.read() as session:
        if row := store.user_named(session, folded(name)):
            return _user(row)
    raise NotFound(f"There is no user named “{name}”.", "`headwater users list` shows them all.")


def add(ctx: Context, name: str, role: str, password: str | None = None) -> Invited:
    """With no password, they choose their own through a link."""
    ctx.require(Permission.ADMINISTER)
    name, role = tidy(name, "name"), _role(role)
    password_hash = None if password is None else _passwords.hashed(password, name)
    with ctx.db.write() as session:
        row = logins.new_user(session, name, role)
        ctx.record("user.add", row.id, f"{name}, {role}")
        return _give_password(session, row, password_hash)


def change(ctx: Context, user_id: str, *, role: str | None = None, disabled: bool | None = None) -> User:
    """Takes effect at the user's next request. Disabling also ends their sessions and tokens."""
    ctx.require(Permission.ADMINISTER)
    with ctx.db.write() as session:
        take_turns(session, "users")
        row = store.user(session, user_id)
        administrators = store.count_able(session, Role.ADMINISTRATOR)
        if role is not None and _role(role) != row.role:
            ctx.record("user.role", row.id, f"{row.name}: {row.role} to {role}")
            row.role = role
        if disabled is not None and disabled != row.disabled:
            ctx.record("user.disable" if disabled else "user.enable", row.id, row.name)
            row.disabled = disabled
            store.revoke(session, row.id, *Kind)
        _keep_an_administrator(session, administrators)
        return _user(row)


def reset_password(ctx: Context, user_id: str, password: str | None = None) -> Invited:
    """Ends the old password, and every session and token that it could have made."""
    ctx.require(Permission.ADMINISTER)
    with ctx.db.read() as session:
        name = store.user(session, user_id).name
    password_hash = None if password is None else _passwords.hashed(password, name)
    with ctx.db.write() as session:
        take_turns(session, "users")
        row = store.user(session, user_id)
        administrators = store.count_able(session, Role.ADMINISTRATOR)
        store.revoke(session, row.id, *Kind)
        invited = _give_password(session, row, password_hash)
        _keep_an_administrator(session, administrators)
        ctx.record("user.reset", row.id, row.name)
        return invited


def _give_password(session: Session, row: UserRow, password_hash: str | None) -> Invited:
    row.password_hash = password_hash
    if password_hash:
        return Invited(_user(row), None)
    _, secret = store.issue(session, Kind.INVITATION, row.id, INVITATION_LIFE)
    return Invited(_user(row), logins.invitation_path(secret))


def _keep_an_administrator(session: Session, before: int) -> None:
    if before and not store.count_able(session, Role.ADMINISTRATOR):
        raise Conflict("That would leave no administrator who can log in.", "Make another one first.")


def _role(name: str) -> Role:
    if name not in ROLES:
        raise InputError(f"“{name}” is not a role.", f"Use one of: {', '.join(ROLES)}.")
    return Role(name)


def _user(row: UserRow) -> User:
    return User(row.id, row.name, Role(row.role), row.disabled, bool(row.password_hash), row.last_login_at)
