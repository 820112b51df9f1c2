"""From the text of each role's column to its values."""

import math
import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from app.intake import cells, dates, headers, species
from app.intake.ages import read_ages
from app.intake.draft import Draft
from app.intake.findings import listing
from app.intake.histories import history_texts, state_texts
from app.intake.kinds import Role
from app.intake.quantities import read_quantities
from app.intake.table import Column
from app.intake.vocabulary import meaning, spellings, squash, words

ALL_SPECIES = "All species"
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d\d")
_QUANTITIES = ("amount", "measure", "number")


def read_values(draft: Draft) -> None:
    draft.frame = pd.DataFrame(index=pd.RangeIndex(len(draft)))
    roles = [draft.kind.roles[name] for name in draft.sources if name in draft.kind.roles]
    for role in roles:
        if role.form not in _QUANTITIES:
            with draft.findings.about(role.name):
                draft.frame[role.name] = _READERS[role.form](draft, role, draft.sources[role.name])
    read_quantities(draft, [role for role in roles if role.form in _QUANTITIES])
    _complete_dates(draft)
    _qualify_sites(draft)


def _qualify_sites(draft: Draft) -> None:
    """Sites are often numbered within each stream, and site 1 of one is not site 1 of another."""
    if "site" not in draft.frame or draft.kind.name == "reaches":
        return
    sites = draft.frame["site"]
    for header, column in draft.table.columns.items():
        if headers.names(header, "stream") and header != draft.sources["site"].header:
            streams = _label(draft, draft.kind.roles["site"], column)
            shared = (streams.groupby(sites).transform("nunique") > 1) & streams.notna()
            if shared.any() and "site" not in draft.findings.choices.columns:
                draft.frame["site"] = sites.mask(shared, sites + " (" + streams + ")")
                examples = listing(draft.frame["site"][shared].unique(), 3)
                draft.findings.note(
                    f"Sites of the same name in different waters were kept apart: {examples}."
                )
            return


def _doubt_unread(draft: Draft, column: Column, unread: np.ndarray, what: str) -> None:
    if unread.any():
        unread = (
            unread & column.filled & ~column.map(lambda text: text.lower() in spellings("no_number"), bool)
        )
    if unread.any():
        draft.shown_too.add(column.header)
        draft.doubt(
            unread,
            f'In "{column.header}", not read as {what} and left empty: {listing(column.distinct(unread))}',
        )


def _each(draft: Draft, column: Column, read: Callable[[str], float | None], what: str) -> np.ndarray:
    results = column.map(read)
    unread = np.equal(results, None)  # type: ignore[call-overload]
    _doubt_unread(draft, column, unread, what)
    return np.where(unread, math.nan, results).astype(float)


def _label(draft: Draft, role: Role, column: Column) -> pd.Series:
    """Spellings that differ only in case, or in a spreadsheet's ".0", are one label."""
    texts = [text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text for text in column.texts]
    if role.name == "history":
        texts = history_texts(draft, column)
    elif role.name == "state":
        texts = state_texts(draft, column)
    else:
        first: dict[str, str] = {}
        merged = [first.setdefault(text.casefold(), text) for text in texts]
        if changed := [old for old, new in zip(texts, merged, strict=True) if old != new]:
            draft.findings.note(
                f'In "{column.header}", spellings that differ only in case were joined: {listing(changed)}.'
            )
        texts = merged
    return Column(column.header, column.codes, np.array(texts, object)).labels()


def _tag(draft: Draft, role: Role, column: Column) -> pd.Series:
    rounded = column.map(lambda text: "+" in text and _ROUNDED.fullmatch(text) is not None, bool)
    text = (
        f"A spreadsheet has rounded tag numbers, as in {listing(column.distinct(rounded)[:1])}, "
        "so these were left empty. Export the column as text"
    )
    draft.doubt(rounded, text)
    untagged = column.map(lambda text: text.lower() in ("none", "no tag", "untagged"), bool)
    return _label(draft, role, column).mask(rounded | untagged)


