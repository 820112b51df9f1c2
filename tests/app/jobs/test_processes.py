import os
import time

import psutil
import pytest

from app.jobs.executors import executor_for
from app.jobs.mapper import TRIES, standalone_mapper
from app.services import jobs
from app.services.context import open_context
from app.settings import Settings
from tests.support.rigged import blas_threads, step
from tests.support.servers import alive, eventually


@pytest.fixture
def ctx(tmp_path, gate):
    with open_context(Settings(data_dir=tmp_path, workers=2)) as context:
        context.jobs.start()
        yield context


def test_answers_keep_the_order_of_the_tasks_and_shares_add_up():
    seen = []
    with standalone_mapper(2, seen.append) as mapper:
        assert list(mapper(step, [{"n": 1, "seconds": 0.5}, {"n": 2}, {"n": 3}], share=0.75)) == [1, 4, 9]
        assert list(mapper(print, ["a task may print"], share=0.25)) == [None]
    assert seen == [0.25, 0.5, 0.75, 1]


def test_workers_use_one_blas_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    with standalone_mapper(2) as mapper:
        assert next(mapper(blas_threads, [None])) <= {1}


def test_the_task_of_a_killed_worker_is_tried_again(ctx, gate):
    job_id = jobs.submit(ctx, "squares", [{"n": 2}, gate.task(n=3)])
    (worker,) = eventually(gate.arrivals)
    assert worker != os.getpid()
    psutil.Process(worker).kill()
    gate.open()
    jobs.wait(ctx, job_id)
    assert jobs.result(ctx, job_id) == [4, 9]


def test_a_job_that_kills_every_worker_fails_alone(ctx, gate):
    gate.open()
    bystander = jobs.submit(ctx, "squares", [{"n": 2, "seconds": 0.05}] * 20)
    killer = jobs.wait(ctx, jobs.submit(ctx, "squares", [gate.task(fault="die")]))
    assert killer.status == "failed" and "worker died" in killer.error
    assert len(gate.arrivals()) == TRIES
    jobs.wait(ctx, bystander)
    assert jobs.result(ctx, bystander) == [4] * 20


def test_cancel_stops_a_task_that_has_begun(ctx, gate):
    job_id = jobs.submit(ctx, "squares", [gate.task()])
    (worker,) = eventually(gate.arrivals)
    jobs.cancel(ctx, job_id)
    eventually(lambda: not psutil.pid_exists(worker))


def test_workers_that_died_idle_are_not_held_against_the_next_task(gate, caplog):
    gate.open()
    with standalone_mapper(2) as mapper:
        list(mapper(step, [gate.task()] * 2))
        for worker in gate.arrivals():
            psutil.Process(worker).kill()
        eventually(lambda: not any(map(alive, gate.arrivals())))
        time.sleep(0.2)  # A process shows as dead a moment before its last thread is gone.
        assert list(mapper(step, [{"n": 2}])) == [4]
    assert "worker died" not in caplog.text


@pytest.mark.skipif(not hasattr(os, "nice"), reason="Windows has no nice")
def test_a_servers_workers_give_way_to_it():
    executor = executor_for(Settings(workers=1, worker_nice=1))
    try:
        assert executor.submit(os.nice, 0).result() == min(os.nice(0) + 1, 19)
    finally:
        executor.shutdown()
