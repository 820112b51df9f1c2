"""A tidy table in the making."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from app.intake.findings import Findings
from app.intake.kinds import Kind
from app.intake.spreads import Spread
from app.intake.table import Column, Table


@dataclass
class Draft:
    """`frame` holds the values by role. `sources` and `table` hold the same rows as the file has them."""

    kind: Kind
    table: Table
    sources: dict[str, Column]
    findings: Findings
    spread: Spread | None = None
    european: bool = False
    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    units: dict[str, str] = field(default_factory=dict)
    shown_too: set[str] = field(default_factory=set)  # headers that stay, since their role tells less

    def __len__(self) -> int:
        return len(self.table)

    def has(self, role: str) -> bool:
        return role in self.frame and bool(self.frame[role].notna().any())

    def numbers(self, role: str) -> np.ndarray:
        if role not in self.frame:
            return np.full(len(self), np.nan)
        return self.frame[role].to_numpy(float, na_value=np.nan, copy=True)

    def row_names(self, rows: ArrayLike) -> pd.Series:
        return pd.Series([self.findings.row_name(row) for row in np.asarray(rows).tolist()], dtype="str")

    def groups(self, *roles: str) -> np.ndarray:
        """A number for each row, alike for rows that agree in these roles."""
        present = [role for role in roles if role in self.frame]
        if not present:
            return np.zeros(len(self), int)
        return self.frame.groupby(present, dropna=False, sort=False).ngroup().to_numpy()

    def take(self, index: np.ndarray) -> None:
        self.table = self.table.take(index)
        self.sources = {role: column.take(index) for role, column in self.sources.items()}
        self.frame = self.frame.iloc[index].reset_index(drop=True)

    def drop(self, rows: ArrayLike, reason: str = "", routine: bool = False) -> None:
        """Takes rows out. Without a reason they are not reported, as befits a blank cell of a wide layout."""
        rows = np.asarray(rows, bool)
        if rows.any():
            if reason:
                self.findings.leave_out(self.table.rows[rows], reason, routine)
            self.take(np.flatnonzero(~rows))

    def doubt(self, rows: ArrayLike, text: str, key: str = "", value: str = "") -> None:
        self.findings.doubt(self.table.rows[np.asarray(rows, bool)], text, key, value)