def _species(draft: Draft, role: Role, column: Column) -> pd.Series:
    typed = [text for text in column.distinct(column.filled) if squash(text) not in words("no_fish")]
    names = species.common_names(typed, draft.findings)
    names |= {text: ALL_SPECIES for text in typed if cells.is_total(text)}
    known = {text: name for text, name in names.items() if species.max_length_mm(name)}
    for text in [text for text in typed if not species.is_species(names[text])][:40]:
        if names[text] != ALL_SPECIES and (match := species.near_match(text, known)):
            draft.doubt(
                column.cells == text, f'The species "{text}" may be {match}', f"species.{text}", match
            )
    return pd.Series(column.map(names.get), dtype="str")


def _word(draft: Draft, role: Role, column: Column) -> pd.Series:
    """Sex, direction or fate. What is not understood stays as typed, since it can still group the rows."""
    meant = column.map(lambda text: text if (word := meaning(role.form, text)) is None else word or None)
    unknown = column.filled & column.map(lambda text: meaning(role.form, text) is None, bool)
    draft.doubt(
        unknown,
        f'In "{column.header}", not understood and kept as typed: {listing(column.distinct(unknown))}',
    )
    return pd.Series(meant, dtype="str").where(column.filled)


def _flag(draft: Draft, role: Role, column: Column) -> np.ndarray:
    if role.name == "mature" and column.share(lambda text: text.isdecimal() and int(text[:3]) > 1) > 0:
        # On a scale of stages 1 usually means immature, the opposite of a yes-or-no 1.
        draft.shown_too.add(column.header)
        draft.doubt(
            column.filled, f'"{column.header}" holds stages, not yes or no, so maturity was left empty'
        )
        return np.full(len(draft), math.nan)
    values = _each(draft, column, partial(cells.flag, role=role.name), "yes or no")
    if role.name in ("recaptured", "marked") and (values == 1).any() and not (values == 0).any():
        values[column.blank] = 0  # Only the yeses were written.
    return values


def _whole(draft: Draft, role: Role, column: Column) -> np.ndarray:
    return _each(draft, column, cells.year, "a whole number")


def _order(draft: Draft, role: Role, column: Column) -> np.ndarray:
    if role.name == "occasion" and column.share(dates.is_date) > 0.5 and column.share(str.isdecimal) < 0.5:
        moments = dates.read_moments(column, draft.findings, european=draft.european)
        draft.shown_too.add(column.header)
        return pd.Series(moments).rank(method="dense").to_numpy()
    if column.share(lambda text: not text[0].isdigit()):
        draft.shown_too.add(column.header)
    values = _each(
        draft, column, cells.order, f"the number of {'a pass' if role.name == 'pass' else 'an occasion'}"
    )
    return np.where(np.abs(values) < 1e9, values, math.nan)


def _age(draft: Draft, role: Role, column: Column) -> np.ndarray:
    return read_ages(draft, column, _each(draft, column, cells.age, "an age"))


def _moment(draft: Draft, role: Role, column: Column) -> np.ndarray:
    others = [
        other
        for header, other in draft.table.columns.items()
        if header != column.header and other.share(lambda text: "/" in text or "-" in text) > 0.5
    ]
    stated = _order_from_parts(draft, column)
    moments = dates.read_moments(column, draft.findings, others, draft.european, stated)
    if (serials := column.map(dates.is_serial, bool)).any():
        text = f'Numbers in "{column.header}" were read as days since {draft.table.date_system}.'
        systems = {"1900": "Since 1900, as is usual", "1904": "Since 1904, as on older Macs"}
        if draft.findings.assume("date-system", text, systems, draft.table.date_system) == "1904":
            moments[serials] += dates.FROM_1900_TO_1904
    draft.doubt(
        moments < np.datetime64("1910"), "A date before 1910 may be a plain number in a date's format"
    )
    _doubt_unread(draft, column, np.isnat(moments) & ~column.map(dates.is_year, bool), "a date")
    swapped = "A spreadsheet may have swapped day and month: it converted only the dates that read both ways"
    draft.doubt(dates.half_converted(column), swapped)
    return moments if role.form == "time" else moments.astype("datetime64[D]").astype("datetime64[s]")


