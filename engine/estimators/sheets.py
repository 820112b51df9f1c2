"""Reading further tables that come with their own headers: receivers, tagging lists and the like."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimators.labels import as_names, as_text
from engine.estimators.wording import first_few

_IDENTIFIERS = ("tag", "receiver")
_DAY_AND_MONTH = r"^(\d{1,2})[-/.](\d{1,2})[-/.]\d{2}"
_LOOKS_LIKE_A_DATE = (
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}[- ][^\W\d]{3,9}[- ,]+\d{2,4}|[^\W\d]{3,9} \d{1,2},? \d{4}"
)


class Sheet:
    """A table whose columns are found by their headers or their values. `read_as` records each choice."""

    def __init__(self, title: str, frame: pd.DataFrame) -> None:
        self.title = title
        self.cells = pd.DataFrame({str(name): as_text(frame[name]) for name in frame.columns})
        self.cells = self.cells.dropna(how="all").dropna(how="all", axis="columns").reset_index(drop=True)
        self.read_as: dict[str, str] = {}
        if self.cells.empty:
            raise InputError(f"The {title} has no rows.", "Check the file, or leave it out.")

    @property
    def unread(self) -> list[str]:
        return [name for name in self.cells.columns if name not in self.read_as.values()]

    def missing(self, role: str, header: str) -> InputError:
        return InputError(
            f"The {self.title} has no column for the {role}. Its columns are: {first_few(self.cells, 12)}.",
            f"Name that column {header!r}.",
        )

    def take(self, role: str, column: str) -> pd.Series:
        self.read_as[role] = column
        return self.cells[column] if role in _IDENTIFIERS else as_names(self.cells[column])

    def named(self, role: str, *patterns: str, among: Iterable[str] | None = None) -> pd.Series | None:
        """The one column whose header holds a word of the first pattern that any header matches."""
        for pattern in patterns:
            candidates = [name for name in self.unread if among is None or name in among]
            exact = [name for name in candidates if re.fullmatch(pattern, _words(name))]
            found = exact or [name for name in candidates if re.search(rf"\b({pattern})\b", _words(name))]
            if len(found) > 1:
                raise InputError(
                    f"In the {self.title}, {' and '.join(found)} could each be the {role}.",
                    "Rename or remove all but one.",
                )
            if found:
                return self.take(role, found[0])
        return None

    def holding(self, role: str, labels: Iterable[str]) -> pd.Series:
        """The column that holds the most of these labels, whatever its header."""
        wanted = set(labels)
        shared = {name: len(wanted.intersection(self.cells[name].dropna())) for name in self.unread}
        if not any(shared.values()):
            raise InputError(
                f"No column of the {self.title} holds any {role} of the survey "
                f"({first_few(sorted(wanted))}).",
                "Check that the two files belong together and spell them alike.",
            )
        return self.take(role, max(shared, key=shared.__getitem__))

    def date_columns(self) -> list[str]:
        return [n for n in self.unread if self.cells[n].dropna().str.match(_LOOKS_LIKE_A_DATE).mean() > 0.5]

    def times(self, column: pd.Series) -> pd.Series:
        """Dates and times. Day and month may come in either order if the table's dates settle which."""
        filled = column.dropna()
        # Every table is on the clock that it shows: an offset from UTC is dropped, not applied.
        filled = filled.str.replace(r"(?<=:\d\d)(\.\d+)?\s*(Z|UTC|[+-]\d\d:?\d\d)$", "", regex=True)
        parts = filled.str.extract(_DAY_AND_MONTH).astype(float)
        every = pd.concat(self.cells[name].str.extract(_DAY_AND_MONTH) for name in self.cells).astype(float)
        day_first, month_first = bool((every[0] > 12).any()), bool((every[1] > 12).any())
        if day_first == month_first and (unclear := parts[0].notna() & (parts[0] != parts[1])).any():
            raise InputError(
                f"In the {self.title}, {column.name} has dates such as {filled[unclear].iloc[0]} "
                "that may give the day or the month first.",
                "Write them as 2010-04-15.",
            )
        times = pd.to_datetime(filled, format="mixed", errors="coerce")
        if day_first:
            swapped = pd.to_datetime(filled, format="mixed", dayfirst=True, errors="coerce")
            times = times.where(parts[0].isna(), swapped)
        self._refuse(filled[times.isna()], "a date", "Write it as 2010-04-15.")
        return times.reindex(column.index).astype("datetime64[s]")

    def numbers(self, column: pd.Series) -> pd.Series:
        marks = "[,.]" if column.str.contains(",", na=False).any() else ","
        if (unclear := column.str.fullmatch(rf"[1-9]\d{{0,2}}{marks}\d{{3}}", na=False)).any():
            self._refuse(column[unclear], "a clear number", "Write it without a thousands separator.")
        numbers = pd.to_numeric(column.str.rstrip("% ").str.replace(",", "."), errors="coerce").astype(float)
        self._refuse(
            column[column.notna() & ~np.isfinite(numbers)], "a number", "Correct it or leave it blank."
        )
        return numbers

    def _refuse(self, bad: pd.Series, what: str, mend: str) -> None:
        if len(bad):
            raise InputError(f"In the {self.title}, {bad.iloc[0]!r} under {bad.name} is not {what}.", mend)


def _words(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))
