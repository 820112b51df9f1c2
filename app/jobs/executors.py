"""What the queue asks of an executor, and how one is chosen."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from app.settings import Settings


class WorkerLost(Exception):
    """The worker died while it held the task."""


class Executor(Protocol):
    @property
    def capacity(self) -> int:
        """How many tasks can run at once just now."""

    def start(self) -> None: ...

    def submit(self, function: Callable[[Any], Any], task: Any, /) -> Future[Any]: ...

    def abandon(self, future: Future[Any]) -> None:
        """Drops a task whose answer is no longer wanted."""

    def fault(self) -> str | None:
        """Why no task can run just now, if none can."""

    def shutdown(self) -> None: ...


class ThreadExecutor:
    """Runs tasks inside this process."""

    capacity = 1

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "task")

    def start(self) -> None:
        pass

    def submit(self, function: Callable[[Any], Any], task: Any, /) -> Future[Any]:
        return self._thread.submit(function, task)

    def abandon(self, future: Future[Any]) -> None:
        future.cancel()

    def fault(self) -> str | None:
        return None

    def shutdown(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)


def executor_for(settings: Settings) -> Executor:
    from app.jobs.cluster import DaskExecutor
    from app.jobs.processes import ProcessExecutor

    if settings.dask_scheduler:
        return DaskExecutor(settings.dask_scheduler)
    return ProcessExecutor(settings.workers, settings.worker_nice) if settings.workers else ThreadExecutor()