def _order_from_parts(draft: Draft, column: Column) -> str | None:
    """A column of months beside the dates shows which of their numbers is the month."""
    if "month" not in draft.sources:
        return None
    months = draft.sources["month"].map(lambda text: cells.month(text) or 0, float)
    leading = column.map(lambda text: int(m[1]) if (m := re.match(r"([0-9]{1,2})\D", text)) else -1, float)
    both = (months > 0) & (leading > 0)
    return (
        None if not both.any() else "month-first" if (months == leading)[both].mean() > 0.9 else "day-first"
    )


def _clock(draft: Draft, role: Role, column: Column) -> np.ndarray:
    hours = _each(draft, column, cells.clock_hours, "a time of day")
    as_fraction_of_day = column.share(lambda text: text.startswith("0.")) > 0.9
    following = dict(pairwise(draft.table.columns)).get(column.header)
    if following and np.nanmax(hours, initial=0) < 13:
        beside = draft.table.columns[following]
        if beside.share(lambda text: squash(text) in ("am", "pm")) == 1:
            half = beside.map(squash)
            hours = np.where(beside.filled, hours % 12 + 12 * (half == "pm"), hours)
    return hours * 24 if as_fraction_of_day else hours


_READERS: dict[str, Callable[[Draft, Role, Column], np.ndarray | pd.Series]] = {
    "label": _label, "tag": _tag, "species": _species, "sex": _word, "direction": _word, "fate": _word,
    "flag": _flag,
    "whole": _whole, "order": _order, "age": _age, "date": _moment, "time": _moment, "clock": _clock,
}  # fmt: skip


def _complete_dates(draft: Draft) -> None:
    """Joins a date that is split over columns, and gives each dated row its year."""
    frame, name = draft.frame, "time" if "time" in draft.kind.roles else "date"
    if name not in draft.kind.roles:
        return
    if all(part in frame for part in ("year", "month", "day")):
        joined = _joined_dates(draft)
        frame[name] = frame[name].fillna(joined) if name in frame else joined
    if "clock" in frame and name in frame:
        at_midnight = frame[name] == frame[name].dt.normalize()
        seconds = (frame["clock"].fillna(0) * 3600).round().where(at_midnight, 0)
        frame[name] = (frame[name] + pd.to_timedelta(seconds, unit="s")).astype("datetime64[s]")
    if name in frame and any(role.name == "year" for role in draft.kind.columns):
        years = frame[name].dt.year.astype(float)
        if name in draft.sources:
            years = years.fillna(pd.Series(draft.sources[name].map(lambda text: dates.year_in(text), float)))
        frame["year"] = (
            frame["year"].where(frame["year"] > 1000, years.fillna(frame["year"]))
            if "year" in frame
            else years
        )
    if "year" in frame and draft.kind.name != "histories":
        draft.doubt(
            frame["year"] < 1000,
            "Years below 1000 were kept as they are; they may be an index, or lack their century",
        )


def _joined_dates(draft: Draft) -> pd.Series:
    months = _each(draft, draft.sources["month"], cells.month, "a month")
    parts = np.column_stack([draft.numbers("year"), months, draft.numbers("day")])
    whole = ~np.isnan(parts).any(axis=1)
    distinct, codes = np.unique(np.nan_to_num(parts).astype(int), axis=0, return_inverse=True)
    days = np.array([dates.days_since_1970(*row) for row in distinct.tolist()], "datetime64[D]")[
        codes.ravel()
    ]
    draft.doubt(whole & np.isnat(days), "The year, month and day make no date")
    return pd.Series(days.astype("datetime64[s]")).where(whole)
