"""A fit of a study to its history. The result is its Fit."""

from typing import Any

from engine.work import Mapper


def run(payload: dict[str, Any], mapper: Mapper) -> Any:
    from engine.decision.calibration import HistoryRequest, fit_to_history
    from engine.study import parse_study

    return fit_to_history(parse_study(payload["study"]), HistoryRequest(**payload["request"]), mapper)
