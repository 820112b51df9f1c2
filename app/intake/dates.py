"""Dates and times in any common spelling. Times stay as the clock showed them: a zone is dropped."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from app.intake.choices import options_of
from app.intake.findings import Findings
from app.intake.table import Column
from app.intake.vocabulary import meaning, squash, tokens
from engine.errors import InputError

ORDERS = options_of("date-order")

_CLOCK = (
    r"(\d{1,2})[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?)?"
    r" ?(?:z|(?:utc|gmt)? ?[-+]\d\d(?::?\d\d)?|[a-z]{2,3}t|utc)?"
)
_CLOCK_ALONE = re.compile(_CLOCK, re.ASCII | re.IGNORECASE)
_CLOCK_AT_END = re.compile(rf"[ T_]{_CLOCK}$", re.ASCII | re.IGNORECASE)
_THREE_NUMBERS = re.compile(r"(\d{1,4}) ?([-/._ 年]) ?(\d{1,2}) ?[-/._ 月] ?(\d{1,4})[.日]?", re.ASCII)
_SERIAL = re.compile(r"([1-6]\d{4})([.,]\d+)?", re.ASCII)
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
FROM_1900_TO_1904 = np.timedelta64(1462, "D")
_UNIX_ZERO = datetime.date(1970, 1, 1).toordinal()
_NO_TIME = np.iinfo(np.int64).min


class Day(NamedTuple):
    """A date as days since 1970, under each order in which its numbers make one."""

    readings: dict[str, int]
    fixed: bool = False  # its spelling allows one order only


def clock_seconds(text: str) -> int | None:
    """Seconds since midnight, from 14:30, 2:30 PM or 14h30."""
    match = _CLOCK_ALONE.fullmatch(text) or _CLOCK_AT_END.search(text)
    return _seconds(match) if match else None


def _seconds(clock: re.Match[str]) -> int | None:
    hour, minute, second = int(clock[1]), int(clock[2]), int(clock[3] or 0)
    if clock[4] and hour <= 12:
        hour = hour % 12 + (12 if clock[4].lower() == "p" else 0)
    return hour * 3600 + minute * 60 + second if hour <= 24 and minute < 60 and second <= 60 else None


def days_since_1970(year: int, month: int, day: int) -> int | None:
    if year < 100:
        year += 2000 if year <= datetime.date.today().year % 100 + 1 else 1900
    try:
        return datetime.date(year, month, day).toordinal() - _UNIX_ZERO if 1800 <= year <= 2200 else None
    except (ValueError, OverflowError):
        return None


def _fixed(year: int, month: int, day: int) -> Day | None:
    days = days_since_1970(year, month, day)
    return None if days is None else Day(dict.fromkeys(ORDERS, days), fixed=True)


@lru_cache(maxsize=50_000)
def _day(text: str) -> Day | None:
    if numbers := _THREE_NUMBERS.fullmatch(text):
        a, b, c = int(numbers[1]), int(numbers[3]), int(numbers[4])
        if len(numbers[1]) == 4:
            return _fixed(a, b, c)
        orders = {"day-first": (c, b, a), "month-first": (c, a, b)} if len(numbers[4]) in (2, 4) else {}
        if len(numbers[1]) == len(numbers[4]) == 2:
            orders["year-first"] = (a, b, c)
        readings = {
            order: days for order, ymd in orders.items() if (days := days_since_1970(*ymd)) is not None
        }
        return Day(readings) if readings else None
    if re.fullmatch(r"(19|20)\d{6}(\.0)?", text, re.ASCII):
        return _fixed(int(text[:4]), int(text[4:6]), int(text[6:8]))
    parts = tokens(text) if len(text) < 45 else ()
    # The last month word, since a weekday may come first and look like one ("mar. 5 avril").
    months = [month for part in parts if (month := meaning("months", part))]
    digits = [part for part in parts if part.isascii() and part.isdigit()]
    if months and len(digits) == 2 and len(parts) <= 6:
        year, day = digits if len(digits[0]) == 4 else digits[::-1]
        return _fixed(int(year), int(months[-1]), int(day)) if len(year) in (2, 4) else None
    return None


def split_moment(text: str, serials: bool = True) -> tuple[Day | None, int]:
    """The date in a cell, and the seconds after its midnight."""
    if ":" in text or "h" in text:
        if clock := _CLOCK_AT_END.search(text):
            seconds = _seconds(clock)
            return (None, 0) if seconds is None else (_day(text[: clock.start()].rstrip(" ,")), seconds)
    elif serials and (serial := _SERIAL.fullmatch(text)):
        days = int(serial[1]) + _SERIAL_ZERO - _UNIX_ZERO
        fraction = float(serial[2].replace(",", ".")) if serial[2] else 0
        return Day(dict.fromkeys(ORDERS, days), fixed=True), round(fraction * 86_400)
    return _day(text), 0


def is_date(text: str, serials: bool = True) -> bool:
    return split_moment(text, serials)[0] is not None


def is_serial(text: str) -> bool:
    """Whether this is a spreadsheet's number for a day."""
    return _SERIAL.fullmatch(text) is not None


