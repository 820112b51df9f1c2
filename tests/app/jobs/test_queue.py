from collections import Counter
from contextlib import ExitStack

import pytest

from app.errors import Conflict, Forbidden, NotFound, TooMany
from app.jobs import kinds, runner
from app.services import jobs
from app.services.context import Actor, Permission, open_context
from app.store import jobs as store
from app.store.models.jobs import JobRow
from engine.errors import InputError
from tests.support.servers import eventually

pytestmark = pytest.mark.usefixtures("gate")


def changed(settings, **values):
    return settings.model_copy(update=values)


def test_progress_shows_before_the_result_does(ctx, gate):
    job_id = jobs.submit(ctx, "squares", [{"n": 2}, gate.task(n=3)])
    eventually(lambda: jobs.get(ctx, job_id).progress == 0.5)
    with pytest.raises(Conflict, match="running"):
        jobs.result(ctx, job_id)
    gate.open()
    assert jobs.wait(ctx, job_id).status == "done"
    assert jobs.result(ctx, job_id) == [4, 9]


def test_a_cancelled_job_never_gets_a_result(ctx, gate):
    job_id = jobs.submit(ctx, "squares", [gate.task(n=3)])
    eventually(gate.arrivals)
    assert jobs.cancel(ctx, job_id).status == "cancelled"
    gate.open()
    jobs.wait(ctx, jobs.submit(ctx, "squares", [{"n": 1}]))
    with pytest.raises(Conflict, match="cancelled"):
        jobs.result(ctx, job_id)


def test_cancelling_a_done_job_keeps_its_result(ctx):
    job = jobs.wait(ctx, jobs.submit(ctx, "squares", [{"n": 5}]))
    assert jobs.cancel(ctx, job.id).status == "done"
    assert jobs.result(ctx, job.id) == [25]


def test_a_refusal_keeps_its_cause_mend_and_field(ctx):
    job = jobs.wait(ctx, jobs.submit(ctx, "squares", [{"fault": "refuse"}]))
    assert (job.status, job.error) == ("failed", "catch: No fish were caught. Add a pass.")
    with pytest.raises(InputError) as refusal:
        jobs.result(ctx, job.id)
    assert refusal.value.field == "catch"


@pytest.mark.parametrize("fault", ["bug", "panic"])
def test_a_bug_goes_to_the_log_and_not_to_the_user(ctx, caplog, fault):
    job = jobs.wait(ctx, jobs.submit(ctx, "squares", [{"fault": fault}]))
    assert job.status == "failed"
    assert job.id in job.error and "private detail" not in job.error
    assert "private detail" in caplog.text


def test_a_job_is_stored_with_the_callers_write_or_not_at_all(ctx):
    with pytest.raises(ZeroDivisionError), ctx.db.write():
        job_id = jobs.submit(ctx, "squares", [])
        raise ZeroDivisionError
    with pytest.raises(NotFound):
        jobs.get(ctx, job_id)


def test_a_job_on_a_survey_is_closed_to_viewers(ctx, as_role):
    job_id = jobs.submit(ctx, "squares", [], subject_id="survey", readers=Permission.READ_SURVEYS)
    for service in (jobs.get, jobs.payload, jobs.result, jobs.cancel):
        with pytest.raises(Forbidden):
            service(as_role("viewer"), job_id)
    assert jobs.list_jobs(as_role("viewer"), "survey") == []
    assert [job.id for job in jobs.list_jobs(as_role("biologist"), "survey")] == [job_id]


def test_a_full_queue_refuses_by_user_and_in_all(settings):
    with open_context(changed(settings, max_queued_jobs=3, max_queued_jobs_per_user=2)) as ann:
        bob = ann.acting_as(Actor("bob", "Bob", ann.actor.role))
        first, _ = (jobs.submit(ann, "squares", []) for _ in range(2))
        with pytest.raises(TooMany, match="You have 2"):
            jobs.submit(ann, "squares", [])
        jobs.submit(bob, "squares", [])
        with pytest.raises(TooMany, match="queue is full"):
            jobs.submit(bob, "squares", [])
        jobs.cancel(ann, first)
        jobs.submit(bob, "squares", [])


