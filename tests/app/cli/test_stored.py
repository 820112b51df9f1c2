import json

import numpy as np
import openpyxl
import pytest

from app.errors import Unauthenticated
from app.examples.catalogue import load_example
from app.services import ballots, jobs, logins, meetings, runs, users
from app.services.context import Actor, Role
from engine.study import read_study
from tests.support.meetings import ADULTS, HARVEST, finished_run
from tests.support.simulated_surveys import aged_fish

pytestmark = pytest.mark.parametrize("database_url", [None])


@pytest.fixture
def headwater(cli, settings):
    return lambda *arguments: cli(*arguments, "--data-dir", settings.data_dir)


@pytest.fixture
def ok(headwater):
    """What a command prints. It must succeed."""

    def printed(*arguments):
        done = headwater(*arguments)
        assert done.exit_code == 0, done.stderr
        return done.stdout.strip()

    return printed


def listed(ok, field, *arguments):
    return [one[field] for one in json.loads(ok(*arguments, "--json"))]


def test_a_study_goes_in_and_comes_out(headwater):
    study_id = headwater("studies", "import", "upper-fraser").stdout.strip()
    assert study_id in headwater("studies", "list").stdout
    assert read_study(headwater("studies", "export", study_id).stdout) == load_example("upper-fraser")
    assert headwater("studies", "export", "nothing").exit_code == 2


def test_runs_are_listed_compared_and_repeated(headwater, cli, ctx, tmp_path):
    ids = [runs.start(ctx, load_example("quirk-creek"), replicates=2, seed=seed).id for seed in (8, 9)]
    for run_id in ids:
        jobs.wait(ctx, run_id)
    assert [run["id"] for run in json.loads(headwater("runs", "list", "--json").stdout)] == ids[::-1]
    assert headwater("runs", "compare", *ids).stdout.split()[3:] == ["projection.seed", "8", "9"]

    frozen = tmp_path / "run.toml"
    frozen.write_bytes(headwater("runs", "export", ids[0], "--format=toml").stdout_bytes)
    assert "projection.replicates" in cli("studies", "compare", "quirk-creek", frozen).stdout
    for name in ("again.csv", "again.xlsx"):
        cli("simulate", frozen, "--workers=1", "--output", tmp_path / name)
    assert (tmp_path / "again.csv").read_bytes() == headwater("runs", "export", ids[0]).stdout_bytes
    assert "Regulations" in openpyxl.load_workbook(tmp_path / "again.xlsx").sheetnames


def test_a_study_is_changed_copied_reset_deleted_and_restored(ok, headwater, tmp_path):
    study_id = ok("studies", "import", "quirk-creek")
    assert ok("studies", "change", study_id, "--set", "projection.years=7") == "2"
    assert (
        headwater("studies", "change", study_id, "--set", "projection.years=8", "--revision", 1).exit_code
        == 2
    )
    copy = ok("studies", "copy", study_id, "--name", "Seven years")
    ok("studies", "export", copy, "--output", tmp_path / "copy.toml")
    ok("studies", "reset", study_id)
    assert read_study(ok("studies", "export", study_id)) == load_example("quirk-creek")
    ok("studies", "change", study_id, "--from", tmp_path / "copy.toml")
    assert read_study(ok("studies", "export", study_id)).projection.years == 7
    ok("studies", "rename", copy, "Spare")
    ok("studies", "delete", copy)
    assert listed(ok, "name", "studies", "list", "--deleted") == ["Spare"]
    ok("studies", "restore", copy)
    assert listed(ok, "id", "studies", "list") == [copy, study_id]


def test_a_run_is_started_with_no_server_and_gives_what_simulate_gives(ok, cli, monkeypatch):
    monkeypatch.setenv("HEADWATER_WORKERS", "0")
    study_id, size = ok("studies", "import", "quirk-creek"), ("--replicates", 2, "--seed", 3)
    left, cancelled = (ok("runs", "start", study_id, *size, "--no-wait") for _ in range(2))
    run_id = ok("runs", "start", study_id, *size)
    assert (
        ok("runs", "show", run_id, "--json") == cli("simulate", "quirk-creek", *size, "--json").stdout.strip()
    )
    assert ok("jobs", "cancel", cancelled) == "cancelled"
    assert listed(ok, "id", "jobs", "list", "--status", "queued") == [left]
    ok("jobs", "wait", left)
    ok("runs", "rename", left, "Later")
    ok("runs", "delete", left)
    assert listed(ok, "name", "runs", "list", "--deleted") == ["Later"]
    ok("runs", "restore", left)
    assert listed(ok, "status", "runs", "list") == ["done", "cancelled", "done"]


