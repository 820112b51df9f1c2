"""What the workbook reader does not report.

To it an error cell is empty, as is a formula with no stored result, and a hidden row is like any other.
"""

import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from app.intake.files import zipped
from app.intake.files.grid import Merge
from app.intake.limits import MAX_COLUMNS, MAX_ROWS

Cell = tuple[int, int]  # row and column, from 0

_PLACE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,7})"')
_ERROR = re.compile(rb'<c ([^<>]*t="e"[^<>]*)>')
_FORMULA = re.compile(rb"<c ([^<>]*)>\s*<f(?:[^<>]*/>|[^<>]*>[^<]*</f>)\s*(?:<v[^<>/]*>([^<]*))?")
_HIDDEN_ROW = re.compile(rb'<row (?=[^<>]*hidden="(?:1|true)")[^<>]*?\br="(\d{1,7})"')
_ROWS_SPANNED = re.compile(rb'number-rows-spanned="(\d{1,7})"')
_MOST_SETTINGS_BYTES = 5_000_000


@dataclass
class Unseen:
    errors: list[Cell] = field(default_factory=list)
    uncalculated: list[Cell] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)  # Of ods alone: the reader gives the others'.
    date_system: str = "1900"


def find_unseen(archive: zipfile.ZipFile, name: str, position: int) -> Unseen:
    """Of the sheet that has this name and this position among the sheets."""
    members = {member.filename: member for member in archive.infolist()}
    if "content.xml" in members:
        return _in_ods(archive, position)
    settings = [members.get(member) for member in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")]
    if not all(member and member.file_size < _MOST_SETTINGS_BYTES for member in settings):
        return Unseen()
    book, links = (ElementTree.fromstring(archive.read(member)) for member in settings if member)
    ids = [
        value
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if sheet.get("name") == name and key.endswith("}id")
    ]
    targets = [link.get("Target", "") for link in links if link.get("Id") in ids]
    member = f"xl/{targets[0].lstrip('/').removeprefix('xl/')}" if targets else ""
    found = _in_xlsx(archive, member, _is_set(book, "fullCalcOnLoad")) if member in members else Unseen()
    found.date_system = "1904" if _is_set(book, "date1904") else "1900"
    return found


def _is_set(book: ElementTree.Element, setting: str) -> bool:
    return any(part.get(setting) in ("1", "true") for part in book)


def _cells(attributes: list[bytes]) -> list[Cell]:
    places = filter(None, map(_PLACE.search, attributes))
    return [(int(place[2]) - 1, zipped.column_number(place[1]) - 1) for place in places]


def _in_xlsx(archive: zipfile.ZipFile, member: str, awaits_calculation: bool) -> Unseen:
    found, zeros, any_result = Unseen(), [], False
    for piece in zipped.pieces(archive, member):
        if b't="e"' in piece:
            found.errors += _cells(_ERROR.findall(piece))
        if b"hidden=" in piece:
            found.hidden_rows += [int(row) - 1 for row in _HIDDEN_ROW.findall(piece)]
        formulas = _FORMULA.findall(piece) if b"<f" in piece else []
        found.uncalculated += _cells(
            [cell for cell, value in formulas if not value and b't="str"' not in cell]
        )
        if awaits_calculation and not any_result:
            zeros += _cells([cell for cell, value in formulas if value == b"0"])
            any_result = any(value not in (b"", b"0") for _, value in formulas)
    # Programs that write workbooks store 0 for every formula, and leave the sums to the spreadsheet.
    found.uncalculated += [] if any_result else zeros
    return found


def _in_ods(archive: zipfile.ZipFile, position: int) -> Unseen:
    found = Unseen()
    for sheet, rows, columns, attributes in zipped.ods_tags(archive):
        if sheet > position:
            break
        if sheet < position or rows.stop > MAX_ROWS or columns.stop > MAX_COLUMNS:
            continue
        if not columns:
            found.hidden_rows += rows if re.search(rb'visibility="(collapse|filter)"', attributes) else ()
        elif b'value-type="error"' in attributes:
            found.errors += [(row, column) for row in rows for column in columns]
        elif b"table:formula=" in attributes and b"value-type" not in attributes:
            found.uncalculated.append((rows.start, columns.start))
        elif (spanned := _ROWS_SPANNED.search(attributes)) and int(spanned[1]) > 1:
            found.merges.append(Merge(rows.start, rows.start + int(spanned[1]) - 1, columns.start))
    return found