def is_year(text: str) -> bool:
    return re.fullmatch(r"(18|19|20)\d\d(\.0+)?", text, re.ASCII) is not None


def year_in(text: str) -> float:
    """The year of a date that lacks its day: 1987, "Aug 2019" or "2019-08". Otherwise NaN."""
    parts = tokens(text.removesuffix(".0"))
    years = [part for part in parts if is_year(part)]
    return float(years[0]) if len(years) == 1 and len(parts) <= 2 else np.nan


def _possible_orders(days: Iterable[Day | None]) -> list[str]:
    """The orders that read the most of these dates."""
    open_days = [day for day in days if day and not day.fixed]
    read = {order: sum(order in day.readings for day in open_days) for order in ORDERS}
    best = [order for order in ORDERS if read[order] == max(read.values())]
    # A two-digit year is seldom put first, so that order counts only when it alone fits.
    return [order for order in best if order != "year-first"] or best


def _order(
    column: Column, days: list[Day | None], others: Iterable[Column], findings: Findings, european: bool
) -> str:
    orders = _possible_orders(days)
    open_days = {text: day for text, day in zip(column.texts, days, strict=True) if day and not day.fixed}
    differing = [
        text
        for text, day in open_days.items()
        if len({day.readings.get(o) for o in ORDERS if o != "year-first"}) > 1
    ]
    misfits = [text for text, day in open_days.items() if orders[0] not in day.readings]
    if differing and len(misfits) > 0.1 * len(differing):
        text = (
            f'"{column.header}" mixes day-first and month-first dates, such as {misfits[0]}. '
            "Dates that do not fit the order you choose are left empty."
        )
        return findings.ask("date-order", text, ORDERS)
    if len(orders) == 1 or not differing:
        return orders[0]
    hint = squash(column.header).replace("per", "")
    for letters, order in (
        ("ddmm", "day-first"),
        ("jjmm", "day-first"),
        ("ttmm", "day-first"),
        ("mmdd", "month-first"),
    ):
        if letters in hint and "yymm" not in hint:
            return order
    elsewhere = _possible_orders(split_moment(text, False)[0] for other in others for text in other.sample)
    example = differing[0]
    if len(elsewhere) == 1 and elsewhere[0] in orders:
        reason, order = "like the file's other dates", elsewhere[0]
    elif european or re.match(r"\d+\. ?\d+\.", example):
        reason, order = "as is usual in this language or spelling", "day-first"
    else:
        readings = open_days[example].readings
        options = {o: f"{ORDERS[o]}: {np.datetime64(readings[o], 'D')}" for o in ORDERS if o in readings}
        text = f'The dates in "{column.header}", such as {example}, could have the day or the month first.'
        return findings.ask("date-order", text, options)
    text = f"Dates such as {example} were read {order.replace('-', ' ')}, {reason}."
    return findings.assume("date-order", text, {o: ORDERS[o] for o in orders}, order)


def read_moments(
    column: Column,
    findings: Findings,
    others: Iterable[Column] = (),
    european: bool = False,
    known_order: str | None = None,
) -> np.ndarray:
    """The column as datetime64, NaT where a cell is no date. `others` may show the order of day and month."""
    days, seconds = [], []
    for text in column.texts:
        day, second = split_moment(text)
        days.append(day)
        seconds.append(second)
    order = known_order if known_order in _possible_orders(days) else None
    order = findings.answer("date-order", ORDERS) or order or _order(column, days, others, findings, european)
    stamps = [
        day.readings[order] * 86_400 + second if day and order in day.readings else _NO_TIME
        for day, second in zip(days, seconds, strict=True)
    ]
    return np.array(stamps, np.int64).view("datetime64[s]")[column.codes]


def half_converted(column: Column) -> np.ndarray:
    """The dates whose day and month a spreadsheet has probably swapped.

    Given dates in a foreign order it converts those that it can, wrongly, and leaves the rest as text.
    """
    days = {text: split_moment(text, serials=False)[0] for text in column.texts[:5000]}
    converted = {text for text, day in days.items() if day and re.match(r"\d{4}-\d\d-\d\d", text)}
    as_text = [day for day in days.values() if day and not day.fixed]
    only_one_way = bool(as_text) and all(len(day.readings.keys() - {"year-first"}) == 1 for day in as_text)
    swapped = only_one_way and len(converted) > 1 and all(text[8:10] <= "12" for text in converted)
    return column.map(converted.__contains__, bool) if swapped else np.zeros(len(column.codes), bool)


def parse_dates(texts: Iterable[str]) -> pd.Series:
    """Dates as a user typed them, NaT where one is no date. Refuses dates that read two ways."""
    findings = Findings()
    moments = read_moments(Column.of("the filter", texts), findings)
    if findings.questions:
        raise InputError(findings.questions[0].text, "Write them as year-month-day, such as 2024-01-31.")
    return pd.Series(moments)
