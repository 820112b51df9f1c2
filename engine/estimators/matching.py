"""Setting a fishery's parameter so that its present state matches what a survey saw."""

from collections.abc import Callable

import numpy as np

from engine.errors import InputError
from engine.projection.today import Today, today
from engine.study import Study

_TOLERANCE, _MOST_STEPS = 1e-3, 30


def factor_to_match(
    scaled: Callable[[float], Study], measure: Callable[[Today], float], target: float, what: str
) -> float:
    """The factor at which `measure` of year 0, under the current regulation, equals `target`.

    Fishing, crowding and anglers all answer to a change, so it is found by secant steps on the log scale.
    """
    log_factor, slope, last = 0.0, 1.0, None
    for _ in range(_MOST_STEPS):
        try:
            gap = np.log(
                max(np.nan_to_num(measure(today(scaled(float(np.exp(log_factor)))))), 1e-300) / target
            )
        except InputError:
            if last is None:
                raise
            break  # The search has left the values that a fishery can hold.
        if abs(gap) < _TOLERANCE:
            return float(np.exp(log_factor))
        if last:
            slope = np.clip((gap - last[1]) / (log_factor - last[0]), 0.2, 5)
        last, log_factor = (log_factor, gap), log_factor - np.clip(gap / slope, -8, 8)
    raise InputError(
        f"This fishery cannot be made to show the survey's {what} under its current regulation.",
        "Check the area, and the fishery's effort, abundance and growth.",
    )
