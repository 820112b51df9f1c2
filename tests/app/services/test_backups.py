import json
import zipfile
from contextlib import closing

import pytest

from app.errors import Conflict, NotFound
from app.services import backups
from app.services.context import open_context
from app.settings import Settings
from app.store.backup import MANIFEST
from app.store.database import Database
from app.store.migrate import migrate, scripts
from engine.errors import InputError
from tests.support.tables import contents, fill


@pytest.fixture(params=["to sqlite", "to postgres"])
def elsewhere(request, tmp_path):
    url = request.getfixturevalue("postgres").new_database() if "postgres" in request.param else None
    return Settings(data_dir=tmp_path / "elsewhere", database_url=url, workers=0)


@pytest.fixture
def file(settings, tmp_path):
    """A backup of `settings`, with rows in every table."""
    with open_context(settings) as ctx:
        fill(ctx.db)
    backups.back_up(settings, tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def stored(settings):
    with open_context(settings) as ctx:
        return contents(ctx.db)


def rewrite(file, name, change):
    with zipfile.ZipFile(file) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    with zipfile.ZipFile(file, "w") as archive:
        for member, data in members.items():
            archive.writestr(member, change(data) if member == name else data)


def test_every_row_of_every_table_moves_between_any_two_databases(settings, file, elsewhere):
    backups.restore(elsewhere, file)
    restored = stored(elsewhere)
    assert restored == stored(settings)
    assert all(len(rows) == 2 for rows in restored.values())
    with open_context(elsewhere) as ctx:
        ctx.record("study.add", "after the restore")
        assert contents(ctx.db)["audit"][-1].subject_id == "after the restore"


def test_a_database_is_replaced_only_when_asked(settings, file):
    before = stored(settings)
    with open_context(settings) as ctx:
        ctx.record("study.add", "later")
    with pytest.raises(Conflict, match="--replace"):
        backups.restore(settings, file)
    backups.restore(settings, file, replace=True)
    assert stored(settings) == before


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        ("jobs.jsonl", lambda data: data[:-20], "damaged"),
        ("audit.jsonl", lambda data: data.splitlines()[0], "damaged"),
        (MANIFEST, lambda data: json.dumps(json.loads(data) | {"revisions": ["future"]}), "newer Headwater"),
    ],
)
def test_a_bad_backup_changes_nothing(settings, file, member, change, message):
    before = stored(settings)
    rewrite(file, member, change)
    with pytest.raises(InputError, match=message):
        backups.restore(settings, file, replace=True)
    assert stored(settings) == before


def test_a_backup_of_an_older_schema_is_migrated_on_restore(elsewhere, tmp_path):
    old = Settings(data_dir=tmp_path / "old")
    with closing(Database.of(old)) as db:
        migrate(db, scripts().get_base())
    assert set(backups.back_up(old, tmp_path / "old.zip")) == {"audit", "jobs", "job_data"}
    backups.restore(elsewhere, tmp_path / "old.zip")
    with closing(Database.of(elsewhere)) as db:
        assert "studies" in contents(db)


def test_a_mistyped_folder_is_not_backed_up_as_empty(tmp_path):
    with pytest.raises(NotFound):
        backups.back_up(Settings(data_dir=tmp_path / "typo"), tmp_path / "backup.zip")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("database_url", [None])
def test_the_commands(cli, settings, file, tmp_path):
    assert "already exists" in cli("backup", file, "--data-dir", settings.data_dir).stderr
    assert cli("backup", tmp_path / "second.zip", "--data-dir", settings.data_dir).exit_code == 0
    assert cli("restore", tmp_path / "second.zip", "--data-dir", tmp_path / "new").exit_code == 0
    assert stored(Settings(data_dir=tmp_path / "new")) == stored(settings)
    assert cli("restore", __file__, "--data-dir", tmp_path / "other").exit_code == 2
