"""Input files of program MARK: a history, a frequency for each group, covariates, and a semicolon."""

import re

from app.intake.files.grid import Grid, build_grid
from app.intake.findings import Findings
from engine.errors import InputError

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_RECORD = re.compile(r"\s*[0-9A-Za-z.]{2,}(?:\s+-?\d+)(?:\s+[-+.\deE]+)*\s*;\s*")


def _uncommented(text: str) -> list[str]:
    return _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text).split("\n")


def is_inp(text: str, name: str) -> bool:
    lines = [line for line in _uncommented(text[:20_000].replace("\r", "\n")) if line.strip()][:20]
    return name.lower().endswith(".inp") or (bool(lines) and all(map(_RECORD.fullmatch, lines[:-1] or lines)))


def read_inp(text: str, findings: Findings) -> tuple[Grid, list[int]]:
    """A grid with a header and a row for each history and group, and the line that each row came from."""
    records = _records(text.replace("\r\n", "\n").replace("\r", "\n"))
    groups = _group_count([numbers for _, _, numbers in records])
    covariates = [f"covariate_{number + 1}" for number in range(len(records[0][2]) - groups)]
    if covariates:
        findings.note(f"After each history, {groups} of the numbers are frequencies and the rest covariates.")
    rows, lines = [["history", "count", "group", *covariates]], [0]
    for line, history, numbers in records:
        for group, frequency in enumerate(numbers[:groups], 1):
            if float(frequency):
                rows.append([history, frequency, str(group) if groups > 1 else "", *numbers[groups:]])
                lines.append(line)
    return build_grid(rows), lines


def _records(text: str) -> list[tuple[int, str, list[str]]]:
    records: list[tuple[int, str, list[str]]] = []
    for line, content in enumerate(_uncommented(text), 1):
        for record in filter(str.strip, content.split(";")):
            history, *numbers = record.split()
            alike = not records or (len(history), len(numbers)) == (len(records[0][1]), len(records[0][2]))
            if not (alike and _RECORD.fullmatch(f"{record};") and all(map(_is_number, numbers))):
                raise InputError(
                    f'Line {line} is not a MARK record like the first: "{record.strip()[:60]}".',
                    "Each needs a history of the same length, the same number of frequencies, "
                    "and a semicolon.",
                )
            records.append((line, history, numbers))
    if not records:
        raise InputError("The MARK file holds no histories.", "Check that it is the right file.")
    return records


def _is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) is not None


def _group_count(numbers: list[list[str]]) -> int:
    """MARK's files do not say where frequencies end and covariates begin, so go by the values."""
    whole = 0
    while whole < len(numbers[0]) and all(re.fullmatch(r"-?\d{1,9}", row[whole]) for row in numbers):
        whole += 1
    # With covariates a record is one animal, so its frequencies add up to 1.
    for groups in range(1, whole + 1):
        if all(sum(abs(int(value)) for value in row[:groups]) == 1 for row in numbers):
            return groups
    return max(1, whole)
