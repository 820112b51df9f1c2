"""Bytes to text."""

import codecs
import re
from itertools import pairwise

from charset_normalizer import from_bytes

from app.intake.choices import options_of
from app.intake.findings import Findings
from engine.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = options_of("encoding")
_WESTERN = "àâäåæçéèêëíîïñóôöøœúùûüßáãõìòðþý"
_CENTRAL = "ąćęłńóśźżčďěňřšťůžáéíúýőűöüäô"
_SIGNS = "°µ²³±–—’‘“”…×½¼¾€£§º\xa0"
_LETTERS = {"cp1252": _WESTERN, "mac_roman": _WESTERN, "cp850": _WESTERN, "cp1250": _CENTRAL}
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}(?:[\x80-\xff][A-Za-z]{0,20}){1,20}")
_UNDECODED = re.compile("[\udc80-\udcff]")
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(data: bytes, findings: Findings) -> str:
    text = _decode(data, findings).lstrip("\ufeff")
    start = text[:4000].rstrip("\x00")
    if len(_CONTROLS.findall(start)) > max(4, len(start) // 12):
        raise InputError("The file is neither text nor a workbook.", "Save the table as CSV or .xlsx.")
    return text.replace("\x00", "").rstrip("\x1a")


def _decode(data: bytes, findings: Findings) -> str:
    if encoding := findings.choices.answers.get("encoding") or _wide_encoding(data):
        try:
            return data.decode(encoding).encode("utf-8", "replace").decode("utf-8")
        except (LookupError, ValueError) as error:
            raise InputError(
                f'The file cannot be read as "{encoding}" text.',
                "Name another encoding, or save it as UTF-8.",
            ) from error
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("utf-8", "surrogateescape")
    stray = len(_UNDECODED.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) - stray >= stray:
        findings.note("The file mixes UTF-8 with Western European text. Check the accents.")
        return _UNDECODED.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
    encoding = _code_page(data)
    name = CODE_PAGES.get(encoding, encoding)
    findings.assume("encoding", f"The text is not UTF-8, and was read as {name}.", CODE_PAGES, encoding)
    return data.decode(encoding, "replace")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    for mostly_zero, other, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if mostly_zero.count(0) > 0.7 * len(mostly_zero) and other.count(0) < 0.1 * len(other):
            return encoding
    return None


def _code_page(data: bytes) -> str:
    """Detectors need long prose. A field file has a few accented words, so first try those as words."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 100) if first else 0
    sample = data[start : start + 200_000]
    words = set(_FOREIGN_WORD.findall(sample))
    shares = {
        encoding: sum(_is_word(word.decode(encoding, "replace"), letters) for word in words)
        / max(1, len(words))
        for encoding, letters in _LETTERS.items()
    }
    cyrillic = (re.fullmatch("[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+", word.decode("cp1251", "replace")) for word in words)
    shares["cp1251"] = sum(map(bool, cyrillic)) / max(1, len(words))
    best = max(shares, key=lambda encoding: shares[encoding])
    if shares[best] >= 0.8:
        return best
    guess = from_bytes(sample[: sample.rfind(b"\n") + 1] or sample, cp_isolation=list(CODE_PAGES)).best()
    return guess.encoding if guess else best


def _is_word(word: str, letters: str) -> bool:
    foreign = [character for character in word if not character.isascii()]
    if any(character.lower() not in letters + _SIGNS for character in foreign):
        return False
    if re.search(r"[A-Za-z][°µ²³±“”…×½¼¾€£§‘][a-z]", word) or (
        len(foreign) > 3 and len(foreign) > 0.6 * len(word)
    ):
        return False
    return not any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word))
