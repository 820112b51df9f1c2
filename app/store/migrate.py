"""Brings a database to this version's schema: once, in one transaction, after a copy."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, text

from app.discovery import bundled_folder
from app.errors import Conflict, Unavailable
from app.store.connections import make_private
from app.store.database import Database
from app.store.faults import DAMAGED, plain_errors
from engine import __version__
from engine.errors import InputError

log = logging.getLogger(__name__)

MIGRATION_LOCK = 0x48454144  # Any number that all servers agree on.


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(bundled_folder("migrations")).replace("%", "%%"))
    config.set_main_option("file_template", "%%(rev)s_%%(slug)s")
    return config


@cache
def scripts() -> ScriptDirectory:
    return ScriptDirectory.from_config(alembic_config())


def applied_revisions(connection: Connection) -> set[str]:
    return set(MigrationContext.configure(connection).get_current_heads())


def refuse_newer(revisions: set[str], subject: str) -> None:
    if revisions - {script.revision for script in scripts().walk_revisions()}:
        raise Conflict(
            f"{subject} was written by a newer Headwater than {__version__}, and is left as it is.",
            "Upgrade Headwater to open it.",
        )


@contextmanager
def changing_schema(db: Database) -> Iterator[Connection]:
    """One transaction that no other server can enter until it ends."""
    with plain_errors(), db.for_writing.connect() as connection:
        connection.detach()  # What is set below must not return to the pool.
        if db.sqlite_file:
            # SQLite alters a table by dropping it and making it anew, which would cascade to its children.
            connection.connection.cursor().execute("PRAGMA foreign_keys = OFF")
        with connection.begin():
            if db.sqlite_file is None:  # SQLite's write lock does the same.
                _refuse_narrow_encoding(connection)
                connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": MIGRATION_LOCK})
            yield connection
            if db.sqlite_file and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise Conflict(
                    "Some rows refer to others that are missing, so nothing was changed.", DAMAGED[1]
                )


def _refuse_narrow_encoding(connection: Connection) -> None:
    if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
        cause = f"The database has the encoding {encoding}, in which some names cannot be stored."
        raise InputError(cause, "Make one with ENCODING 'UTF8'.", "HEADWATER_DATABASE_URL")


def migrate(db: Database, target: str = "heads") -> None:
    with plain_errors(), db.for_reading.connect() as connection:
        if applied_revisions(connection) == set(scripts().get_heads()):
            return  # The usual case, which need not wait for a server that is writing.
    with changing_schema(db) as connection:
        applied = applied_revisions(connection)
        refuse_newer(applied, "The database")
        if applied == set(scripts().get_heads()):
            return
        if applied and db.sqlite_file:
            copy_sqlite(db.sqlite_file, f"before-upgrade-from-{max(applied)}")
        log.info("migrating the database from %s", ", ".join(applied) or "empty")
        command.upgrade(alembic_config(connection), target)


def copy_sqlite(file: Path, note: str) -> None:
    copy = file.with_name(f"{file.stem}.{note}{file.suffix}")
    partial = copy.with_suffix(".partial")
    partial.unlink(missing_ok=True)
    make_private(partial)
    try:
        with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(partial)) as target:
            source.backup(target)
    except sqlite3.Error as error:
        partial.unlink(missing_ok=True)
        cause = f"The database could not be copied first ({error}), so it is left as it is."
        raise Unavailable(cause, f"Make room in {file.parent} for a copy of it.") from error
    partial.replace(copy)
    log.info("copied the database to %s", copy)
