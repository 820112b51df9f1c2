"""Where the database is, and how each kind is set up when it is opened."""

import sqlite3
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url

from app import jsontext
from app.settings import Settings
from engine.errors import InputError

WAIT_SECONDS = 30
# A deleted survey's bytes are overwritten, and the log shrinks again after a large upload.
SQLITE_SETUP = """
    PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON;
    PRAGMA secure_delete=ON; PRAGMA journal_size_limit=8000000
"""
# The URL may override these. Without the probes, a server that vanishes is waited for for two hours.
POSTGRES_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
    "application_name": "headwater",
}


def database_url(settings: Settings) -> URL:
    if settings.database_url is None:
        try:
            settings.data_dir.mkdir(parents=True, exist_ok=True, mode=0o700)
        except OSError as error:
            cause = f"The folder {settings.data_dir} cannot be made ({error.strerror})."
            raise InputError(cause, "Choose another with --data-dir.") from None
        return URL.create("sqlite", database=str(settings.sqlite_file))
    try:
        url = make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unreadable")
    # A host with an @ holds the end of the password, which an error about that host would print.
    if url.get_backend_name() in ("postgres", "postgresql") and "@" not in (url.host or ""):
        return url.set(drivername="postgresql+psycopg", query={**POSTGRES_DEFAULTS, **url.query})
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise InputError(
        "This is not the address of a Postgres database or a SQLite file.",
        "Write it as postgresql://user:password@host/database, with %40 for an @ in the password.",
        "HEADWATER_DATABASE_URL",
    )


def open_engine(url: URL) -> Engine:
    common: dict[str, Any] = {
        "hide_parameters": True,  # Errors are logged, and parameters hold hashes and survey sites.
        "json_serializer": lambda value: jsontext.dumps(value).decode(),
        "json_deserializer": jsontext.loads,
        "pool_size": 10,
    }
    if url.get_backend_name() != "sqlite":
        return create_engine(
            url,
            connect_args={"client_encoding": "utf8"},
            isolation_level="READ COMMITTED",  # A write that waits for a lock must then see what changed.
            pool_pre_ping=True,
            max_overflow=10,
            **common,
        )
    make_private(Path(url.database or ""))
    engine = create_engine(url, connect_args={"timeout": WAIT_SECONDS}, max_overflow=50, **common)
    event.listen(engine, "connect", _prepare_sqlite)
    event.listen(engine, "begin", _begin_sqlite)
    return engine


def make_private(file: Path) -> None:
    """Makes a file that is not there yet, for its owner alone. SQLite would let everyone read it."""
    with suppress(OSError):  # SQLite will name the fault.
        file.touch(mode=0o600, exist_ok=False)


def _prepare_sqlite(connection: Any, record: Any) -> None:
    connection.isolation_level = None  # The driver's own BEGIN would leave schema changes outside it.
    deadline = time.monotonic() + WAIT_SECONDS
    while True:
        try:
            connection.executescript(SQLITE_SETUP)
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
