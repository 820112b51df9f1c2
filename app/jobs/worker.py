"""What a worker runs. Started as a program, it reads tasks from stdin and writes their outcomes to stdout."""

import os
import pickle
import queue
import signal
import struct
import sys
import threading
import traceback
from concurrent.futures import Future
from typing import IO, Any

import engine

LENGTH = struct.Struct("!Q")


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(LENGTH.pack(len(message)))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    def exactly(size: int) -> bytes:
        if len(data := pipe.read(size)) < size:
            raise EOFError
        return data

    return exactly(*LENGTH.unpack(exactly(LENGTH.size)))


def version() -> str:
    return engine.__version__


def outcome_of(message: bytes) -> bytes:
    try:
        function, task = pickle.loads(message)
        return pickle.dumps((function(task), None))
    except Exception as error:
        error.add_note(f"On the worker:\n{traceback.format_exc()}")
        try:
            return pickle.dumps((None, error))
        except Exception:
            return pickle.dumps((None, RuntimeError(traceback.format_exc())))
    except BaseException:  # Such as a panic in a Rust library. It is the task's fault and not the worker's.
        return pickle.dumps((None, RuntimeError(traceback.format_exc())))


def settle(future: Future[Any], outcome: bytes | Exception) -> None:
    """Back on the server: gives the future what `outcome_of` wrote, or the error that came in its place."""
    try:
        answer, error = pickle.loads(outcome) if isinstance(outcome, bytes) else (None, outcome)
    except Exception as unreadable:
        answer, error = None, unreadable
    if error is None:
        future.set_result(answer)
    else:
        future.set_exception(error)


def main(nice: int) -> None:
    if hasattr(os, "nice"):
        os.nice(nice)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    tasks, outcomes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Nothing that a task prints or reads may touch the two pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno(), 1)
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                inbox.put(receive(tasks))
        finally:
            os._exit(0)  # The parent is gone, however it ended: stop even in the middle of a task.

    threading.Thread(target=listen, daemon=True).start()
    while True:
        send(outcomes, outcome_of(inbox.get()))


if __name__ == "__main__":
    main(int(sys.argv[1]))
