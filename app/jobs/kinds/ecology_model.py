"""A slow ecological model, such as a map. The result is its Fit."""

from typing import Any

from engine.work import Mapper


def run(payload: dict[str, Any], mapper: Mapper) -> Any:
    from engine.ecology.declaration import run_model

    return run_model(payload["model"], payload["options"], mapper=mapper)
