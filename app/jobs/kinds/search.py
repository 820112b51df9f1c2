"""A search: a kind of its own, so that the other decision tools need not queue behind it."""

from app.jobs.kinds.decision import run

__all__ = ["run"]
