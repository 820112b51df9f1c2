"""A whole database as one zip file that either kind of database can load.

Tables are read from the database itself and not from the models, so a backup keeps its own revision and
is migrated like any other old database when it is restored.
"""

import base64
import zipfile
from collections.abc import Container, Iterator
from datetime import date, datetime
from typing import IO, Any

from alembic import command
from sqlalchemy import (
    JSON,
    Column,
    Connection,
    Date,
    DateTime,
    LargeBinary,
    MetaData,
    Table,
    func,
    inspect,
    select,
)

from app import jsontext
from app.errors import Conflict, NotFound
from app.store.base import all_tables, now
from app.store.database import Database
from app.store.faults import plain_errors
from app.store.migrate import alembic_config, applied_revisions, changing_schema, copy_sqlite, refuse_newer
from engine import __version__

MANIFEST = "headwater-backup.json"
REVISION_TABLE = "alembic_version"
BATCH_BYTES = 4_000_000


def dump(db: Database, file: IO[bytes]) -> dict[str, int]:
    """Writes the database as it stands at one instant, and returns the number of rows in each table."""
    with (
        plain_errors(),
        db.for_reading.begin() as connection,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        revisions = applied_revisions(connection)
        if not revisions:
            raise NotFound(
                "There is no Headwater database here.", "Check --data-dir and HEADWATER_DATABASE_URL."
            )
        refuse_newer(revisions, "The database")
        counts = {table.name: _dump_table(connection, table, archive) for table in _tables(connection)}
        manifest = {"version": __version__, "made_at": now(), "revisions": sorted(revisions), "rows": counts}
        archive.writestr(MANIFEST, jsontext.dumps(manifest, indent=True))
    return counts


def load(db: Database, file: IO[bytes], *, replace: bool) -> dict[str, int]:
    """Loads a backup in one transaction: on any error the database stays as it was."""
    with zipfile.ZipFile(file) as archive:
        manifest = jsontext.loads(archive.read(MANIFEST))
        refuse_newer(set(manifest["revisions"]), "The backup")
        with changing_schema(db) as connection:
            if inspect(connection).has_table(REVISION_TABLE):
                _clear(db, connection, replace)
            for revision in manifest["revisions"]:
                command.upgrade(alembic_config(connection), revision)
            tables = _tables(connection, manifest["rows"])  # A later version may have dropped one.
            counts = {table.name: _load_table(connection, table, archive) for table in tables}
            if counts != manifest["rows"]:
                raise zipfile.BadZipFile("rows are missing")
            command.upgrade(alembic_config(connection), "heads")
    return counts


def _tables(connection: Connection, also: Container[str] = ()) -> list[Table]:
    """Headwater's tables, parents first. Anything else in the database is left alone."""
    found = MetaData()
    found.reflect(connection, only=lambda name, _: name in all_tables().tables or name in also)
    for table in found.tables.values():
        for column in table.columns:
            if isinstance(column.type, JSON):
                column.type.none_as_null = True
    return found.sorted_tables


def _clear(db: Database, connection: Connection, replace: bool) -> None:
    refuse_newer(applied_revisions(connection), "The database")
    if not replace:
        raise Conflict("There is already a Headwater database here.", "Use an empty one, or add --replace.")
    if db.sqlite_file:
        copy_sqlite(db.sqlite_file, f"before-restore-{now():%Y%m%d-%H%M%S}")
    for table in (*reversed(_tables(connection)), Table(REVISION_TABLE, MetaData())):
        table.drop(connection)


def _dump_table(connection: Connection, table: Table, archive: zipfile.ZipFile) -> int:
    count = 0
    with archive.open(f"{table.name}.jsonl", "w", force_zip64=True) as lines:
        # Few rows at a time, since one may hold a whole upload.
        for row in connection.execute(select(table).execution_options(yield_per=8)).mappings():
            values = {str(name): _encoded(value) for name, value in row.items()}
            lines.write(jsontext.dumps(values) + b"\n")
            count += 1
    return count


def _load_table(connection: Connection, table: Table, archive: zipfile.ZipFile) -> int:
    with archive.open(f"{table.name}.jsonl") as lines:
        for rows in _batches(lines):
            values = [{column.name: _decoded(column, row[column.name]) for column in table.c} for row in rows]
            connection.execute(table.insert(), values)
    if connection.dialect.name == "postgresql" and (key := table.autoincrement_column) is not None:
        counter = func.pg_get_serial_sequence(table.name, key.name)
        connection.execute(select(func.setval(counter, func.max(key))))
    return connection.execute(select(func.count()).select_from(table)).scalar_one()


def _batches(lines: IO[bytes]) -> Iterator[list[dict[str, Any]]]:
    while batch := lines.readlines(BATCH_BYTES):
        yield [jsontext.loads(line) for line in batch]


def _encoded(value: Any) -> Any:
    return base64.b64encode(value).decode() if isinstance(value, bytes) else value


def _decoded(column: Column[Any], value: Any) -> Any:
    if value is None:
        return None
    if isinstance(column.type, LargeBinary):
        return base64.b64decode(value)
    if isinstance(column.type, DateTime):
        return datetime.fromisoformat(value)
    return date.fromisoformat(value) if isinstance(column.type, Date) else value
