"""The engine's Mapper over an executor: answers in order, with progress, cancel and retries."""

import logging
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import Any

from app.errors import Unavailable
from app.jobs.executors import Executor, WorkerLost, executor_for
from app.settings import load_settings
from engine.errors import InputError
from engine.work import Answer, Task

log = logging.getLogger(__name__)

TRIES = 3


class Interrupted(BaseException):
    """The job was cancelled or its server is stopping. Engine code that catches Exception lets it pass."""


class ExecutorMapper:
    """Keeps few tasks in the executor at a time, so that jobs take turns and answers do not pile up."""

    def __init__(self, executor: Executor, on_progress: Callable[[float], None] | None = None) -> None:
        self.progress = 0.0
        self.interrupted = threading.Event()
        self._executor = executor
        self._on_progress = on_progress

    def __call__(
        self, function: Callable[[Task], Answer], tasks: Sequence[Task], *, share: float = 1.0
    ) -> Iterator[Answer]:
        sent: deque[Future[Any]] = deque()
        try:
            for index, task in enumerate(tasks):
                while len(sent) <= self._executor.capacity and index + len(sent) < len(tasks):
                    sent.append(self._executor.submit(function, tasks[index + len(sent)]))
                answer = self._first_answer(sent, function, task)
                sent.popleft()
                self.progress = min(1.0, self.progress + share / len(tasks))
                if self._on_progress:
                    self._on_progress(self.progress)
                yield answer
        finally:
            for future in sent:
                self._executor.abandon(future)

    def _first_answer(
        self, sent: deque[Future[Any]], function: Callable[[Task], Answer], task: Task
    ) -> Answer:
        for tries in range(1, TRIES + 1):
            while not self.interrupted.is_set() and not wait([sent[0]], timeout=0.1).done:
                pass
            if self.interrupted.is_set():
                raise Interrupted
            try:
                return sent[0].result()
            except WorkerLost as loss:
                log.warning("a worker died (%s) on try %d of %d", loss, tries, TRIES)
                if tries < TRIES:
                    sent[0] = self._executor.submit(function, task)
        raise InputError(
            f"The worker died each of the {TRIES} times that it tried this job, perhaps out of memory.",
            "Make the job smaller, or give the workers more memory.",
        )


@contextmanager
def standalone_mapper(
    workers: int | None = None, on_progress: Callable[[float], None] | None = None
) -> Iterator[ExecutorMapper]:
    """A mapper for work outside the queue. One worker means this process; None means the settings' choice."""
    executor = executor_for(load_settings(workers=0 if workers == 1 else workers, worker_nice=0))
    executor.start()
    try:
        if fault := executor.fault():
            raise Unavailable(fault, "Start it, or unset HEADWATER_DASK_SCHEDULER to work on this machine.")
        yield ExecutorMapper(executor, on_progress)
    finally:
        executor.shutdown()
