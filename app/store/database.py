"""Transactions."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path

from sqlalchemy import URL, event, func, select
from sqlalchemy.orm import Session

from app.errors import Unavailable
from app.settings import Settings
from app.store.base import all_tables
from app.store.connections import WAIT_SECONDS, database_url, open_engine
from app.store.faults import BUSY, plain_errors


class Database:
    """`with db.read() as session` to look, `with db.write() as session` to change.

    A read sees the database at one instant. A write commits when its block ends, and rolls back on an error.
    A block opened inside a write on the same thread joins it, so that services compose into one transaction.
    """

    def __init__(self, url: URL) -> None:
        all_tables()
        self.engine = open_engine(url)
        snapshot = {} if self.sqlite_file else {"isolation_level": "REPEATABLE READ"}
        self.for_reading = self.engine.execution_options(**snapshot)
        self.for_writing = self.engine.execution_options(writing=True)
        self._open = threading.local()
        self._writing = threading.Lock()

    @classmethod
    def of(cls, settings: Settings) -> "Database":
        return cls(database_url(settings))

    @property
    def sqlite_file(self) -> Path | None:
        return Path(self.engine.url.database or "") if self.engine.name == "sqlite" else None

    @contextmanager
    def read(self) -> Iterator[Session]:
        if joined := getattr(self._open, "session", None):
            yield joined
            return
        with plain_errors(), Session(self.for_reading) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        if joined := getattr(self._open, "session", None):
            yield joined
            return
        with (
            self._turn_to_write(),
            plain_errors(),
            Session(self.for_writing, expire_on_commit=False) as session,
            session.begin(),
        ):
            self._open.session = session
            try:
                yield session
            finally:
                self._open.session = None

    @contextmanager
    def _turn_to_write(self) -> Iterator[None]:
        """SQLite's writers poll for its one lock, so in a crowd some wait very long. Ours form a line."""
        if self.sqlite_file is None:
            yield
            return
        if not self._writing.acquire(timeout=WAIT_SECONDS):
            raise Unavailable(*BUSY)
        try:
            yield
        finally:
            self._writing.release()

    def after_commit(self, action: Callable[[], None]) -> None:
        """Runs `action` once the write that is open on this thread has been stored."""
        event.listen(self._open.session, "after_commit", lambda session: action())

    def close(self) -> None:
        self.engine.dispose()


def take_turns(session: Session, topic: str) -> None:
    """Makes other writes on this topic wait until this one ends. On SQLite all writes do."""
    if session.get_bind().dialect.name == "postgresql":
        session.execute(select(func.pg_advisory_xact_lock(int(sha256(topic.encode()).hexdigest()[:15], 16))))
