"""Numbers as people type them: either decimal mark, thousands marks, a unit, a flag, a range."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from app.intake.findings import Findings
from app.intake.multipliers import is_multiple, multiplier
from app.intake.table import Column, Table

_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_TYPED = re.compile(
    r"(?P<before>[~<>≈≤≥(\[]=?|(?:ca?|approx|about|est|env)\.?)? ?"
    r"(?P<digits>[-+]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d{1,3})?)"
    r"(?:[ -](?P<fraction>[1-9]/(?:2|4|8|16)))? ?(?P<after>[^\d]{0,14}|m2)",
    re.ASCII | re.IGNORECASE,
)
_RANGE = re.compile(r"[\[(]?(\d+(?:\.\d+)?) ?(?:-|–|to|à) ?(\d+(?:\.\d+)?)[\])]? ?([a-z]{0,2})")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPELLING = {
    ".": re.compile(r"[-+]?(?:\d{1,3}(?:,\d{3})+|\d*)(?:\.\d*)?(?:[eE][-+]?\d+)?"),
    ",": re.compile(r"[-+]?(?:\d{1,3}(?:\.\d{3})+|\d*)(?:,\d*)?(?:[eE][-+]?\d+)?"),
}
_SHORT_MULTIPLES = {"k": 10**3, "K": 10**3, "M": 10**6}
MARKS = {"point": ".", "comma": ","}


class Typed(NamedTuple):
    """A number, and whatever was typed around it."""

    value: float
    before: str = ""
    after: str = ""


def is_plain(text: str) -> bool:
    return _PLAIN.fullmatch(text) is not None


def _parts(text: str) -> re.Match[str] | None:
    if not text.isascii():
        text = re.sub(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞])", " ", text)
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("⁄", "/")
    return _TYPED.fullmatch(text) if len(text) < 50 else None


def _marks_that_fit(digits: str) -> list[str]:
    return [mark for mark, spelling in _SPELLING.items() if spelling.fullmatch(digits)]


def parse(text: str, mark: str = ".") -> Typed | None:
    """`mark` is the decimal mark. It decides only what could be read both ways, such as 1,234."""
    if mark == "." and _PLAIN.fullmatch(text):
        value = float(text)
        return Typed(value) if abs(value) < 1e100 else None
    if (parts := _parts(text)) is None:
        return None
    digits = re.sub("[ '’]", "", parts["digits"])
    fitting = _marks_that_fit(digits)
    if not fitting:
        return None
    if re.match(r"[-+]?0[.,]", digits):
        mark = "," if "," in digits[:3] else "."
    elif mark not in fitting:
        mark = fitting[0]
    value = float(digits.replace("," if mark == "." else ".", "").replace(",", "."))
    if parts["fraction"]:
        above, below = parts["fraction"].split("/")
        value += int(above) / int(below)
    return Typed(value, parts["before"] or "", parts["after"].strip()) if abs(value) < 1e100 else None


def spelt_out(cells: list[Typed | None]) -> list[Typed | None]:
    """3 million and 1.5k in full. After whole numbers alone, a letter may as well mark a footnote."""
    letters = {cell.after for cell in cells if cell and cell.value % 1}

    def in_full(cell: Typed) -> Typed:
        times = _SHORT_MULTIPLES.get(cell.after, 1) if cell.after in letters else 1
        times = multiplier(cell.after) if is_multiple(cell.after) else times
        return cell if times == 1 else Typed(round(cell.value * times, 6), cell.before)

    return [in_full(cell) if cell and cell.after else cell for cell in cells]


def midpoint(text: str) -> Typed | None:
    """The middle of a class such as 100-109."""
    if (ends := _RANGE.fullmatch(text)) and float(ends[1]) < float(ends[2]) < 1e100:
        return Typed((float(ends[1]) + float(ends[2])) / 2, after=ends[3])
    return None


def is_number(text: str) -> bool:
    return parse(text) is not None


def bare_value(text: str, mark: str = ".") -> float:
    """The number in a cell that holds nothing else, or NaN."""
    typed = parse(text, mark)
    return typed.value if typed and not typed.before and not typed.after else math.nan


def _digits(texts: Iterable[str]) -> list[str]:
    return [parts["digits"] for text in texts if ("." in text or "," in text) and (parts := _parts(text))]


def _marks_shown(digits: Iterable[str]) -> set[str]:
    """The decimal marks of the numbers that can be read in only one way."""
    shown = set()
    for number in digits:
        if number[-1].isdigit() and not _EITHER_WAY.fullmatch(number):
            fitting = _marks_that_fit(number)
            shown |= set(fitting) if len(fitting) == 1 else set(number) & set(".,")
    return shown if len(shown) == 1 else set()


def decimal_mark(column: Column, table: Table, findings: Findings, counted: bool, ask: bool = True) -> str:
    """The column's decimal mark, from its own numbers, then the file's. `counted` things are whole."""
    if answer := findings.answer("decimal", MARKS):
        return MARKS[answer]
    digits = _digits(column.texts[:20_000])
    doubtful = [number for number in digits if _EITHER_WAY.fullmatch(number)]
    if not doubtful:
        return "."
    if own := _marks_shown(digits):
        return own.pop()
    written = doubtful[0][-4]
    if written == "." and not table.separator:
        return "."  # A workbook's own numbers are written with a point, whatever its text cells use.
    if shown := _marks_shown(_digits(text for other in table.columns.values() for text in other.sample)):
        return shown.pop()
    if written == "." and table.separator == ",":
        return "."
    has_whole_numbers = any(text.isdigit() and len(text) <= 3 for text in column.sample)
    if written == "," and (counted or (table.separator == "," and has_whole_numbers)):
        return "."
    if not ask or (written == "." and table.separator != ";" and not has_whole_numbers):
        return "."
    example = doubtful[0]
    options = {name: f"{bare_value(example, mark):g} (a decimal {name})" for name, mark in MARKS.items()}
    text = f'In "{column.header}", the mark in {example} could be a decimal mark or a thousands separator.'
    return MARKS[findings.ask("decimal", text, options)]
