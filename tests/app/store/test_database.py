"""What the store assumes of SQLite and Postgres."""

import sys
from contextlib import closing

import psycopg
import pytest
from sqlalchemy import func, select, text

from app.errors import Conflict, Unavailable
from app.services.context import open_context
from app.settings import Settings
from app.store.connections import database_url
from app.store.database import Database
from app.store.migrate import changing_schema, migrate, scripts
from app.store.models.audit import AuditRow
from app.store.models.surveys import MappingRow
from engine.errors import InputError
from tests.support.tables import contents, fill

COUNT = select(func.count()).select_from(AuditRow)


def administer(postgres, *statements):
    with psycopg.connect(postgres.url("postgres"), autocommit=True) as connection:
        for statement in statements:
            connection.execute(statement)


def test_a_read_sees_one_instant(ctx):
    with ctx.db.read() as session:
        assert session.scalar(COUNT) == 0
        ctx.record("study.add", "meanwhile")
        assert session.scalar(COUNT) == 0
    with ctx.db.read() as session:
        assert session.scalar(COUNT) == 1


def test_json_keeps_its_order_and_every_character_and_has_null_for_nan(ctx):
    with ctx.db.write() as session:
        session.add(MappingRow(signature="a", choices={"z": "\0🐟", "a": float("nan"), "m": 0.1 + 0.2}))
    with ctx.db.read() as session:
        stored = session.get(MappingRow, "a").choices
    assert list(stored.items()) == [("z", "\0🐟"), ("a", None), ("m", 0.1 + 0.2)]


def test_the_databases_own_defaults_change_nothing(postgres, tmp_path):
    url = postgres.new_database()
    defaults = ("timezone = 'Pacific/Auckland'", "default_transaction_isolation = 'serializable'")
    administer(postgres, *(f"ALTER DATABASE {url.rpartition('/')[2]} SET {one}" for one in defaults))
    with open_context(Settings(data_dir=tmp_path, database_url=url)) as ctx:
        with ctx.db.read():
            pass
        with ctx.db.write() as session:
            assert session.scalar(text("SHOW transaction_isolation")) == "read committed"
            session.add(row := MappingRow(signature="a", choices={}))
        assert contents(ctx.db)["survey_mappings"][0].updated_at == row.updated_at


def test_a_user_who_does_not_own_the_database_is_told_so(postgres, tmp_path):
    administer(postgres, "CREATE ROLE stranger LOGIN")
    url = postgres.new_database().replace("postgres@", "stranger@")
    with pytest.raises(Unavailable, match="owner"), open_context(Settings(database_url=url)):
        pass


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_that_cannot_hold_every_name_is_refused(postgres, encoding):
    administer(postgres, f"CREATE DATABASE in_{encoding} ENCODING '{encoding}' TEMPLATE template0")
    settings = Settings(database_url=postgres.url(f"in_{encoding}".lower()))
    with pytest.raises(InputError, match=encoding), open_context(settings):
        pass


def test_the_address_overrides_the_defaults_and_its_password_is_never_quoted():
    url = database_url(Settings(database_url="postgres://me:a%40b@127.0.0.1/fish?connect_timeout=60"))
    assert (url.password, url.query["connect_timeout"], url.query["keepalives_idle"]) == ("a@b", "60", "30")
    with pytest.raises(InputError, match="%40") as refusal:
        database_url(Settings(database_url="postgres://me:open@sesame@127.0.0.1/fish"))
    assert "sesame" not in str(refusal.value)


@pytest.mark.skipif(sys.platform == "win32", reason="has no file modes")
def test_sqlite_files_are_private_in_a_folder_that_is_not(tmp_path):
    tmp_path.chmod(0o755)
    with closing(Database.of(Settings(data_dir=tmp_path))) as db:
        migrate(db, scripts().get_base())
        migrate(db)
        fill(db)
        assert len(modes := [file.stat().st_mode & 0o777 for file in tmp_path.iterdir()]) == 4
    assert set(modes) == {0o600}


def test_a_file_that_is_no_database_is_called_damaged(tmp_path):
    (tmp_path / "headwater.sqlite3").write_text("site,length_mm\n" * 100)
    with pytest.raises(Unavailable, match="damaged"), open_context(Settings(data_dir=tmp_path)):
        pass


@pytest.mark.parametrize("database_url", [None])
def test_a_migration_that_orphans_rows_is_rolled_back(settings):
    with open_context(settings) as ctx:
        fill(ctx.db)
        before = contents(ctx.db)
        with pytest.raises(Conflict, match="missing"), changing_schema(ctx.db) as connection:
            connection.execute(text("DELETE FROM jobs"))
        assert contents(ctx.db) == before


def test_a_command_starts_while_a_server_is_writing(ctx):
    with ctx.db.write():
        ctx.record("study.add", "under way")
        with open_context(ctx.settings) as other, other.db.read() as session:
            assert session.scalar(COUNT) == 0
