"""Takes queued jobs from the database and sees each to its end."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from sqlalchemy.orm import Session

from app import logs
from app.errors import Unavailable
from app.jobs.executors import executor_for
from app.jobs.kinds import work_of
from app.jobs.mapper import ExecutorMapper, Interrupted
from app.settings import Settings
from app.store import jobs
from app.store.database import Database
from app.store.models.jobs import JobRow
from engine import __version__
from engine.errors import InputError, Problem

log = logging.getLogger(__name__)

TICK_SECONDS = 0.25
MAX_ATTEMPTS = 4
# Jobs that one server runs side by side. A lane is one user's jobs of one kind; an idle lane may always
# start a job, up to the larger number, so that nobody waits for the end of somebody else's search.
USUAL_JOBS, MOST_JOBS = 2, 8


@dataclass
class Attempt:
    job: JobRow
    mapper: ExecutorMapper
    thread: threading.Thread


class JobRunner:
    def __init__(self, db: Database, settings: Settings) -> None:
        self.executor = executor_for(settings)
        self._db = db
        self._lease = settings.job_lease_seconds
        self._lenient_until = 0.0
        self._only: str | None = None
        self._attempts: dict[str | None, Attempt] = {}  # By claim.
        self._stopping, self._woken = threading.Event(), threading.Event()
        self._dispatcher = threading.Thread(target=self._dispatch, name="jobs", daemon=True)

    @property
    def running(self) -> bool:
        return self._dispatcher.is_alive()

    def start(self, only: str | None = None) -> None:
        """With `only`, takes the job with that id and leaves the others to a server."""
        if self._dispatcher.ident is None:
            self._only = only
            self.executor.start()
            self._dispatcher.start()

    def wake(self) -> None:
        self._woken.set()

    def stop(self) -> None:
        """Puts the jobs in hand back in the queue, for the next start or another server."""
        self._stopping.set()
        self.wake()
        if self.running:
            self._dispatcher.join()
        attempts = list(self._attempts.values())
        for attempt in attempts:
            attempt.mapper.interrupted.set()
        for attempt in attempts:
            attempt.thread.join(timeout=5)
        self.executor.shutdown()

    def _dispatch(self) -> None:
        last_beat = 0.0
        while not self._stopping.is_set():
            self._woken.clear()
            try:
                if time.monotonic() - last_beat >= TICK_SECONDS:
                    self._renew_claims()
                    last_beat = time.monotonic()
                while not self._stopping.is_set() and self._start_next():
                    pass
            except Unavailable:
                # Other servers could not renew their claims either; they get a full lease to do so.
                self._lenient_until = time.monotonic() + 1 + self._lease
                self._stopping.wait(1)
            except Exception:
                log.exception("the queue could not be read")
                self._stopping.wait(1)
            self._woken.wait(TICK_SECONDS)

    def _renew_claims(self) -> None:
        attempts = list(self._attempts.values())
        with self._db.read() as session:
            abandoned = jobs.any_abandoned(session, self._lease) and time.monotonic() > self._lenient_until
        if attempts or abandoned:
            with self._db.write() as session:
                for attempt in attempts:
                    if not jobs.beat(session, attempt.job, min(attempt.mapper.progress, 0.99)):
                        attempt.mapper.interrupted.set()
                if abandoned:
                    jobs.requeue_abandoned(session, self._lease)

    def _start_next(self) -> bool:
        busy = Counter((attempt.job.owner_id, attempt.job.kind) for attempt in list(self._attempts.values()))
        if busy.total() >= MOST_JOBS or self.executor.fault():
            return False
        with self._db.read() as session:
            lanes = sorted(jobs.waiting_lanes(session, self._only), key=lambda lane: busy[lane])
        if not lanes or (busy[lanes[0]] and busy.total() >= max(USUAL_JOBS, self.executor.capacity // 2)):
            return False
        with self._db.write() as session:
            job = jobs.claim_next(session, *lanes[0], self._only)
        if job is None:
            return False
        mapper = ExecutorMapper(self.executor)
        thread = threading.Thread(target=self._attempt, args=(job, mapper), name=f"job-{job.id}", daemon=True)
        self._attempts[job.claim] = Attempt(job, mapper, thread)
        thread.start()
        return True

    def _attempt(self, job: JobRow, mapper: ExecutorMapper) -> None:
        logs.job_id.set(job.id)
        log.info("%s started, attempt %d", job.kind, job.attempts)
        try:
            outcome, record = self._work(job, mapper)
            if self._keep_trying(record, mapper):
                log.info("%s %s", job.kind, outcome)
        except BaseException:  # Also from a library's panic, and from a result that cannot be stored.
            log.exception("%s met an unexpected error", job.kind)
            mend = f"The server's log has the details under job {job.id}."
            problem = Problem("Headwater met an error of its own.", mend)
            self._keep_trying(lambda session: jobs.fail(session, job, [problem]), mapper)
        finally:
            del self._attempts[job.claim]
            self.wake()

    def _work(self, job: JobRow, mapper: ExecutorMapper) -> tuple[str, Callable[[Session], bool]]:
        """Runs the job, and returns its outcome with the write that records it."""
        try:
            _refuse_hopeless(job)
            with self._db.read() as session:
                if not jobs.is_held(session, job):  # Cancelled or deleted already, and its payload with it.
                    raise Interrupted
                payload = jobs.payload_of(session, job.id)
            result = jobs.pack(work_of(job.kind)(payload, mapper))
            return "done", lambda session: jobs.finish(session, job, result)
        except (Interrupted, Unavailable):
            return "put back in the queue", lambda session: jobs.release(session, job)
        except InputError as error:
            problems = error.problems
        return "failed", lambda session: jobs.fail(session, job, problems)

    def _keep_trying(self, record: Callable[[Session], bool], mapper: ExecutorMapper) -> bool:
        """Holds a finished result through a database restart or a full disk."""
        while True:
            try:
                with self._db.write() as session:
                    return record(session)
            except Unavailable:
                if mapper.interrupted.wait(1):
                    return False


def _refuse_hopeless(job: JobRow) -> None:
    if job.attempts > MAX_ATTEMPTS:
        cause = f"The server stopped each of the {MAX_ATTEMPTS} times that it tried this job."
        raise InputError(cause, "Make the job smaller, or give the server more memory.")
    if job.version != __version__:
        cause = f"This job was queued under Headwater {job.version}, and the server now runs {__version__}."
        raise InputError(cause, "Start it again.")
