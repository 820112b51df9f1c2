"""Days of a year of 365, written as month-day: "08-15" is 15 August."""

import re
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field

from engine.errors import InputError

DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
DAYS = 365


def _checked(text: str) -> str:
    match = re.fullmatch(r"([0-9]{1,2})-([0-9]{1,2})", text.strip())
    month, day = (int(match[1]), int(match[2])) if match else (0, 0)
    if not (1 <= month <= 12 and 1 <= day <= DAYS_IN_MONTH[month - 1]):
        raise InputError(
            f"“{text}” is not a day of every year.", "Write month-day, such as 08-15 for 15 August."
        )
    return f"{month:02}-{day:02}"


MonthDay = Annotated[str, AfterValidator(_checked), Field(examples=["08-15"])]


def day_number(month_day: str) -> int:
    """0 for 1 January."""
    return sum(DAYS_IN_MONTH[: int(month_day[:2]) - 1]) + int(month_day[3:]) - 1


def shift_day(month_day: str, days: int) -> str:
    day = (day_number(month_day) + days) % DAYS
    month = 0
    while day >= DAYS_IN_MONTH[month]:
        day -= DAYS_IN_MONTH[month]
        month += 1
    return f"{month + 1:02}-{day + 1:02}"


def days_between(first: str | None, last: str | None) -> NDArray[np.bool_]:
    """The days from `first` to `last`, both included, over New Year if need be. No dates mean every day."""
    if first is None or last is None:
        return np.ones(DAYS, dtype=bool)
    start = day_number(first)
    return (np.arange(DAYS) - start) % DAYS <= (day_number(last) - start) % DAYS


def day_in_words(month_day: str) -> str:
    return f"{int(month_day[3:])} {MONTHS[int(month_day[:2]) - 1]}"
