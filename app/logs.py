"""Log lines that say which request or job wrote them."""

import logging
from contextvars import ContextVar

request_id: ContextVar[str] = ContextVar("request_id", default="-")
job_id: ContextVar[str] = ContextVar("job_id", default="-")

FORMAT = "%(asctime)s %(levelname)s request=%(request_id)s job=%(job_id)s %(name)s: %(message)s"


def add_ids(record: logging.LogRecord) -> bool:
    record.request_id, record.job_id = request_id.get(), job_id.get()
    return True


def configure(level: str) -> None:
    handler = logging.StreamHandler()
    handler.addFilter(add_ids)
    logging.basicConfig(level=logging.WARNING, format=FORMAT, handlers=[handler], force=True)
    logging.getLogger("app").setLevel(level.upper())
