"""Models that take no survey: population cycles, energetics and competing species."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.ecology.declaration import models, run_model

__all__ = ["models", "run_model"]


def __getattr__(name: str) -> Any:
    """These bring pandas with them, so they load on first use and not when the server starts."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("engine.ecology.declaration"), name)
