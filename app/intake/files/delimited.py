"""Text to cells: separated by a character, by spaces, or laid out in fixed widths."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from app.intake.files.grid import Grid, build_grid
from app.intake.findings import Findings
from app.intake.limits import check_shape

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "spaces": " "}

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_RULE = re.compile(r"\s*[-=]{2,}(?: +[-=]{2,})+\s*")
_DECIMAL_COMMA = re.compile(r"\s*-?\d+(,\d+)?\s*")
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+)')
_SAMPLE_LINES = 300


def read_text(text: str, findings: Findings) -> Grid:
    check_shape(max(text.count("\n"), text.count("\r")) - 1, 1)
    sample = [line.rstrip("\r\n") for line in _LINE.findall(text[:300_000])[:_SAMPLE_LINES]]
    named = findings.answer("separator", SEPARATORS)
    separator = SEPARATORS[named] if named else _separator(sample)
    if separator == " ":
        return build_grid(_spaced_rows(text, sample), separator)
    try:
        return build_grid(_rows(text, separator), separator)
    except csv.Error:
        findings.note("A quotation mark is not closed, so each line was read by itself.")
        return build_grid((_lone_row(line, separator) for line in _lines(text)), separator)


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in _LINE.finditer(text))


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    line = 0
    for row in reader:
        # A cell may hold line breaks, but one that holds whole rows began with a stray quotation mark.
        if reader.line_num > line + 1 and any(_swallows_rows(cell, separator, len(row)) for cell in row):
            raise csv.Error
        if row and row[-1][:1] == separator and row[-1][-1] in "\r\n":
            raise csv.Error
        line = reader.line_num
        yield row


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    first, *later = cell.splitlines() or [""]
    whole_row = max(1, width - 1)
    opens_early = first.startswith(separator) or not first
    return bool(later) and (
        (opens_early and separator in cell) or any(line.count(separator) >= whole_row for line in later)
    )


def _lone_row(line: str, separator: str) -> list[str]:
    try:
        return next(
            csv.reader([line.rstrip("\r\n")], delimiter=separator, skipinitialspace=True, strict=True), []
        )
    except csv.Error:
        return [cell.strip().strip('"') or cell for cell in line.rstrip("\r\n").split(separator)]


def _table_lines(sample: list[str]) -> list[str]:
    lines = [line for line in sample if line.strip()]
    return [line for line in lines if not line.startswith(("#", "```"))] or lines


def _agreement(widths: Iterable[int]) -> tuple[float, int]:
    """The share of lines that have the usual number of cells, and that number."""
    counts = Counter(widths)
    split = Counter({width: lines for width, lines in counts.items() if width > 1})
    if not split:
        return 0.0, 1
    width, lines = max(split.items(), key=lambda item: (item[1], item[0]))
    # Lines that drop their trailing empty cells still speak for the separator.
    return (lines + 0.8 * (split.total() - lines)) / counts.total(), width


def _separator(sample: list[str]) -> str:
    if sample and (declared := re.fullmatch(r'"?sep=([^"\w])"?\s*', sample[0], re.IGNORECASE)):
        return declared[1]
    lines = _table_lines(sample)
    if len(lines) > 1 and "," not in lines[0] and all(map(_DECIMAL_COMMA.fullmatch, lines[1:])):
        return "\t"  # one column, with decimal commas
    shares = {
        separator: _agreement(len(_lone_row(line, separator)) for line in lines)[0] for separator in "\t;|,"
    }
    # Commas also occur in numbers and prose, so another separator wins unless it is far behind.
    best = max(shares, key=lambda separator: shares[separator] * (0.75 if separator == "," else 1))
    spaced, width = _agreement(len(_SPACED_CELL.findall(line)) for line in lines)
    only_in_numbers = best == "," and not any(re.search(r"(?<!\d),|,(?!\d)", line) for line in lines)
    if shares[best] >= 0.3 and not (only_in_numbers and spaced > shares[best]):
        return best
    has_numbers = sum(any(cell[0].isdigit() for cell in line.split()) for line in lines) > len(lines) / 3
    units_follow = width == 2 and all(re.fullmatch(r"[\d.,]+ [a-z]{1,2}", line) for line in lines[1:])
    return " " if spaced >= 0.6 and has_numbers and not units_follow else best


def _spaced_rows(text: str, sample: list[str]) -> Iterator[list[str]]:
    lines = _table_lines(sample)
    by_space = [len(_SPACED_CELL.findall(line)) for line in lines]
    if rule := next((line for line in lines if _RULE.fullmatch(line)), None):
        starts = [dashes.start() for dashes in re.finditer(r"[-=]+", rule)]
        top = max(0, sample.index(rule) - 1)
    elif len(set(by_space)) > 1 and len(starts := _aligned_starts(lines)) > 1:
        top = 0
    else:
        starts, top = [], 0
    spans = list(zip([0, *starts[1:]], [*starts[1:], None], strict=True))
    for number, line in enumerate(_lines(text)):
        if number < top or line.startswith("#") or (starts and _is_prose(line, starts)):
            yield [line]
        elif starts:
            yield [line[start:stop] for start, stop in spans]
        else:
            yield [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]


def _is_prose(line: str, starts: list[int]) -> bool:
    return "  " not in line.strip() and any(line[start - 1 : start + 1].isalpha() for start in starts[1:])


def _aligned_starts(lines: list[str]) -> list[int]:
    """Where columns begin, if lines are padded so that some positions are blank in all of them."""
    padded = [line[:5000] for line in lines if "  " in line.strip()]
    if len(padded) < 0.6 * len(lines):
        return []
    used = {position for line in padded for position, character in enumerate(line) if character != " "}
    starts = sorted(position for position in used if position - 1 not in used)
    ends = [*starts[1:], None]
    # A gap inside a name ("Bull trout") is no column edge: the header has nothing after it.
    return [start for start, end in zip(starts, ends, strict=True) if padded[0][start:end].strip()]
