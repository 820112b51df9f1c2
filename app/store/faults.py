"""The drivers' errors, as ones that a user can act on."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import exc

from app.errors import Conflict, Unavailable
from engine.errors import InputError

log = logging.getLogger(__name__)

TRY_AGAIN = "Try again in a moment."
BUSY = ("The database is busy.", TRY_AGAIN)
SILENT = ("The database is not answering.", TRY_AGAIN)
FULL = (
    "The server's disk is full or cannot be written, so nothing was saved.",
    "Free some space on it and try again.",
)
DAMAGED = ("The database file is damaged.", "Restore a backup to a new folder.")
READ_ONLY = (
    "Headwater is not allowed to write to the database.",
    "Make its user the owner of the Postgres database, or of the SQLite file and its folder.",
)
# By SQLite's primary result code, and by Postgres's SQLSTATE.
KNOWN: dict[int | str, tuple[str, str]] = {
    sqlite3.SQLITE_BUSY: BUSY,
    sqlite3.SQLITE_FULL: FULL,
    sqlite3.SQLITE_IOERR: FULL,
    sqlite3.SQLITE_CORRUPT: DAMAGED,
    sqlite3.SQLITE_NOTADB: DAMAGED,
    sqlite3.SQLITE_READONLY: READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: READ_ONLY,
    "40P01": BUSY,  # A deadlock.
    "53100": FULL,
    "25006": READ_ONLY,  # A standby server.
    "42501": READ_ONLY,  # Since Postgres 15, only a database's owner may make tables in it.
}


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except exc.IntegrityError as error:
        raise Conflict("This clashes with what is already stored.", "Reload and try again.") from error
    except exc.TimeoutError as error:  # Every connection of the pool is in use.
        raise _unavailable(error, BUSY) from error
    except exc.StatementError as error:
        if isinstance(error.orig, InputError):
            raise error.orig from None
        code = getattr(error.orig, "sqlstate", None) or getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
        if code in KNOWN or isinstance(error, exc.OperationalError | exc.InterfaceError):
            raise _unavailable(error.orig, KNOWN.get(code, SILENT)) from error
        raise


def _unavailable(reason: BaseException | None, words: tuple[str, str]) -> Unavailable:
    log.warning("database error: %s", str(reason).partition("\n")[0])
    return Unavailable(*words)