def test_one_users_backlog_does_not_starve_anothers_job(ctx, as_role):
    backlog = [jobs.submit(ctx, "squares", [{"seconds": 0.02}] * 50_000) for _ in range(10)]
    eventually(lambda: jobs.get(ctx, backlog[0]).progress)
    other = jobs.submit(as_role("manager"), "squares", [{"n": 2}] * 5)
    assert jobs.wait(ctx, other).status == "done"
    assert not any(jobs.get(ctx, job_id).finished for job_id in backlog)


def test_servers_that_share_a_database_run_each_job_once(settings, monkeypatch):
    runs = []
    monkeypatch.setitem(kinds.added, "count", lambda number, mapper: runs.append(number))
    with ExitStack() as stack:
        servers = [stack.enter_context(open_context(settings)) for _ in range(3)]
        ids = [jobs.submit(servers[0], "count", number) for number in range(40)]
        for server in servers:
            server.jobs.start()
        assert {jobs.wait(servers[0], job_id).status for job_id in ids} == {"done"}
    assert Counter(runs) == Counter(range(40))


def test_a_clean_stop_puts_the_job_back_for_the_next_start(settings, gate):
    with open_context(settings) as first:
        first.jobs.start()
        job_id = jobs.submit(first, "squares", [gate.task(n=7)])
        eventually(gate.arrivals)
    gate.open()
    with open_context(settings) as second:
        assert jobs.get(second, job_id).status == "queued"
        second.jobs.start()
        jobs.wait(second, job_id)
        assert jobs.result(second, job_id) == [49]


def test_a_server_that_lost_its_claim_cannot_write_a_result(settings):
    with open_context(changed(settings, job_lease_seconds=0.5)) as ctx:
        job_id = jobs.submit(ctx, "squares", [{"n": 6}])
        with ctx.db.write() as session:
            silent = store.claim_next(session, ctx.actor.id, "squares")
        ctx.jobs.start()
        jobs.wait(ctx, job_id)
        with ctx.db.write() as session:
            assert not store.finish(session, silent, store.pack("stale"))
        assert jobs.result(ctx, job_id) == [36]


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [("attempts", runner.MAX_ATTEMPTS, "server stopped each"), ("version", "0.0.1", "queued under")],
)
def test_a_job_that_cannot_end_well_fails_with_a_message(settings, column, value, message):
    with open_context(settings) as ctx:
        job_id = jobs.submit(ctx, "squares", [])
        with ctx.db.write() as session:
            setattr(session.get(JobRow, job_id), column, value)
        ctx.jobs.start()
        assert message in jobs.wait(ctx, job_id).error


def test_an_outcome_that_cannot_be_stored_fails_the_job_at_once(ctx, monkeypatch):
    def refuse(payload, mapper):
        raise InputError("Half of a pair: \ud800")

    monkeypatch.setitem(kinds.added, "unstorable", refuse)
    assert "error of its own" in jobs.wait(ctx, jobs.submit(ctx, "unstorable", None), timeout=10).error


def test_a_command_runs_its_own_job_and_leaves_the_others(settings):
    with open_context(settings) as ctx:
        others, own = (jobs.submit(ctx, "squares", [{"n": n}]) for n in (2, 3))
        assert jobs.finish(ctx, own).status == "done"
        assert [job.id for job in jobs.list_jobs(ctx, status="queued")] == [others]


def test_jobs_that_a_viewer_cannot_read_do_not_crowd_out_those_that_they_can(ctx, as_role):
    run = jobs.submit(ctx, "squares", [])
    jobs.submit(ctx, "squares", [], readers=Permission.READ_SURVEYS)
    assert [job.id for job in jobs.list_jobs(as_role("viewer"), limit=1)] == [run]
