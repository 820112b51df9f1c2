"""Local worker processes.

The standard library's pool fails every task when one worker dies, cannot stop a running task, and leaves
its workers behind when the parent is killed. Here each worker has a thread and a pipe of its own.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from app.jobs import ONE_BLAS_THREAD
from app.jobs.executors import WorkerLost
from app.jobs.worker import receive, send, settle


class Worker:
    def __init__(self, nice: int) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "app.jobs.worker", str(nice)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **ONE_BLAS_THREAD, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )

    def ask(self, message: bytes) -> bytes:
        assert self.process.stdin and self.process.stdout
        try:
            send(self.process.stdin, message)
            return receive(self.process.stdout)
        except (OSError, EOFError, ValueError):
            self.stop()
            raise WorkerLost(f"exit code {self.process.returncode}") from None

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


class ProcessExecutor:
    """Workers start when first needed and then stay warm."""

    def __init__(self, workers: int, nice: int) -> None:
        self.capacity, self._nice = workers, nice
        self._threads = ThreadPoolExecutor(workers, "worker")
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: dict[Future[Any], Worker] = {}
        self._closed = False

    def start(self) -> None:
        pass

    def submit(self, function: Callable[[Any], Any], task: Any, /) -> Future[Any]:
        future: Future[Any] = Future()
        self._threads.submit(self._carry_out, future, pickle.dumps((function, task)))
        return future

    def abandon(self, future: Future[Any]) -> None:
        with self._lock:
            if not future.cancel() and (worker := self._busy.pop(future, None)):
                worker.process.kill()

    def fault(self) -> str | None:
        return None

    def shutdown(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._busy.values():
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        while self._idle:
            self._idle.pop().stop()

    def _carry_out(self, future: Future[Any], message: bytes) -> None:
        try:
            with self._lock:
                if self._closed or not future.set_running_or_notify_cancel():
                    return
                worker = self._busy[future] = self._live_worker()
            try:
                outcome = worker.ask(message)
            finally:
                self._take_back(future, worker)
        except Exception as error:
            settle(future, error)
        else:
            settle(future, outcome)

    def _live_worker(self) -> Worker:
        while self._idle:
            if (worker := self._idle.pop()).process.poll() is None:
                return worker
            worker.stop()  # It died with no task, so no task is to blame.
        return Worker(self._nice)

    def _take_back(self, future: Future[Any], worker: Worker) -> None:
        with self._lock:
            if self._busy.pop(future, None) and worker.process.poll() is None:
                self._idle.append(worker)
            else:
                worker.stop()
