"""Who is acting, what they may do, and what a service works with."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from enum import StrEnum

from app.errors import Forbidden, Unauthenticated
from app.jobs.runner import JobRunner
from app.settings import Settings
from app.store.database import Database
from app.store.migrate import migrate
from app.store.models.audit import AuditRow


class Role(StrEnum):
    GUEST = "guest"
    VIEWER = "viewer"
    BIOLOGIST = "biologist"
    MANAGER = "manager"
    ADMINISTRATOR = "administrator"


class Permission(StrEnum):
    """A job stores the value of the one that its readers need, as a user stores a role's: keep them."""

    JOIN_MEETING = "join_meeting"
    VIEW = "view"  # Studies, previews, runs, decisions and reports.
    READ_SURVEYS = "read_surveys"  # Anything that can place a fish: files, tidy tables, estimates by site.
    EDIT_SURVEYS = "edit_surveys"  # Upload, delete and estimate.
    EDIT_STUDIES = "edit_studies"
    RUN = "run"  # Queue runs, searches and other work on a study.
    HOST_MEETINGS = "host_meetings"
    ADMINISTER = "administer"


# Each role from viewer up holds all that the one before it holds.
_VIEWER = frozenset({Permission.JOIN_MEETING, Permission.VIEW})
_BIOLOGIST = _VIEWER | {Permission.READ_SURVEYS, Permission.EDIT_SURVEYS}
_MANAGER = _BIOLOGIST | {Permission.EDIT_STUDIES, Permission.RUN, Permission.HOST_MEETINGS}
GRANTS: dict[Role, frozenset[Permission]] = {
    Role.GUEST: frozenset({Permission.JOIN_MEETING}),
    Role.VIEWER: _VIEWER,
    Role.BIOLOGIST: _BIOLOGIST,
    Role.MANAGER: _MANAGER,
    Role.ADMINISTRATOR: frozenset(Permission),
}


@dataclass(frozen=True)
class Actor:
    id: str
    name: str
    role: Role | None
    meeting_id: str | None = None  # The one meeting that a guest's link opens.


LOCAL_USER = Actor("local", "Local user", Role.ADMINISTRATOR)
NOBODY = Actor("nobody", "Not logged in", None)


@dataclass(frozen=True)
class Context:
    settings: Settings
    db: Database
    jobs: JobRunner
    actor: Actor

    def acting_as(self, actor: Actor) -> "Context":
        return replace(self, actor=actor)

    def can(self, permission: Permission) -> bool:
        return self.actor.role is not None and permission in GRANTS[self.actor.role]

    def require(self, permission: Permission) -> None:
        if self.actor.role is None:
            raise Unauthenticated("You are not logged in.", "Log in, or send an API token.")
        if not self.can(permission):
            least = next(role for role in Role if permission in GRANTS[role])
            cause = f"This needs the {least} role, and yours is {self.actor.role}."
            raise Forbidden(cause, "Ask an administrator if you need it.")

    def record(self, action: str, subject_id: str, detail: str = "") -> None:
        """Notes who changed what, as `record("study.rename", id, name)`. Call it inside that write."""
        who = {"actor_id": self.actor.id, "actor_name": self.actor.name}
        with self.db.write() as session:
            session.add(AuditRow(**who, action=action, subject_id=subject_id, detail=detail))


@contextmanager
def open_context(settings: Settings) -> Iterator[Context]:
    """The migrated database, as the local user. Queued jobs run only after `ctx.jobs.start()`."""
    db = Database.of(settings)
    try:
        migrate(db)
        jobs = JobRunner(db, settings)
        try:
            yield Context(settings, db, jobs, LOCAL_USER)
        finally:
            jobs.stop()
    finally:
        db.close()


_current: ContextVar[Context] = ContextVar("context")


def current_context() -> Context:
    """The Context of the request being served, for code that is not handed the request."""
    return _current.get()


@contextmanager
def serving(ctx: Context) -> Iterator[None]:
    token = _current.set(ctx)
    try:
        yield
    finally:
        _current.reset(token)
