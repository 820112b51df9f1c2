"""Bytes to text."""

import codecs
import re

from app.intake.files.code_pages import code_page
from app.intake.findings import Findings
from engine.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")
_HALF_DECODED = re.compile("[\udc80-\udcff][\u0100-\ud7ff]|[\u0100-\ud7ff][\udc80-\udcff]")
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
    if _is_mixed(text):
        findings.note("The file mixes UTF-8 with Western European text. Check the accents.")
        return _UNDECODED.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
    return data.decode(code_page(data, findings), "replace")


def _is_mixed(text: str) -> bool:
    """Whether stray bytes stand among UTF-8 words. In Asian code pages, parts of words pass for UTF-8."""
    stray = len(_UNDECODED.findall(text))
    decoded = len(text) - len(text.encode("ascii", "ignore")) - stray
    return decoded >= stray and not _HALF_DECODED.search(text)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    for mostly_zero, other, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if mostly_zero.count(0) > 0.7 * len(mostly_zero) and other.count(0) < 0.1 * len(other):
            return encoding
    return None
