"""Which code page a text is in, when it is not Unicode.

Detectors need long prose, and a field file has a few names. So the names are tried as words, and where they
could be words of several scripts the user is shown each reading.
"""

import re
from itertools import pairwise

from charset_normalizer import from_bytes

from app.intake.choices import options_of
from app.intake.findings import Findings

CODE_PAGES = options_of("encoding")
_WESTERN = "àâäåæçéèêëíîïñóôöøœúùûüßáãõìòðþý"
_CENTRAL = "ąćęłńóśźżčďěňřšťůžáéíúýőűöüäô"
_SIGNS = "°µ²³±–—’‘“”…×½¼¾€£§º\xa0"
_TURKISH = "çğıİöşüâî"
_LETTERS = {
    "cp1252": _WESTERN,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": _TURKISH,
}
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}(?:[\x80-\xff][A-Za-z]{0,20}){1,20}")
_FOREIGN_CELL = re.compile(rb"[^,;\t\r\n]{0,30}[\x80-\xff][^,;\t\r\n]{0,60}")
_ALPHABETS = {"cp1251": "[А-ЯЁ]?[а-яё]+", "cp1253": "[Α-ΩΆ-Ώ]?[ά-ώ]*[άέήίόύώ][ά-ώ]*"}
_KANA = re.compile("[ぁ-ヶ]{2}")
_ENOUGH_TO_DETECT = 400  # bytes outside ASCII, in cells that differ


def code_page(data: bytes, findings: Findings) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start()) + 1 if first else 0
    sample = data[start : start + 200_000]
    sample = sample[: sample.rfind(b"\n") + 1] if len(data) > start + len(sample) else sample
    cells = list(dict.fromkeys(_FOREIGN_CELL.findall(sample))) or [data[start : start + 60]]
    readings = {page: f"{name}: {cells[0].decode(page, 'replace')[:40]}" for page, name in CODE_PAGES.items()}
    possible = [page for page in CODE_PAGES if "\ufffd" not in sample.decode(page, "replace")]
    if page := _by_words(sample, possible) or _by_detector(cells, possible):
        return findings.assume(
            "encoding", f"The text is not UTF-8, and was read as {readings[page]}.", readings, page
        )
    text = "The text is not UTF-8, and has too few words to tell its language."
    other_scripts_first = sorted(possible or CODE_PAGES, key=lambda page: page in _LETTERS)
    findings.pose("encoding", text, {page: readings[page] for page in other_scripts_first})
    return other_scripts_first[0]


def _by_words(sample: bytes, possible: list[str]) -> str | None:
    words = set(_FOREIGN_WORD.findall(sample))
    shares = {
        page: sum(_is_word(word.decode(page, "replace"), letters) for word in words) / max(1, len(words))
        for page, letters in _LETTERS.items()
    }
    if max(shares.values()) >= 0.8:
        return max(shares, key=shares.__getitem__)
    japanese = [
        page for page in ("cp932", "euc_jp") if page in possible and _KANA.search(sample.decode(page))
    ]
    alphabets = [
        page
        for page, word_of in _ALPHABETS.items()
        if sum(bool(re.fullmatch(word_of, word.decode(page, "replace"))) for word in words)
        >= 0.8 * len(words)
    ]
    # Chinese code pages hold kana too, in the places of EUC, but other text has none.
    fitting = japanese or (alphabets if sum(map(len, words)) >= 12 else [])
    return fitting[0] if len(fitting) == 1 else None


def _by_detector(cells: list[bytes], possible: list[str]) -> str | None:
    text = b"\n".join(cells)
    if not possible or len(re.findall(rb"[\x80-\xff]", text)) < _ENOUGH_TO_DETECT:
        return None
    guess = from_bytes(text, cp_isolation=possible).best()
    return guess.encoding if guess and guess.encoding in possible and guess.coherence > 0 else None


def _is_word(word: str, letters: str) -> bool:
    foreign = [character for character in word if not character.isascii()]
    if any(character not in letters and character.lower() not in letters + _SIGNS for character in foreign):
        return False
    too_foreign = len(foreign) > 1 and len(foreign) > 0.7 * len(word)
    if too_foreign or re.search(r"[A-Za-z][°µ²³±“”…×½¼¾€£§‘][a-z]", word):
        return False
    return not any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word))
