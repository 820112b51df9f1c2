"""What a report is made of. It is composed once, then written as HTML or as Word."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from app.reports.downloads import Download
from app.reports.spreadsheets import Table

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

ReportFormat = Literal["html", "docx"]
FIGURES = re.compile(r"[<>+−]?\d[\d,.]*\S*( [±(].*| points?|\n[+−\d].*)?|–|")


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "lead", "note", "code"] = "body"


@dataclass(frozen=True)
class Points:
    items: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """A table of text. A line break in a cell is kept."""

    title: str
    table: Table
    note: str = ""
    strong: frozenset[tuple[int, int]] = frozenset()  # Cells in bold, by row and column.

    @property
    def long(self) -> bool:
        """Whether it may run over the end of a page."""
        return len(self.table.rows) > 8

    @property
    def figure_columns(self) -> set[int]:
        columns = range(1, len(self.table.columns))
        return {at for at in columns if all(FIGURES.fullmatch(row[at]) for row in self.table.rows)}


@dataclass(frozen=True)
class Chart:
    title: str
    figure: "Figure"
    note: str = ""
    inches_tall: float = 3.0


@dataclass(frozen=True)
class Attachment:
    """A file that an HTML report carries inside it."""

    label: str
    file: Download


Block = Heading | Paragraph | Points | Grid | Chart | Attachment


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    blocks: Sequence[Block]
