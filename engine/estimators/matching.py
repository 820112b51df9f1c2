"""Setting a fishery's parameter so that its present state matches what a survey saw."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.errors import InputError
from engine.estimators.declaration import Transfer
from engine.estimators.transfer import fitted
from engine.projection.today import Today, today
from engine.study import Population, Study, set_values

_TOLERANCE, _MOST_STEPS = 1e-3, 30
_USUAL_MEND = "Check the area, and the fishery's effort, abundance and growth."
# How a study begun from a template warns that its size is a guess, which an estimate makes untrue.
_NOTES_ON_A_GUESSED_SIZE = ("The number of fish is a guess", "A stock of the template's density")


def factor_to_match(
    scaled: Callable[[float], Study],
    measure: Callable[[Today], float],
    target: float,
    what: str,
    mend: str = _USUAL_MEND,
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
        mend,
    )


def scale_populations(
    transfer: Transfer,
    populations: Sequence[Population],
    total: float,
    spread: float,
    measure: Callable[[Today], float],
) -> tuple[Study, float]:
    """Scale recruitment, at the same compensation, until `measure` of today's fishery equals `total`.

    `spread` is the SD of the log of `total`. Gives the study and the factor.
    """
    sizes = {
        f"fishery.populations.{population.name}.recruitment.{name}": size.value
        for population in populations
        for name in ("unfished_recruits", "most_recruits", "eggs_for_half")
        if (size := getattr(population.recruitment, name))
    }
    together = {"shared": f"scale of {transfer.population}"[:120]} if len(sizes) > 1 else {}

    def scaled(factor: float) -> Study:
        values = {
            path: fitted(transfer, size * factor, "lognormal", spread).model_copy(update=together)
            for path, size in sizes.items()
        }
        return set_values(transfer.study, values)

    factor = factor_to_match(scaled, measure, total, "abundance")
    notes = [note for note in transfer.study.notes if not note.startswith(_NOTES_ON_A_GUESSED_SIZE)]
    return set_values(scaled(factor), {"notes": notes}), factor
