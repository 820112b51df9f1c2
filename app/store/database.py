"""Connections and transactions."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url
from sqlalchemy.orm import Session

from app import jsontext
from app.errors import Conflict, Unavailable
from app.settings import Settings
from app.store.base import all_tables
from engine.errors import InputError

log = logging.getLogger(__name__)

SQLITE_FILE = "headwater.sqlite3"
WAIT_SECONDS = 30


class Database:
    """`with db.read() as session` to look, `with db.write() as session` to change.

    A write commits when its block ends, and rolls back on an error. A block opened inside a write on the
    same thread joins it, so that services compose into one transaction.
    """

    def __init__(self, url: URL) -> None:
        all_tables()
        self.engine = _create_engine(url)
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
        with plain_errors(), Session(self.engine) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        if joined := getattr(self._open, "session", None):
            yield joined
            return
        engine = self.engine.execution_options(writing=True)
        with (
            self._turn_to_write(),
            plain_errors(),
            Session(engine, expire_on_commit=False) as session,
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
            raise Unavailable("The database is busy.", "Try again in a moment.")
        try:
            yield
        finally:
            self._writing.release()

    def after_commit(self, action: Callable[[], None]) -> None:
        """Runs `action` once the write that is open on this thread has been stored."""
        event.listen(self._open.session, "after_commit", lambda session: action())

    def close(self) -> None:
        self.engine.dispose()


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turns the drivers' errors into ones that a user can act on."""
    try:
        yield
    except exc.IntegrityError as error:
        raise Conflict("This clashes with what is already stored.", "Reload and try again.") from error
    except (exc.OperationalError, exc.InterfaceError, exc.TimeoutError) as error:
        reason = str(getattr(error, "orig", error)).partition("\n")[0]
        log.warning("database error: %s", reason)
        if any(sign in reason for sign in ("disk is full", "No space left", "disk I/O error")):
            cause = "The server's disk is full or cannot be written, so nothing was saved."
            raise Unavailable(cause, "Free some space on it and try again.") from error
        raise Unavailable("The database is not answering.", "Try again in a moment.") from error
    except exc.StatementError as error:
        if isinstance(error.orig, InputError):
            raise error.orig from None
        if getattr(error.orig, "sqlite_errorcode", None) in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            raise Unavailable("The database file is damaged.", "Restore a backup to a new folder.") from error
        raise


def database_url(settings: Settings) -> URL:
    if settings.database_url is None:
        try:
            settings.data_dir.mkdir(parents=True, exist_ok=True, mode=0o700)
        except OSError as error:
            cause = f"The folder {settings.data_dir} cannot be made ({error.strerror})."
            raise InputError(cause, "Choose another with --data-dir.") from None
        return URL.create("sqlite", database=str(settings.data_dir.resolve() / SQLITE_FILE))
    try:
        url = make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unreadable")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise InputError(
        "This is not the address of a Postgres database or a SQLite file.",
        "Write it as postgresql://user:password@host/database.",
        "HEADWATER_DATABASE_URL",
    )


def _create_engine(url: URL) -> Engine:
    sqlite = url.get_backend_name() == "sqlite"
    engine = create_engine(
        url,
        connect_args={"timeout": WAIT_SECONDS} if sqlite else {"connect_timeout": 5},
        hide_parameters=True,  # Errors are logged, and parameters hold hashes and survey sites.
        json_serializer=lambda value: jsontext.dumps(value).decode(),
        json_deserializer=jsontext.loads,
        pool_pre_ping=not sqlite,
        pool_size=10,
        max_overflow=50 if sqlite else 10,
    )
    if sqlite:
        event.listen(engine, "connect", _prepare_sqlite)
        event.listen(engine, "begin", _begin_sqlite)
    return engine


def _prepare_sqlite(connection: Any, record: Any) -> None:
    connection.isolation_level = None  # The driver's own BEGIN would leave schema changes outside it.
    deadline = time.monotonic() + WAIT_SECONDS
    while True:
        try:
            connection.executescript(
                "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON"
            )
            return
        except sqlite3.OperationalError as error:
            # Two servers that open a new file together: the change to WAL does not wait for its lock.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _begin_sqlite(connection: Connection) -> None:
    # A transaction that reads and only then asks for the write lock fails at once instead of waiting.
    connection.exec_driver_sql(
        "BEGIN IMMEDIATE" if connection.get_execution_options().get("writing") else "BEGIN"
    )
