"""The XML inside xlsx and ods files, scanned as bytes: parsing it would cost more than reading the sheet."""

import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]{0,2000})")
_REPEATS = re.compile(rb"""-repeated=["'](\d{1,12})""")


class OdsTag(NamedTuple):
    """A row or a cell. With its repeats it covers `rows` and `columns`, counted from 0."""

    sheet: int
    rows: range
    columns: range  # empty for a row
    attributes: bytes


def pieces(archive: zipfile.ZipFile, member: str | zipfile.ZipInfo) -> Iterator[bytes]:
    """A member's content, cut between cells, or failing that between tags."""
    with archive.open(member) as stream:
        rest = b""
        while block := stream.read(4_000_000):
            text = rest + block
            cut = text.rfind(b"<c ", -10_000)
            cut = cut if cut >= 0 else max(text.rfind(b"<"), 0)
            rest = text[cut:][:10_000]
            yield text[:cut]
        yield rest


def column_number(letters: bytes) -> int:
    """A is 1, and AA is 27."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))


def ods_tags(archive: zipfile.ZipFile) -> Iterator[OdsTag]:
    sheet, rows, columns = -1, range(0), range(0)
    for piece in pieces(archive, "content.xml"):
        for tag, attributes in _ODS_TAG.findall(piece):
            times = int(repeats[1]) if (repeats := _REPEATS.search(attributes)) else 1
            if tag == b"table":
                sheet, rows = sheet + 1, range(0)
                continue
            if tag == b"table-row":
                rows, columns = range(rows.stop, rows.stop + times), range(0)
            else:
                columns = range(columns.stop, columns.stop + times)
            yield OdsTag(sheet, rows, columns, attributes)
