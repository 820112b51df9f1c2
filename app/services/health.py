"""Whether this server can store and run things. Open to everyone, so it names no address."""

from dataclasses import dataclass
from typing import Literal

from app.errors import Unavailable
from app.services.context import Context
from app.store import jobs
from engine import __version__


@dataclass(frozen=True)
class Health:
    status: Literal["ok", "failing"]
    version: str
    database: str
    executor: str
    workers: int


def check(ctx: Context) -> Health:
    database = "ok"
    try:
        with ctx.db.read() as session:
            jobs.unfinished_by_owner(session)
    except Unavailable as error:
        database = error.cause
    executor = ctx.jobs.executor.fault() or ("ok" if ctx.jobs.running else "The queue has stopped.")
    status: Literal["ok", "failing"] = "ok" if database == executor == "ok" else "failing"
    return Health(status, __version__, database, executor, ctx.jobs.executor.capacity)
