"""Jobs that a test can hold, watch and break. As a program, this is `headwater` with that kind added."""

import os
import sys
import time
from pathlib import Path

from app.jobs import kinds
from engine.errors import InputError

RIGGED = (sys.executable, "-c", "from tests.support.rigged import main; main()")
STALLS_IN_MIGRATION = (sys.executable, "-c", "from tests.support.rigged import *; stall_migration(); main()")


class Panic(BaseException):
    """As a library written in Rust raises."""


def step(task):
    """Squares `n`, after noting its process in `trace` and waiting for the file `gate`."""
    if "trace" in task:
        with Path(task["trace"]).open("a") as trace:
            trace.write(f"{os.getpid()}\n")
    while "gate" in task and not Path(task["gate"]).exists():
        time.sleep(0.02)
    if task.get("fault") == "die":
        os._exit(9)
    if task.get("fault") == "refuse":
        raise InputError("No fish were caught.", "Add a pass.", "catch")
    if task.get("fault") == "bug":
        raise KeyError("a private detail")
    if task.get("fault") == "panic":
        raise Panic("a private detail")
    time.sleep(task.get("seconds", 0))
    return task.get("n", 0) ** 2


def squares(tasks, mapper):
    return list(mapper(step, tasks))


def blas_threads(task):
    import numpy  # noqa: F401
    from threadpoolctl import threadpool_info

    return {pool["num_threads"] for pool in threadpool_info()}


class Gate:
    """Tasks from `task` note their process and then wait until `open` is called."""

    def __init__(self, folder, name="gate"):
        self._file, self._trace = folder / name, folder / f"{name}.trace"
        self._trace.touch()

    def task(self, **more):
        return {"gate": str(self._file), "trace": str(self._trace), **more}

    def arrivals(self):
        return [int(pid) for pid in self._trace.read_text().split()]

    def open(self):
        self._file.touch()

    def close(self):
        self._file.unlink()


def holding_runs(gate):
    """`headwater`, but each run waits at the gate after its first chunk."""
    return (sys.executable, "-c", f"from tests.support.rigged import *; hold_runs({gate.task()!r}); main()")


def hold_runs(task):
    run = kinds.work_of("run")

    def held_run(payload, mapper):
        def held(function, chunks, share=1.0):
            yield from mapper(function, chunks[:1], share=share / 2)
            next(mapper(step, [task], share=0))
            yield from mapper(function, chunks[1:], share=share / 2)

        return run(payload, held)

    kinds.added["run"] = held_run


def stall_migration():
    """Makes the next migration hang after its last change, before it commits."""
    from alembic import command

    upgrade = command.upgrade

    def stalling(*arguments):
        upgrade(*arguments)
        print("stalled", flush=True)
        time.sleep(600)

    command.upgrade = stalling


def main():
    from app.cli import main

    kinds.added["squares"] = squares
    main()
