"""Tables in HTML or in Excel's 2003 XML, which many databases export under the name .xls."""

import re
from html.parser import HTMLParser

from app.intake.files.grid import Grid, Merge, build_grid
from app.intake.limits import MAX_COLUMNS


def is_markup(text: str) -> bool:
    return text.lstrip()[:1] == "<" and re.search(r"<table\b", text[:200_000], re.IGNORECASE) is not None


def read_markup(text: str) -> Grid:
    parser = _Cells()
    parser.feed(text.replace("<![", "<!"))
    grid = build_grid(parser.rows)
    grid.merges = parser.merges
    return grid


class _Cells(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]
        self.merges: list[Merge] = []
        self._covered_to: dict[int, int] = {}  # by column, the last row of a cell that began further up
        self._open_cell: int | None = None
        self._in_comment = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        numbers = {name: int(value) for name, value in attrs if value and re.fullmatch(r"[0-9]{1,9}", value)}
        if tag in ("tr", "row") and self.rows[-1]:
            self.rows.append([])
            self._open_cell = None
        elif tag in ("td", "th", "cell"):
            self._begin_cell(numbers)
        elif tag == "br":
            self.handle_data(" ")
        elif tag == "comment":
            self._in_comment = True

    def _begin_cell(self, numbers: dict[str, int]) -> None:
        row, top = self.rows[-1], len(self.rows) - 1
        row += [""] * (min(numbers.get("ss:index", 0), MAX_COLUMNS) - 1 - len(row))
        while self._covered_to.get(len(row), -1) >= top:
            row.append("")
        self._open_cell = left = len(row)
        width = max(1, numbers.get("colspan", 1), numbers.get("ss:mergeacross", 0) + 1)
        row += [""] * min(width, MAX_COLUMNS)
        if below := max(numbers.get("rowspan", 1) - 1, numbers.get("ss:mergedown", 0)):
            self.merges.append(Merge(top, top + below, left))
            self._covered_to |= dict.fromkeys(range(left, len(row)), top + below)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "table"):
            self._open_cell = None
        self._in_comment &= tag not in ("comment", "cell")

    def handle_data(self, data: str) -> None:
        if self._open_cell is not None and not self._in_comment:
            self.rows[-1][self._open_cell] += data
