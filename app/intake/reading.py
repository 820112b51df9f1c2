"""The result of reading a file."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from app.intake.choices import Choices
from app.intake.findings import Question, Remark, listing
from app.intake.kinds import FILE_ROW
from app.reports.spreadsheets import inert
from engine.errors import InputError

_READ_ONLY_IF_NEEDED = {"weight_g", "eggs", "mature"}
_LISTS = {"set_aside": Remark, "doubts": Remark, "assumptions": Question, "questions": Question}


@dataclass
class Reading:
    """What was understood. While `questions` are open, `table` is only a preview: use `checked()`."""

    kind: str | None
    table: pd.DataFrame
    choices: Choices = field(default_factory=Choices)
    mapping: dict[str, str] = field(default_factory=dict)  # role to the file's column
    units: dict[str, str] = field(default_factory=dict)  # role to the file's unit
    headers: list[str] = field(default_factory=list)
    signature: str = ""  # alike for files with the same headers
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    set_aside: list[Remark] = field(default_factory=list)
    doubts: list[Remark] = field(default_factory=list)
    assumptions: list[Question] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def checked(self) -> pd.DataFrame:
        """The tidy table, or an InputError that puts each open question."""
        if self.questions:
            raise InputError.of([question.problem() for question in self.questions])
        return self.table

    def warnings(self, needed: Collection[str] | None = None) -> list[str]:
        """What is wrong with this data: rows that were lost, and doubtful values.

        Given the columns that a method `needed`, it spares the doubts about measures that it does not read.
        """
        unread = _READ_ONLY_IF_NEEDED - set(needed) if needed is not None and self.kind == "fish" else ()
        lost = [f"Set aside: {remark}" for remark in self.set_aside if not remark.routine]
        return lost + [str(doubt) for doubt in self.doubts if doubt.role not in unread]

    def remarks(self) -> list[str]:
        """How the file was read, where that was not plain."""
        routine = [f"Set aside: {remark}" for remark in self.set_aside if remark.routine]
        return self.notes + [str(assumption) for assumption in self.assumptions] + routine

    def column(self, name: str) -> str:
        """The tidy column that a user means by a role or by a header of the file."""
        return tidy_column(name, list(self.table.columns), self.mapping)

    def to_csv(self) -> str:
        return to_csv(self.checked().drop(columns=FILE_ROW))

    def description(self) -> dict[str, Any]:
        """Everything but the table, as JSON holds it."""
        plain = {name: value for name, value in vars(self).items() if name != "table"}
        lists = {name: [dict(vars(item)) for item in getattr(self, name)] for name in _LISTS}
        return plain | lists | {"choices": self.choices.model_dump(exclude_defaults=True)}

    @classmethod
    def from_description(cls, description: dict[str, Any], table: pd.DataFrame) -> "Reading":
        parts: dict[str, Any] = dict(description)
        parts |= {"table": table, "choices": Choices(**description["choices"])}
        for name, part in _LISTS.items():
            parts[name] = [part(**item) for item in description[name]]
        return cls(**parts)


def tidy_column(name: str, columns: list[str], mapping: dict[str, str]) -> str:
    if name in columns:
        return name
    known = {header: role for role, header in mapping.items() if role in columns}
    known |= {column.rpartition("_")[0]: column for column in mapping if column in columns and "_" in column}
    known |= {column: column for column in columns}
    for spelling, column in known.items():
        if spelling.casefold() == name.strip().casefold():
            return column
    raise InputError(f'The table has no column "{name}".', f"It has {listing(columns, 40)}.")


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its dates and times in ISO spelling."""
    moments = table.select_dtypes("datetime").columns
    units = {name: "s" if name == "time" else "D" for name in moments}
    return table.assign(**{
        name: pd.Series(table[name].to_numpy().astype(f"datetime64[{unit}]").astype(str), table.index)
        .where(table[name].notna())
        for name, unit in units.items()
    })  # fmt: skip


def to_csv(table: pd.DataFrame) -> str:
    words = table.select_dtypes(exclude=["number", "datetime"]).columns
    safe = as_text(table).assign(**{name: table[name].map(inert, na_action="ignore") for name in words})
    return safe.rename(columns=inert).to_csv(index=False, lineterminator="\n", float_format="%.15g")
