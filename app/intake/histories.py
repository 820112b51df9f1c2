"""Capture histories and their states, and what a spreadsheet makes of them when it takes them for numbers."""

import re

import numpy as np

from app.intake import cells
from app.intake.draft import Draft
from app.intake.findings import listing
from app.intake.table import Column
from engine.errors import InputError

_SCIENTIFIC = re.compile(r"(\d)(?:[.,](\d+))?([eE])\+(\d{1,3})")
_FEWEST_TO_TELL = 3


def history_texts(draft: Draft, column: Column) -> list[str]:
    """Each of the column's texts as one character an occasion."""
    texts = [text if "+" in text else re.sub("[ ,]", "", text) for text in column.texts]
    if all(re.fullmatch(r"\d+\.0", text) for text in column.sample):
        return [text.removesuffix(".0") for text in texts]
    longest = max((len(text) for text in texts if text.isdecimal()), default=0)
    restored = [_digits(text, longest) for text in texts]
    if None in restored:
        lost = np.isin(column.codes, [code for code, text in enumerate(restored) if text is None])
        raise InputError(
            f"A spreadsheet has turned capture histories into rounded numbers, such as "
            f"{listing(column.distinct(lost)[:1])} in {draft.findings.row_name(draft.table.rows[lost][0])}.",
            "Their last occasions are lost. Enter or import the column as text, and export it again.",
        )
    if restored != texts:
        draft.findings.note(f'Histories written as numbers in "{column.header}" were spelt out.')
    return [text or "" for text in restored]


def _digits(text: str, longest_plain: int) -> str | None:
    """1.1e+03 as 1100, or None where digits may have been rounded away."""
    if (number := _SCIENTIFIC.fullmatch(text)) is None:
        return text
    digits, length = number[1] + (number[2] or ""), int(number[4]) + 1
    # R writes 1e+05 only because that is shorter than 100000. Beside it, others as long are written in full.
    merely_shorter = number[3] == "e" and length <= min(longest_plain, 15)
    complete = length <= min(len(digits), 15)
    return digits[:length].ljust(length, "0") if complete or merely_shorter else None


def state_texts(draft: Draft, column: Column) -> list[str]:
    """Each of the column's texts as a state, in which 0 alone means unseen."""
    states = [cells.state(text) for text in column.texts]
    written = set(column.distinct(column.filled))
    flags = {text: cells.flag(text) for text in written}
    if sorted(flags.values(), key=str) == [0, 1] and not written & {"0", "1"}:
        unseen, seen = sorted(flags, key=lambda text: flags[text] or 0)
        draft.findings.note(f'"{seen}" was read as seen, and "{unseen}" as not seen.')
        return [{seen: "1", unseen: "0"}.get(text, text) for text in column.texts]
    return states


def without_deaths(draft: Draft, histories: list[str]) -> list[str]:
    """MARK's live-dead form gives each occasion two characters, which would pass for two occasions."""
    distinct = set(histories)
    looks_paired = len(distinct) >= _FEWEST_TO_TELL and all(map(_could_be_pairs, distinct))
    options = {"occasions": "Each character is an occasion", "pairs": "Pairs: keep the live captures alone"}
    if looks_paired:
        text = (
            "No fish is first seen on an even occasion, or seen after one. These may be MARK's live-dead "
            "histories, with a pair of characters for each occasion."
        )
        draft.findings.ask("live-dead", text, options)
    if draft.findings.answer("live-dead", options) != "pairs":
        return histories
    draft.findings.note("Dead recoveries were left out: survival here rests on live captures alone.")
    return [history[::2] for history in histories]


def _could_be_pairs(history: str) -> bool:
    """Released alive, and then dead once at most. A 2 is Barker's mark for a fish seen between occasions."""
    paired = re.fullmatch(r"(00)*[^0][02](.[02])*(.1(00)*)?|(00)*[^0]1(00)*", history.replace(".", "0"))
    return len(history) >= 4 and paired is not None
