"""A full run of a frozen study."""

from typing import Any

from engine.decision import simulate
from engine.study import parse_study
from engine.work import Mapper


def run(payload: dict[str, Any], mapper: Mapper) -> bytes:
    return simulate(parse_study(payload["study"]), mapper=mapper, full_cross=payload["full_cross"]).to_bytes()
