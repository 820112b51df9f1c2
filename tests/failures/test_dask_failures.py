import psutil
import pytest

from app.errors import Unavailable
from app.jobs.mapper import TRIES, standalone_mapper
from app.services import health, jobs
from app.services.context import open_context
from app.settings import Settings
from tests.support.cluster import OTHER_VERSION, Cluster
from tests.support.postgres import free_port
from tests.support.servers import eventually

pytestmark = pytest.mark.slow


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as cluster:
        cluster.start_scheduler()
        yield cluster


@pytest.fixture
def ctx(cluster, tmp_path, gate):
    with open_context(Settings(data_dir=tmp_path, dask_scheduler=cluster.address)) as context:
        context.jobs.start()
        yield context


def test_a_killed_workers_task_moves_to_the_other(ctx, cluster, gate):
    for _ in range(2):
        cluster.start_worker("--no-nanny")
    eventually(lambda: health.check(ctx).workers == 2)
    job_id = jobs.submit(ctx, "squares", [{"n": 2}, gate.task(n=3)])
    psutil.Process(eventually(gate.arrivals)[0]).kill()
    gate.open()
    jobs.wait(ctx, job_id)
    assert jobs.result(ctx, job_id) == [4, 9]
    assert len(set(gate.arrivals())) == 2


def test_a_job_that_kills_its_worker_fails_and_the_next_runs(ctx, cluster, gate):
    cluster.start_worker()
    gate.open()
    killer = jobs.wait(ctx, jobs.submit(ctx, "squares", [gate.task(fault="die")]))
    assert killer.status == "failed" and "worker died" in killer.error
    assert len(gate.arrivals()) == TRIES
    refused = jobs.wait(ctx, jobs.submit(ctx, "squares", [{"fault": "refuse"}]))
    assert refused.error == "catch: No fish were caught. Add a pass."
    assert "error of its own" in jobs.wait(ctx, jobs.submit(ctx, "squares", [{"fault": "panic"}]), 30).error


def test_a_job_waits_out_the_loss_of_the_scheduler(ctx, cluster, gate):
    worker = cluster.start_worker("--no-nanny")
    job_id = jobs.submit(ctx, "squares", [{"n": 2}, gate.task(n=3), {"n": 4}])
    eventually(gate.arrivals)
    cluster.scheduler.kill()
    eventually(lambda: "scheduler is not answering" in health.check(ctx).executor)
    gate.open()
    eventually(lambda: worker.process.poll() is not None)  # No orphan: it leaves with its scheduler.
    meanwhile = jobs.submit(ctx, "squares", [{"n": 5}])
    assert not jobs.get(ctx, job_id).finished

    cluster.start_scheduler()
    cluster.start_worker("--no-nanny")
    assert [jobs.result(ctx, jobs.wait(ctx, one).id) for one in (job_id, meanwhile)] == [[4, 9, 16], [25]]
    assert health.check(ctx).status == "ok"


def test_a_worker_of_another_version_gets_no_task(ctx, cluster, gate, caplog):
    gate.open()
    cluster.start_worker("--no-nanny", "--preload", OTHER_VERSION)
    job_id = jobs.submit(ctx, "squares", [gate.task(n=2)] * 10)
    eventually(lambda: "refused" in health.check(ctx).executor)
    assert jobs.get(ctx, job_id).status == "queued"
    assert "99.0" in caplog.text

    right = cluster.start_worker("--no-nanny")
    assert jobs.wait(ctx, job_id).status == "done"
    assert set(gate.arrivals()) == {right.process.pid}


def test_a_command_refuses_to_wait_for_an_absent_scheduler(monkeypatch):
    monkeypatch.setenv("HEADWATER_DASK_SCHEDULER", f"tcp://127.0.0.1:{free_port()}")
    with pytest.raises(Unavailable, match="not answering"), standalone_mapper():
        pass
