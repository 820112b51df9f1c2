"""A table as the file has it: named columns of text."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from app.intake.findings import listing
from app.intake.vocabulary import spellings, squash
from engine.errors import InputError

_SAMPLE_CELLS = 600


class Column:
    """`texts[codes]` are the cells. Functions of a cell run once for each distinct text."""

    def __init__(self, header: str, codes: np.ndarray, texts: np.ndarray, above: str = "") -> None:
        self.header = header
        self.above = above  # a heading that spans this column and its neighbours
        local, used = pd.factorize(codes)
        self.codes = local.astype(np.int32)
        self.texts = texts[used]

    @classmethod
    def of(cls, header: str, cells: Iterable[str]) -> "Column":
        return cls(header, *pd.factorize(np.array(list(cells), object)))

    @classmethod
    def constant(cls, header: str, text: str, length: int) -> "Column":
        return cls(header, np.zeros(length, np.int32), np.array([text], object))

    @classmethod
    def joined(cls, header: str, parts: Sequence["Column"]) -> "Column":
        """The cells of several columns, one after another."""
        merged, texts = pd.factorize(np.concatenate([part.texts for part in parts]))
        offsets = np.cumsum([0, *(len(part.texts) for part in parts)])
        codes = [merged[part.codes + offset] for part, offset in zip(parts, offsets, strict=False)]
        return cls(header, np.concatenate(codes), texts, parts[0].above)

    def take(self, index: np.ndarray) -> "Column":
        return Column(self.header, self.codes[index], self.texts, self.above)

    def map(self, function: Callable[[str], Any], dtype: Any = object) -> np.ndarray:
        return np.array([function(text) for text in self.texts], dtype)[self.codes]

    def distinct(self, mask: np.ndarray) -> list[str]:
        return self.texts[pd.unique(self.codes[mask])].tolist()

    @property
    def cells(self) -> np.ndarray:
        return self.texts[self.codes]

    @cached_property
    def blank(self) -> np.ndarray:
        return (self.texts == "")[self.codes]

    @cached_property
    def filled(self) -> np.ndarray:
        """Neither blank nor a word for "missing"."""
        missing = spellings("missing")
        return self.map(lambda text: bool(text) and text.lower() not in missing, bool)

    @cached_property
    def sample(self) -> Counter[str]:
        """Filled cells from the whole length of the column, with how often each was met."""
        codes = self.codes[self.filled]
        if len(codes) > _SAMPLE_CELLS:
            codes = codes[np.random.default_rng(0).integers(len(codes), size=_SAMPLE_CELLS)]
        return Counter(self.texts[codes].tolist())

    def share(self, test: Callable[[str], Any]) -> float:
        """About what share of the filled cells pass, leaving out words such as "unknown" that fail."""
        vague = spellings("no_number")
        passed = sum(times for text, times in self.sample.items() if test(text))
        failed = sum(
            times for text, times in self.sample.items() if text.lower() not in vague and not test(text)
        )
        return passed / max(1, passed + failed)

    def labels(self) -> pd.Series:
        return pd.Series(np.where(self.filled, self.cells, None), dtype="str")  # type: ignore[call-overload]


@dataclass
class Table:
    columns: dict[str, Column]
    rows: np.ndarray  # the number of each row in the file: see `Findings.new_part`
    captions: tuple[str, ...] = ()  # the titles above the table and the notes below it
    separator: str = ""
    date_system: str = "1900"

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, index: np.ndarray) -> "Table":
        columns = {header: column.take(index) for header, column in self.columns.items()}
        return replace(self, columns=columns, rows=self.rows[index])

    def find(self, name: str) -> Column | None:
        """The column with this header, however it is spaced and capitalised."""
        if name in self.columns:
            return self.columns[name]
        alike = [column for header, column in self.columns.items() if squash(header) == squash(name) != ""]
        return alike[0] if len(alike) == 1 else None

    def column(self, name: str) -> Column:
        if (column := self.find(name)) is None:
            raise InputError(f'The file has no column "{name}".', f"It has {listing(self.columns, 40)}.")
        return column
