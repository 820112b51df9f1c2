"""Input files of program MARK: a history, a frequency for each group, covariates, and a semicolon."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from app.intake import numbers
from app.intake.files.grid import Grid, build_grid
from app.intake.findings import Findings
from engine.errors import InputError

_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.DOTALL)
_RECORD = re.compile(r"[0-9A-Za-z.]{2,}\s+-?\d+(?:\s+[-+.\deE]+)*")
_GROUP_LABEL = re.compile(r"glabel\s*\(\s*(\d{1,4})\s*\)\s*=\s*(.*)", re.IGNORECASE | re.DOTALL)
_SUMMARY = re.compile(r"(known\s+fate|recovery\s+matrix|nest\s+survival)\s+group", re.IGNORECASE)


class _Record(NamedTuple):
    line: int
    history: str
    numbers: list[str]


def is_inp(text: str, name: str) -> bool:
    *statements, _ = _uncommented(text[:20_000]).split(";")
    fitting = [_RECORD.fullmatch(one.strip()) or _GROUP_LABEL.fullmatch(one.strip()) for one in statements]
    return name.lower().endswith(".inp") or (bool(fitting) and all(fitting[:20]))


def read_inp(text: str, findings: Findings) -> tuple[Grid, list[int]]:
    """A grid with a header and a row for each history and group, and the line that each row came from."""
    records, labels = _records(text)
    groups = _group_count(records, max(labels, default=0), findings)
    covariates = [f"covariate_{number + 1}" for number in range(len(records[0].numbers) - groups)]
    rows, lines = [["history", "count", "group", *covariates]], [0]
    for line, history, values in records:
        for group, frequency in enumerate(values[:groups], 1):
            if float(frequency):
                label = labels.get(group, str(group) if groups > 1 else "")
                rows.append([history, frequency, label, *values[groups:]])
                lines.append(line)
    return build_grid(rows), lines


def _uncommented(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each with its first line. A statement may run over several lines, and a line may hold several."""
    if any(not comment[1] for comment in _COMMENT.finditer(text)):
        raise InputError("A comment that opens with /* is never closed.", "End it with */.")
    text, line = _uncommented(text), 1
    for statement in text.split(";") if ";" in text else text.splitlines(keepends=True):
        if statement.strip():
            yield line + statement[: -len(statement.lstrip())].count("\n"), statement.strip()
        line += statement.count("\n")


def _records(text: str) -> tuple[list[_Record], dict[int, str]]:
    """The histories, and the labels of the groups by their number."""
    records, labels = [], {}
    for line, statement in _statements(text):
        if label := _GROUP_LABEL.fullmatch(statement):
            labels[int(label[1])] = label[2]
        elif summary := _SUMMARY.match(statement):
            raise InputError(
                f"Line {line} begins a table in MARK's {summary[1].lower()} form, which holds no histories.",
                "Give a capture history for each fish.",
            )
        else:
            history, *values = statement.split()
            if not (_RECORD.fullmatch(statement) and all(map(numbers.is_plain, values))):
                raise _not_a_record(_Record(line, history, values))
            records.append(_Record(line, history, values))
    if not records:
        raise InputError("The MARK file holds no histories.", "Check that it is the right file.")
    shapes = Counter((len(record.history), len(record.numbers)) for record in records)
    usual = max(shapes, key=lambda shape: (shapes[shape], -shape[1]))
    if odd := [record for record in records if (len(record.history), len(record.numbers)) != usual]:
        raise _not_a_record(odd[0])
    return records, labels


def _not_a_record(record: _Record) -> InputError:
    words = " ".join([record.history, *record.numbers])[:60]
    return InputError(
        f'Line {record.line} is not a MARK record like the others: "{words}".',
        "Each needs a history of the same length, the same number of frequencies, and a semicolon.",
    )


def _group_count(records: list[_Record], labelled: int, findings: Findings) -> int:
    """The files do not say where frequencies end and covariates begin, so go by the values, or ask."""
    columns = list(zip(*(record.numbers for record in records), strict=True))
    whole = 1
    while whole < len(columns) and all(re.fullmatch(r"-?\d{1,9}", value) for value in columns[whole]):
        whole += 1
    if len(columns) == 1:
        return 1
    sizes = [[abs(float(value)) for value in record.numbers[:whole]] for record in records]
    # With covariates a record is usually one fish, so its frequencies add up to 1.
    likely = [n for n in range(1, whole + 1) if all(sum(row[:n]) == 1 for row in sizes)]
    # Without them a history is listed once, and some group lacks some history.
    tallied = len({record.history for record in records}) == len(records)
    if whole == 1 or (tallied and all("0" in column for column in columns[1:whole])):
        likely.append(whole)
    if 1 < labelled <= whole:
        likely.insert(0, labelled)
    options = {str(n): f"{n} for groups, {len(columns) - n} for covariates" for n in range(1, whole + 1)}
    if not likely:
        text = f"Each history has {len(columns)} numbers, which may be groups' frequencies or covariates."
        return int(findings.ask("mark-groups", text, options))
    text = f"Of the {len(columns)} numbers after each history, {likely[0]} were read as groups' frequencies."
    if whole == 1:
        findings.note("After each history, the first number is its frequency and the rest are covariates.")
        return 1
    return int(findings.assume("mark-groups", text, options, str(likely[0])))
