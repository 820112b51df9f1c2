"""What each release stored or offered must still work. Never mend a failure by making the files again."""

import json
import re
import shutil

import pytest
from fastapi.testclient import TestClient

from app.server import create_server
from app.services import backups, ballots, decisions, jobs, runs, surveys
from app.services.context import open_context
from app.settings import SQLITE_FILE, Settings
from engine import __version__
from engine.decision import simulate
from engine.study import read_study
from tests.support.everything import PASSES
from tests.support.keep_version import VERSIONS
from tests.support.surface import breaks, surface

each_version = pytest.mark.parametrize("folder", sorted(VERSIONS.iterdir()), ids=lambda folder: folder.name)


def assert_all_is_there(settings, folder):
    known = json.loads((folder / "known.json").read_text())
    with open_context(settings) as ctx:
        assert runs.results(ctx, known["run_id"]).figure("harvest", "current").value == known["harvest"]
        assert surveys.original(ctx, known["survey_id"]) == PASSES
        assert ballots.nicknames(ctx, known["meeting_id"]) == ["phone 0", "phone 1", "phone 2"]
        tools = [job for kind in ("search", "decision") for job in jobs.list_jobs(ctx, kind=kind)]
        assert len(tools) > 2 and all(decisions.result(ctx, decisions.request(ctx, job.id)) for job in tools)
        server = create_server(ctx, dashboard=False)
        client = TestClient(server, base_url="http://127.0.0.1")
        for path, methods in server.state.api.built().openapi()["paths"].items():
            needed = {one["name"] for one in methods.get("get", {}).get("parameters", []) if one["required"]}
            if needed and needed == set(re.findall(r"\{(\w+)\}", path)) and needed <= known.keys():
                assert client.get(path.format(**known)).status_code == 200, path


def test_this_version_is_kept():
    assert (VERSIONS / __version__).is_dir(), "run python -m tests.support.keep_version"


@each_version
def test_its_database_opens(folder, tmp_path):
    shutil.copy(folder / SQLITE_FILE, tmp_path)
    assert_all_is_there(Settings(data_dir=tmp_path), folder)


@each_version
def test_its_backup_loads_into_postgres(folder, postgres, tmp_path):
    settings = Settings(data_dir=tmp_path, database_url=postgres.new_database())
    backups.restore(settings, folder / "backup.zip")
    assert_all_is_there(settings, folder)


@each_version
def test_its_study_file_runs(folder):
    results = simulate(read_study((folder / "study.toml").read_bytes()), replicates=2)
    assert results.figure("adults", "current", population="goat").value > 0


@each_version
def test_its_routes_fields_commands_flags_and_settings_are_all_still_there(folder):
    assert breaks((folder / "surface.txt").read_text(encoding="utf-8").splitlines(), surface()) == []


def test_that_check_allows_additions_and_nothing_else():
    now = surface()
    for line in (
        "POST /api/v1/runs >seed",
        "GET /api/v1/runs/{} <progress",
        "GET /api/v1/runs/{}/export ?format =toml",
        "headwater runs export --format =toml",
        "headwater serve --require-login",
        "method carle-strub",
        "HEADWATER_DATABASE_URL",
    ):
        assert breaks(now, set(now) - {line}) == [f"gone: {line}"]
    added = ["headwater simulate --faster", "headwater new", "headwater new #1", "headwater new #1 !"]
    assert breaks(now, now + added) == []
    assert breaks(now, [*now, "POST /api/v1/runs >seed !"]) == ["newly required: POST /api/v1/runs >seed"]