def test_a_file_becomes_a_survey_an_estimate_and_a_parameter(ok, cli, headwater, tmp_path, monkeypatch):
    monkeypatch.setenv("HEADWATER_WORKERS", "0")
    file = tmp_path / "aged.csv"
    aged_fish(np.random.default_rng(1), 150, linf_mm=340).round().to_csv(file, index=False)
    survey_id = ok("surveys", "import", file, "--constant", "site=Upper")
    ok("surveys", "rename", survey_id, "Otoliths")
    assert listed(ok, "name", "surveys", "list") == ["Otoliths"]
    assert "150 rows of fish" in ok("surveys", "show", survey_id)
    assert headwater("surveys", "export", survey_id, "--format=original").stdout_bytes == file.read_bytes()

    estimate_id = ok("estimates", "start", "growth", survey_id, "--by", "none")
    direct = cli("estimate", "growth", file, "--by", "none", "--json").stdout.strip()
    assert ok("estimates", "show", estimate_id, "--json") == direct
    assert "linf_mm" in ok("estimates", "export", estimate_id)

    study_id = ok("studies", "import", "quirk-creek")
    for flags, revision in ((["--preview"], 1), ([], 2)):
        assert (
            "->" in headwater("estimates", "use", estimate_id, study_id, "--population=bull", *flags).stderr
        )
        assert listed(ok, "revision", "studies", "list") == [revision]

    assert "--yes" in headwater("estimates", "delete", estimate_id).stderr
    ok("estimates", "delete", estimate_id, "--yes")
    assert listed(ok, "id", "estimates", "list", survey_id) == []
    assert headwater("surveys", "delete", survey_id).exit_code == 2
    ok("surveys", "delete", survey_id, "--yes")
    assert listed(ok, "id", "surveys", "list") == []


def test_a_file_that_raises_a_question_and_an_estimate_that_fails_exit_2(
    ok, headwater, tmp_path, monkeypatch
):
    monkeypatch.setenv("HEADWATER_WORKERS", "0")
    file = tmp_path / "fish.csv"
    file.write_text("date,length_mm\n01/02/2020,120\n03/04/2020,130\n")
    assert "--answer date-order=" in headwater("surveys", "import", file).stderr
    assert listed(ok, "id", "surveys", "list", "--drafts") == []
    survey_id = ok("surveys", "import", file, "--answer", "date-order=day-first")
    failed = headwater("estimates", "start", "growth", survey_id)
    assert failed.exit_code == 2 and "age" in failed.stderr


def test_a_meeting_is_steered_deleted_and_restored(ok, ctx):
    meeting_id = ok("meetings", "open", finished_run(ctx), "--group", "Anglers")
    guest = ctx.acting_as(Actor("guest", "Guest", Role.GUEST, meeting_id))
    for name in "abc":
        ballots.cast_ballot(guest, name * 16, "Anglers", {ADULTS: 10, HARVEST: 50}, name)
    assert ok("meetings", "ballots", meeting_id, "--remove", "b").split() == ["a", "c"]
    assert ok("meetings", "ballots", meeting_id, "--removed") == "b"
    assert ok("meetings", "ballots", meeting_id, "--restore", "b").split() == ["a", "b", "c"]

    assert "1 a day" in ok("meetings", "propose", meeting_id, '{kind = "bag", limit = 1}', "--add", "One")
    assert ballots.room(guest).options[-1].name == "One"
    ok("meetings", "withdraw", meeting_id, "One")
    assert "vote is closed" in ok("meetings", "change", meeting_id, "--close-vote")
    assert meetings.get(ctx, meeting_id).groups == ["Anglers"]
    table = ok("meetings", "export", meeting_id)
    assert "release" in table and "One" not in table

    ok("meetings", "delete", meeting_id)
    assert listed(ok, "id", "meetings", "list", "--deleted") == [meeting_id]
    ok("meetings", "restore", meeting_id)
    assert listed(ok, "ballots", "meetings", "list") == [3]


def test_one_token_is_revoked_and_the_other_works(ok, ctx):
    users.add(ctx, "Script", "viewer")
    old, new = (ok("tokens", "add", "script", "--label", label) for label in ("old", "new"))
    ok("tokens", "revoke", "script", listed(ok, "id", "tokens", "list", "script")[1])
    assert logins.by_token(ctx, new).name == "Script"
    with pytest.raises(Unauthenticated):
        logins.by_token(ctx, old)
    assert "token.revoke" in ok("audit", "--csv", "--limit", 1)


def test_it_is_never_left_unsaid_which_database_is_meant(headwater, cli, settings, tmp_path, monkeypatch):
    assert "a new one is made" in headwater("runs", "list").stderr
    assert headwater("runs", "list").stderr == ""
    headwater("backup", tmp_path / "empty.zip")
    monkeypatch.setenv("HEADWATER_DATABASE_URL", f"sqlite:///{tmp_path / 'agency.sqlite3'}")
    assert "--data-dir has no effect" in headwater("studies", "import", "quirk-creek").stderr
    assert headwater("restore", tmp_path / "empty.zip", "--replace").exit_code == 2
    assert "Quirk" in cli("studies", "list").stdout
