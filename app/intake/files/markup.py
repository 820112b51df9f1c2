"""Tables in HTML or in Excel's 2003 XML, which many databases export under the name .xls."""

import re
from html.parser import HTMLParser

from app.intake.files.grid import Grid, build_grid
from app.intake.limits import MAX_COLUMNS


def is_markup(text: str) -> bool:
    return text.lstrip()[:1] == "<" and re.search(r"<table\b", text[:200_000], re.IGNORECASE) is not None


def read_markup(text: str) -> Grid:
    parser = _Cells()
    parser.feed(text.replace("<![", "<!"))
    return build_grid(parser.rows)


class _Cells(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]
        self._open_cell: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        numbers = {
            name: min(int(value), MAX_COLUMNS)
            for name, value in attrs
            if re.fullmatch(r"\d{1,9}", value or "") and value
        }
        row = self.rows[-1]
        if tag in ("tr", "row") and row:
            self.rows.append([])
            self._open_cell = None
        elif tag in ("td", "th", "cell"):
            row += [""] * (numbers.get("ss:index", 0) - 1 - len(row))
            self._open_cell = len(row)
            row += [""] * max(1, numbers.get("colspan", 1), numbers.get("ss:mergeacross", 0) + 1)
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "table"):
            self._open_cell = None

    def handle_data(self, data: str) -> None:
        if self._open_cell is not None:
            self.rows[-1][self._open_cell] += data
