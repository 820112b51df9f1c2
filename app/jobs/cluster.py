"""Workers on Dask distributed. A task travels as bytes and carries all that it needs."""

import importlib.util
import logging
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

from app.jobs.executors import WorkerLost
from app.jobs.worker import outcome_of, settle, version
from engine.errors import InputError

log = logging.getLogger(__name__)

ROLL_CALL_SECONDS = 0.5
NO_SCHEDULER = "The Dask scheduler is not answering."


@dataclass
class Errand:
    future: Future[Any]
    message: bytes
    remote: Any = None
    workers: frozenset[str] = frozenset()  # Those that it may run on.


class DaskExecutor:
    """One thread talks to Dask. Tasks wait here until a worker is free, and while the scheduler is gone."""

    def __init__(self, address: str) -> None:
        if importlib.util.find_spec("distributed") is None:
            mend = 'Install it with pip install ".[dask]" in the checkout, or unset the variable.'
            raise InputError("Dask is not installed.", mend, "HEADWATER_DASK_SCHEDULER")
        self.capacity = 0
        self._address = address
        self._fault: str | None = NO_SCHEDULER
        self._versions: dict[str, Any] = {}  # By worker address.
        self._admitted: frozenset[str] = frozenset()
        self._waiting: deque[Errand] = deque()
        self._sent: list[Errand] = []
        self._looked, self._woken, self._closed = threading.Event(), threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._stay_connected, name="dask", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def submit(self, function: Callable[[Any], Any], task: Any, /) -> Future[Any]:
        errand = Errand(Future(), pickle.dumps((function, task)))
        self._waiting.append(errand)
        self._woken.set()
        return errand.future

    def abandon(self, future: Future[Any]) -> None:
        future.cancel()  # Dask cannot stop a task that has begun; its answer is dropped.

    def fault(self) -> str | None:
        if self._thread.is_alive():
            self._looked.wait(30)
        return self._fault

    def shutdown(self) -> None:
        self._closed.set()
        self._woken.set()
        if self._thread.is_alive():
            self._thread.join(10)

    def _stay_connected(self) -> None:
        from distributed import Client

        while not self._closed.is_set():
            try:
                with Client(self._address, timeout=3, set_as_default=False) as client:
                    self._serve(client)
            except Exception as error:
                self._report(NO_SCHEDULER, detail=repr(error))
            self.capacity, self._versions = 0, {}
            self._waiting.extendleft(reversed(self._sent))
            self._sent = []
            self._closed.wait(1)

    def _serve(self, client: Any) -> None:
        last_roll_call = 0.0
        while not self._closed.is_set():
            self._woken.clear()
            if client.status != "running":
                self._report(NO_SCHEDULER)
                return
            if time.monotonic() - last_roll_call >= ROLL_CALL_SECONDS:
                self._call_roll(client)
                last_roll_call = time.monotonic()
            for errand in list(self._sent):
                if self._collect(errand):
                    self._sent.remove(errand)
            while self._waiting and self._admitted and len(self._sent) < self.capacity:
                self._send(client, self._waiting.popleft())
            self._woken.wait(ROLL_CALL_SECONDS)

    def _call_roll(self, client: Any) -> None:
        threads = client.nthreads()
        self._versions = {address: known for address, known in self._versions.items() if address in threads}
        if new := [address for address in threads if address not in self._versions]:
            for address, answer in client.run(version, workers=new, on_error="return").items():
                if isinstance(answer, OSError):  # It is leaving, or not up yet: ask again.
                    continue
                self._versions[address] = answer
                if answer != version():
                    log.warning("refused the worker at %s: it has Headwater %r", address, answer)
        self._admitted = frozenset(address for address, known in self._versions.items() if known == version())
        self.capacity = sum(threads[address] for address in self._admitted)
        if self._admitted:
            self._report(None)
        elif self._versions:
            self._report(f"Every Dask worker was refused: none runs Headwater {version()}.")
        else:
            self._report("The Dask scheduler has no workers.")

    def _send(self, client: Any, errand: Errand) -> None:
        if errand.future.cancelled():
            return
        self._sent.append(errand)  # First, so that it waits again if the next line fails.
        errand.remote = client.submit(outcome_of, errand.message, pure=False, workers=list(self._admitted))
        errand.workers = self._admitted
        errand.remote.add_done_callback(lambda remote: self._woken.set())

    def _collect(self, errand: Errand) -> bool:
        """Hands over the errand's outcome, if it has one."""
        from distributed import KilledWorker

        outcome: bytes | Exception
        if errand.workers.isdisjoint(self._admitted):
            errand.remote.cancel()
            outcome = WorkerLost("it left the cluster")
        elif not errand.remote.done():
            return False
        else:
            try:
                outcome = errand.remote.result(timeout=30)
            except KilledWorker as death:
                self._admitted -= {death.last_worker.address}  # Sooner than the next roll call.
                outcome = WorkerLost("Dask gave the task up")
            errand.remote.release()
        if errand.future.set_running_or_notify_cancel():
            settle(errand.future, outcome)
        return True

    def _report(self, fault: str | None, detail: str = "") -> None:
        if fault != self._fault or not self._looked.is_set():
            log.log(logging.WARNING if fault else logging.INFO, "%s %s", fault or "Dask is ready.", detail)
        self._fault = fault
        self._looked.set()
