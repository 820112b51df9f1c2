"""The table of observations for a fit to history."""

import contextlib

import pandas as pd

from app.intake.choices import Choices
from app.intake.reader import NO_CHOICES, read, read_plain
from engine.decision.calibration.observations import is_plain
from engine.decision.calibration.request import SURVEY_KINDS
from engine.errors import InputError


def observation_table(
    data: bytes, name: str, choices: Choices = NO_CHOICES
) -> tuple[pd.DataFrame, str | None, list[str]]:
    """The table, its kind and warnings. One of year and value is read as it is, with no kind."""
    if choices.model_copy(update={"sheet": None, "answers": {}}) == NO_CHOICES:
        with contextlib.suppress(InputError):  # Reading it as a survey then says what is wrong, and the mend.
            if is_plain(table := read_plain(data, name, choices)):
                return table, None, []
    reading = read(data, name, choices, SURVEY_KINDS)
    return reading.checked(), str(reading.kind), reading.warnings()
