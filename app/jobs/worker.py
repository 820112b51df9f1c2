"""A local worker: reads pickled tasks from stdin and writes their outcomes to stdout."""

import os
import pickle
import queue
import signal
import struct
import sys
import threading
import traceback
from typing import IO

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


def outcome_of(message: bytes) -> bytes:
    try:
        function, arguments, options = pickle.loads(message)
        return pickle.dumps((function(*arguments, **options), None))
    except Exception as error:
        error.add_note(f"On the worker:\n{traceback.format_exc()}")
        try:
            return pickle.dumps((None, error))
        except Exception:
            return pickle.dumps((None, RuntimeError(traceback.format_exc())))


def main() -> None:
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
    main()
