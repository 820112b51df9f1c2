"""What a method is handed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.errors import InputError
from engine.estimators.result import SetAside
from engine.work import Mapper, in_process

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Sample:
    """The tidy rows of one group (in `prepare`, of the whole survey), with all else a method may need.

    `by` lists the grouping columns, and `across` those of the method's `across` that the survey has.
    `mapper` reaches the workers only for a method that declares `own_tasks`.
    """

    rows: pd.DataFrame
    kind: str
    by: tuple[str, ...] = ()
    across: tuple[str, ...] = ()
    group: dict[str, Any] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))
    mapper: Mapper = in_process
    set_aside: list[SetAside] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def has(self, column: str) -> bool:
        """Whether the column is there and holds anything."""
        return column in self.rows and bool(self.rows[column].notna().any())

    def require(self, *columns: str) -> None:
        """Refuse a survey without these columns, while keeping the rows in which they are blank."""
        if absent := [column for column in columns if not self.has(column)]:
            raise InputError(
                f"This method needs {' and '.join(absent)}, which this survey does not have.",
                "If the file holds it under another name, say which column that is.",
            )

    def numbers(self, column: str) -> np.ndarray:
        """A column as floats: NaN where it is blank, absent or not a number."""
        import pandas as pd

        if column not in self.rows:
            return np.full(len(self.rows), np.nan)
        return pd.to_numeric(self.rows[column], errors="coerce").to_numpy(dtype=float, na_value=np.nan)

    def counts(self) -> np.ndarray:
        """How many fish each row stands for: its `count`, or one."""
        return np.nan_to_num(self.numbers("count"), nan=1.0)

    def row_numbers(self) -> np.ndarray:
        """Where each row stood in the user's file."""
        return np.asarray(self.rows.get("file_row", self.rows.index))

    def drop(self, unusable: Any, reason: str) -> None:
        """Set aside the rows where `unusable` is true. They are counted and reported with the reason."""
        unusable = np.asarray(unusable, dtype=bool)
        if unusable.any():
            examples = self.row_numbers()[unusable][:5]
            self.set_aside.append(SetAside(reason=reason, rows=int(unusable.sum()), examples=examples))
            self.rows = self.rows[~unusable]
