"""The server, its database and its disk fail under a real client; nothing acknowledged may be lost."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import pytest
from sqlalchemy import inspect

from app.examples.catalogue import example_names, load_example
from app.services import ballots, jobs, meeting_links, meetings, surveys
from app.services.context import open_context
from app.settings import Settings
from app.store.database import Database
from app.store.migrate import applied_revisions, migrate, scripts
from engine.decision import simulate
from engine.study import study_data
from tests.support.everything import PASSES
from tests.support.meetings import Phone, finished_run, small_study
from tests.support.postgres import Postgres
from tests.support.rigged import RIGGED, STALLS_IN_MIGRATION, holding_runs
from tests.support.servers import Server, alive, eventually

pytestmark = pytest.mark.slow

RUN = {"example": "quirk-creek", "replicates": 400, "seed": 5}


def new_study(api):
    return api.post("/examples/upper-fraser/studies")


def status(api, job_id):
    return api.get(f"/jobs/{job_id}").json().get("status")


def assert_finishes_as_if_undisturbed(api, run_id):
    eventually(lambda: status(api, run_id) == "done")
    expected = simulate(load_example(RUN["example"]), RUN["replicates"], RUN["seed"])
    assert api.get(f"/runs/{run_id}/results").json() == expected.to_json()


class Visitors:
    """Uploads surveys and casts ballots, and remembers those that the server acknowledged."""

    def __init__(self, server):
        run = server.api.post("/runs", json={"study": study_data(small_study()), "replicates": 2}).json()
        eventually(lambda: status(server.api, run["id"]) == "done")
        self.meeting = f"/meetings/{server.api.post('/meetings', json={'run_ids': [run['id']]}).json()['id']}"
        self.api, self.code = server.api, server.api.get(f"{self.meeting}/link").json()["code"]
        self.surveys, self.phones, self.http = [], {}, httpx.Client(base_url=server.url, timeout=60)

    def upload(self):
        answer = self.api.post("/surveys", files={"file": ("passes.csv", PASSES)})
        self.surveys += [answer.json()["id"]] if answer.is_success else []
        return answer

    def vote(self):
        phone, name = Phone(self.http, self.code), f"phone {len(self.phones)}"
        answer = phone.vote("Anglers", len(self.phones) % 100, 90, name)
        self.phones |= {name: (phone, answer.json()["ballot"])} if answer.is_success else {}
        return answer

    def assert_just_those_are_stored(self):
        assert self.surveys and self.phones
        assert [one["id"] for one in self.api.get("/surveys?saved=false").json()] == self.surveys[::-1]
        assert {self.api.get(f"/surveys/{one}/original").content for one in self.surveys} == {PASSES}
        assert self.api.get(f"{self.meeting}/ballots").json() == sorted(self.phones)
        assert all(phone.look().json()["ballot"] == ballot for phone, ballot in self.phones.values())


def test_killed_in_a_run_it_leaves_no_worker_and_later_gives_the_same_results(
    database_url, start_server, gate
):
    options = {"database_url": database_url, "job_lease_seconds": 2}
    server = start_server(program=holding_runs(gate), **options)
    study = new_study(server.api).json()
    run = server.api.post("/runs", json=RUN).json()
    (worker,) = eventually(gate.arrivals)
    assert server.api.get(f"/runs/{run['id']}/results").status_code == 409
    server.kill()
    eventually(lambda: not alive(worker))

    server = start_server(**options)
    assert_finishes_as_if_undisturbed(server.api, run["id"])
    assert f"job={run['id']} app.jobs.runner: run started, attempt 2" in server.log
    assert server.api.get(f"/studies/{study['id']}").json() == study


def test_killed_in_an_upload_it_keeps_every_acknowledged_survey_and_ballot(settings, start_server):
    with open_context(settings) as ctx:
        ctx.jobs.start()
        meeting = meetings.create(ctx, [finished_run(ctx)])
        code = meeting_links.get(ctx, meeting.id).code
    server = start_server(database_url=settings.database_url)
    acknowledged = {"surveys": [], "ballots": []}

    def upload(number):
        answer = server.api.post("/surveys", files={"file": (f"{number}.csv", PASSES)})
        acknowledged["surveys"].append(answer.raise_for_status().json()["id"])

    def vote(number):
        with httpx.Client(base_url=server.url, timeout=60) as http:
            Phone(http, code).vote("Anglers", 10, 90, f"phone {number}").raise_for_status()
        acknowledged["ballots"].append(f"phone {number}")

    def until_killed(send):
        with suppress(httpx.TransportError):
            for number in range(100):
                send(number)

    with ThreadPoolExecutor(2) as threads, closing(HTTPConnection(urlsplit(server.url).netloc)) as unfinished:
        headers = {"Content-Type": "multipart/form-data; boundary=x", "Content-Length": "9000000"}
        opening = b'--x\r\nContent-Disposition: form-data; name="file"; filename="half.csv"\r\n\r\n'
        upload(100)
        unfinished.request("POST", "/api/v1/surveys", opening + PASSES * 20_000, headers)
        senders = [threads.submit(until_killed, send) for send in (upload, vote)]
        eventually(lambda: min(map(len, acknowledged.values())) >= 3 or any(one.done() for one in senders))
        server.kill()
    assert [sender.result() for sender in senders] == [None, None]

    with open_context(settings) as ctx:
        stored = surveys.list_surveys(ctx, saved=False)
        assert {survey.id for survey in stored} >= set(acknowledged["surveys"])
        assert {(surveys.original(ctx, survey.id), survey.rows) for survey in stored} == {(PASSES, 3)}
        assert set(ballots.nicknames(ctx, meeting.id)) >= set(acknowledged["ballots"]) != set()


def test_killed_in_a_migration_it_rolls_back_and_two_servers_then_migrate_once(settings, start_server):
    first = scripts().get_base()
    with closing(Database.of(settings)) as db:
        migrate(db, first)
        tables = inspect(db.engine).get_table_names()
        stalled = Server(settings.data_dir, program=STALLS_IN_MIGRATION, database_url=settings.database_url)
        try:
            stalled.wait_for("stalled")
        finally:
            stalled.kill()
        with db.engine.connect() as connection:
            assert applied_revisions(connection) == {first}
            assert inspect(connection).get_table_names() == tables

    pair = [Server(settings.data_dir, database_url=settings.database_url) for _ in range(2)]
    with pair[1], pair[0]:
        assert pair[0].api.get("/studies").json() == pair[1].api.get("/studies").json() != []
    assert sum(server.log.count("migrating the database") for server in pair) == 1


def test_postgres_crashes_while_a_job_finishes(start_server, gate, tmp_path):
    with Postgres() as postgres:
        url = postgres.new_database().replace("postgres@", "postgres:sesame@")
        server = start_server(program=RIGGED, database_url=url)
        study, visitors = new_study(server.api).json(), Visitors(server)
        with open_context(Settings(data_dir=tmp_path, database_url=url)) as ctx:
            job_id = jobs.submit(ctx, "squares", [gate.task(n=3)])
        eventually(gate.arrivals)
        assert visitors.upload().is_success and visitors.vote().is_success

        postgres.crash()
        gate.open()
        assert {one.status_code for one in (new_study(server.api), visitors.upload(), visitors.vote())} == {
            503
        }
        assert server.api.get("/health").json()["database"] == "The database is not answering."
        server.wait_for(f"job={job_id} app.store.faults: database error")

        postgres.start()
        eventually(lambda: status(server.api, job_id) == "done")
        assert server.api.get(f"/jobs/{job_id}/results").json() == [9]
        assert server.api.get(f"/studies/{study['id']}").json() == study
        assert server.api.get("/health").status_code == 200
        assert visitors.upload().is_success and visitors.vote().is_success
        visitors.assert_just_those_are_stored()
    assert len(gate.arrivals()) == 1
    assert "sesame" not in server.log


def on_small_disk(folder):
    """A command prefix under which `folder` is an 8 MB disk that nothing else can see."""
    script = 'mount -t tmpfs -o size=8m tmpfs "$0" && exec "$@"'
    prefix = ("unshare", "--map-root-user", "--mount", "sh", "-c", script, str(folder))
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"]).returncode:
        pytest.skip("this system cannot make a private disk")
    return prefix


def test_a_full_disk_refuses_changes_and_loses_nothing(start_server, gate, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    server = start_server(
        program=(*on_small_disk(disk), *holding_runs(gate)), database_url=f"sqlite:///{disk}/a.sqlite3"
    )
    gate.open()
    visitors = Visitors(server)
    gate.close()
    assert visitors.upload().is_success and visitors.vote().is_success
    acknowledged = [new_study(server.api).json()]
    run = server.api.post("/runs", json=RUN).json()
    eventually(lambda: len(gate.arrivals()) == 2)
    ballast = Path(f"/proc/{server.process.pid}/root{disk}/ballast")
    with pytest.raises(OSError, match="No space"):
        ballast.write_bytes(bytes(9_000_000))

    while (answer := new_study(server.api)).status_code == 201 and len(acknowledged) < 500:
        acknowledged.append(answer.json())
    assert answer.status_code == 503 and "disk is full" in answer.text
    for send in (visitors.upload, visitors.vote):
        refused = next(answer for _ in range(250) if not (answer := send()).is_success)
        assert refused.status_code == 503 and "disk is full" in refused.text
    visitors.assert_just_those_are_stored()
    gate.open()
    server.wait_for(f"job={run['id']} app.store.faults: database error")
    assert status(server.api, run["id"]) == "running"
    assert len(server.api.get("/studies").json()) == len(acknowledged) + len(example_names())

    ballast.unlink()
    assert_finishes_as_if_undisturbed(server.api, run["id"])
    assert [server.api.get(f"/studies/{study['id']}").json() for study in acknowledged] == acknowledged
    assert new_study(server.api).status_code == 201
    assert visitors.upload().is_success and visitors.vote().is_success
    visitors.assert_just_those_are_stored()
