import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import text

from app.errors import Conflict
from app.store.base import all_tables
from app.store.database import Database
from app.store.migrate import applied_revisions, changing_schema, migrate, scripts
from tests.support.tables import contents, fill


@pytest.fixture
def db(settings):
    with closing(Database.of(settings)) as database:
        yield database


def test_the_revisions_form_one_line():
    assert len(scripts().get_heads()) == 1


def test_models_and_migrations_agree(db):
    migrate(db)
    with db.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True})
        assert compare_metadata(context, all_tables()) == [], "run python -m app.store.revise"


def test_servers_that_start_together_migrate_once(settings, caplog):
    def start(_):
        with closing(Database.of(settings)) as database:
            migrate(database)

    with caplog.at_level("INFO", "app"), ThreadPoolExecutor(4) as threads:
        list(threads.map(start, range(4)))
    assert caplog.text.count("migrating the database") == 1


def test_a_newer_database_is_refused_untouched(db):
    migrate(db)
    fill(db)
    with db.write() as session:
        session.execute(text("UPDATE alembic_version SET version_num = 'future'"))
    before = contents(db)
    with pytest.raises(Conflict, match="newer Headwater"):
        migrate(db)
    assert contents(db) == before
    with db.engine.connect() as connection:
        assert applied_revisions(connection) == {"future"}


@pytest.mark.parametrize("database_url", [None])
def test_sqlite_is_copied_before_an_upgrade_and_only_then(db, settings):
    first = scripts().get_base()
    migrate(db, first)
    migrate(db)
    migrate(db)
    (copy,) = settings.data_dir.glob("*before-upgrade*")
    with closing(sqlite3.connect(copy)) as old:
        assert old.execute("SELECT * FROM alembic_version").fetchall() == [(first,)]


@pytest.mark.parametrize("database_url", [None])
def test_rebuilding_a_sqlite_table_keeps_its_childrens_rows(db):
    migrate(db)
    fill(db)
    before = contents(db)
    with changing_schema(db) as connection:
        operations = Operations(MigrationContext.configure(connection))
        with operations.batch_alter_table("jobs", recreate="always"):
            pass
    assert contents(db) == before
    with db.read() as session:
        assert session.scalar(text("PRAGMA foreign_keys")) == 1
