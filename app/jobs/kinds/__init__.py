"""One module a kind of job, named after it, with one function: `run(payload, mapper) -> result`.

The payload and the result are JSON; dataclasses, pydantic models and NumPy arrays are stored as JSON too.
A result that is `bytes` is stored as it is.
`run` itself executes on a thread of the server, and again from the start if it is interrupted. So it hands
everything heavy, imports included, to `mapper`, and touches neither database nor disk.
"""

import importlib
from collections.abc import Callable
from typing import Any

from engine.work import Mapper

Work = Callable[[Any, Mapper], Any]

added: dict[str, Work] = {}  # Kinds that live outside this package.


def work_of(kind: str) -> Work:
    return added.get(kind) or importlib.import_module(f"{__name__}.{kind}").run
