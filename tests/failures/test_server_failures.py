"""The server, its database and its disk fail under a real client; nothing acknowledged may be lost."""

from contextlib import closing

import pytest
from sqlalchemy import inspect

from app.services import jobs
from app.services.context import open_context
from app.settings import Settings
from app.store.database import Database
from app.store.migrate import applied_revisions, migrate, scripts
from tests.support.postgres import Postgres
from tests.support.rigged import RIGGED, STALLS_IN_MIGRATION
from tests.support.servers import Server, alive, eventually

pytestmark = pytest.mark.slow


def new_study(api, **options):
    return api.post("/examples/upper-fraser/studies", **options)


def status(api, job_id):
    return api.get(f"/jobs/{job_id}").json().get("status")


def test_killed_in_a_task_it_leaves_no_worker_and_the_job_resumes(settings, start_server, gate):
    options = {"program": RIGGED, "database_url": settings.database_url, "job_lease_seconds": 2}
    with open_context(settings) as ctx:
        job_id = jobs.submit(ctx, "squares", [{"n": 2}, gate.task(n=3)])
        server = start_server(**options)
        (worker,) = eventually(gate.arrivals)
        server.kill()
        eventually(lambda: not alive(worker))
        assert jobs.get(ctx, job_id).status == "running"
        gate.open()
        restarted = start_server(**options)
        assert jobs.result(ctx, jobs.wait(ctx, job_id).id) == [4, 9]
    restarted.wait_for(f"job={job_id} app.jobs.runner: squares started, attempt 2")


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
        with open_context(Settings(data_dir=tmp_path, database_url=url)) as ctx:
            job_id = jobs.submit(ctx, "squares", [gate.task(n=3)])
        server = start_server(program=RIGGED, database_url=url)
        study = new_study(server.api).json()
        eventually(gate.arrivals)

        postgres.crash()
        gate.open()
        assert new_study(server.api).status_code == 503
        assert server.api.get("/health").json()["database"] == "The database is not answering."
        server.wait_for(f"job={job_id} app.store.database: database error")

        postgres.start()
        eventually(lambda: status(server.api, job_id) == "done")
        assert server.api.get(f"/jobs/{job_id}/result").json() == [9]
        assert server.api.get(f"/studies/{study['id']}").json() == study
        assert server.api.get("/health").status_code == 200
    assert len(gate.arrivals()) == 1
    assert "sesame" not in server.log
