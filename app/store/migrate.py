"""Brings a database to this version's schema: once, in one transaction, after a copy."""

import logging
import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, text

from app.discovery import bundled_folder
from app.errors import Conflict
from app.store.database import Database, plain_errors
from engine import __version__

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


def migrate(db: Database, target: str = "heads") -> None:
    with plain_errors(), db.engine.execution_options(writing=True).begin() as connection:
        if db.sqlite_file is None:  # SQLite's write lock does the same.
            connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": MIGRATION_LOCK})
        applied = applied_revisions(connection)
        refuse_newer(applied, "The database")
        if applied == set(scripts().get_heads()):
            return
        if applied and db.sqlite_file:
            _copy_sqlite(db.sqlite_file, max(applied))
        log.info("migrating the database from %s", ", ".join(applied) or "empty")
        command.upgrade(alembic_config(connection), target)


def _copy_sqlite(file: Path, revision: str) -> None:
    copy = file.with_name(f"{file.stem}.before-upgrade-from-{revision}{file.suffix}")
    partial = copy.with_suffix(".partial")
    partial.unlink(missing_ok=True)
    with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(partial)) as target:
        source.backup(target)
    partial.replace(copy)
    log.info("copied the database to %s", copy)
