"""Finding out who someone is. These services come before any permission, so they check none."""

from datetime import timedelta

from sqlalchemy.orm import Session

from app.errors import Conflict, NotFound, Unauthenticated
from app.services import _passwords
from app.services._names import folded, tidy
from app.services._throttle import Limit, attempt
from app.services.context import Actor, Context, Role
from app.store import accounts as store
from app.store.base import new_id, now
from app.store.database import take_turns
from app.store.models.accounts import CredentialRow, Kind, UserRow

SESSION_LIFE = timedelta(days=7)
FIRST_LINK_LIFE = timedelta(days=1)


def log_in(ctx: Context, name: str, password: str, address: str) -> str:
    """The secret of a new session."""
    user = verified(ctx, name, password, address)
    if user is None:
        raise Unauthenticated("The name or the password is wrong.", "Try again, or ask an administrator.")
    with ctx.db.write() as session:
        take_turns(session, "users")
        latest = session.get_one(UserRow, user.id)
        if latest.password_hash != user.password_hash:
            raise Unauthenticated("The password has just been changed.", "Use the new one.")
        return _start_session(ctx, session, latest)


def verified(ctx: Context, name: str, password: str, address: str) -> UserRow | None:
    """The user, if the password is theirs. A guess is counted before it is checked, so none slips past."""
    login = folded(name)
    with ctx.db.write() as session:
        counted = attempt(
            session,
            "There have been too many wrong passwords.",
            Limit(f"login {address} as {login}", most=5, minutes=15),
            Limit(f"login {address}", most=30, minutes=15),
            Limit(f"login as {login}", most=50, minutes=15),
        )
        user = store.user_named(session, login)
    right = _passwords.matches(user.password_hash if user else None, password)
    if user is None:
        return None
    with ctx.db.write() as session:
        if right and not user.disabled:
            store.forget_attempts(session, *counted)
            return user
        ctx.record("login.refuse", user.id, f"{user.name}, from {address}")
    return None


def log_out(ctx: Context, secret: str) -> None:
    with ctx.db.write() as session:
        if (row := store.credential(session, Kind.SESSION, secret)) and row.user:
            ctx.acting_as(_actor(row.user)).record("login.end", row.user.id, row.user.name)
            session.delete(row)


def by_session(ctx: Context, secret: str) -> Actor | None:
    return _holder(ctx, Kind.SESSION, secret)


def by_token(ctx: Context, secret: str) -> Actor:
    if actor := _holder(ctx, Kind.TOKEN, secret):
        return actor
    raise Unauthenticated("This API token is unknown, expired or revoked.", "Make one on your Account page.")


def has_administrator(ctx: Context) -> bool:
    with ctx.db.read() as session:
        return store.count_able(session, Role.ADMINISTRATOR) > 0


def first_link(ctx: Context) -> str | None:
    """The path at which the first administrator is made, for as long as there is none."""
    if has_administrator(ctx):
        return None
    with ctx.db.write() as session:
        return invitation_path(store.issue(session, Kind.INVITATION, None, FIRST_LINK_LIFE)[1])


def invitation_path(secret: str) -> str:
    return f"/login/{secret}"


def invited(ctx: Context, secret: str) -> str | None:
    """The name that an invitation is for. None stands for the first administrator, who chooses one."""
    with ctx.db.read() as session:
        user = _invitation(session, secret).user
        return user.name if user else None


def accept(ctx: Context, secret: str, name: str, password: str) -> str:
    """Spends an invitation on a password, and returns the secret of a new session."""
    name = invited(ctx, secret) or tidy(name, "name")
    password_hash = _passwords.hashed(password, name)
    with ctx.db.write() as session:
        take_turns(session, "users")
        invitation = _invitation(session, secret)
        user = invitation.user or new_user(session, name, Role.ADMINISTRATOR)
        user.password_hash = password_hash
        action = "user.password" if invitation.user else "user.add"
        ctx.acting_as(_actor(user)).record(action, user.id, f"{user.name}, {user.role}")
        store.revoke(session, invitation.user_id, Kind.INVITATION)
        return _start_session(ctx, session, user)


def new_user(session: Session, name: str, role: Role) -> UserRow:
    if store.user_named(session, folded(name)):
        raise Conflict(f"There is already a user named “{name}”.", "Choose another name.")
    user = UserRow(id=new_id(), name=name, login=folded(name), role=role)
    session.add(user)
    session.flush()
    return user


def _invitation(session: Session, secret: str) -> CredentialRow:
    row = store.credential(session, Kind.INVITATION, secret)
    if row is None or (row.user is None and store.count_able(session, Role.ADMINISTRATOR)):
        raise NotFound("This link has been used or has expired.", "Ask an administrator for a new one.")
    return row


def _start_session(ctx: Context, session: Session, user: UserRow) -> str:
    user.last_login_at = now()
    ctx.acting_as(_actor(user)).record("login.start", user.id, user.name)
    return store.issue(session, Kind.SESSION, user.id, SESSION_LIFE)[1]


def _holder(ctx: Context, kind: Kind, secret: str) -> Actor | None:
    with ctx.db.read() as session:
        row = store.credential(session, kind, secret)
        return _actor(row.user) if row and row.user else None


def _actor(user: UserRow) -> Actor:
    return Actor(user.id, user.name, Role(user.role))
