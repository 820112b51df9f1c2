"""A full run of a frozen study."""

from typing import Any

from app.store.parsed_studies import study_from
from engine.decision import simulate
from engine.work import Mapper


def run(payload: dict[str, Any], mapper: Mapper) -> bytes:
    return simulate(study_from(payload["study"]), mapper=mapper, full_cross=payload["full_cross"]).to_bytes()
