"""From bytes to the one table that is to be read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from app.intake import limits
from app.intake.choices import ALL_SHEETS
from app.intake.clues import Clues
from app.intake.files import delimited, encoding, mark_inp, markup
from app.intake.files.workbook import XLS_SIGNATURE, ZIP_SIGNATURE, Workbook
from app.intake.findings import Findings, listing
from app.intake.layout.assemble import find_table
from app.intake.layout.blocks import heading_name
from app.intake.recognise import possible_kinds
from app.intake.table import Column, Table
from app.intake.vocabulary import squash
from engine.errors import InputError

_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}


@dataclass
class Opened:
    table: Table
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)


def open_table(data: bytes, name: str, findings: Findings, wanted: Sequence[str] = ()) -> Opened:
    limits.check_file_size(len(data))
    if data.startswith((ZIP_SIGNATURE, XLS_SIGNATURE)):
        return _from_workbook(Workbook(data), findings, wanted)
    for signature, what in _OTHER_FILES.items():
        if data.startswith(signature):
            raise InputError(f"The file is {what}, not a table.", "Save the table as CSV or .xlsx.")
    text = encoding.decode(data, findings)
    if mark_inp.is_inp(text, name):
        grid, lines = mark_inp.read_inp(text, findings)
        header = grid.row(0)
        columns = {name: Column(name, grid.codes[1:, place], grid.texts) for place, name in enumerate(header)}
        return Opened(Table(columns, np.array(lines[1:], int), separator=","))
    grid = markup.read_markup(text) if markup.is_markup(text) else delimited.read_text(text, findings)
    return Opened(find_table(grid, findings))


def _sheet_named(book: Workbook, text: str) -> str:
    for name in (*(name for name in book.names if name == text), *book.names):
        if name.strip().casefold() == text.strip().casefold():
            return name
    if text in (numbered := {str(number): name for number, name in enumerate(book.names, 1)}):
        return numbered[text]
    raise InputError(f'The workbook has no sheet "{text}".', f"It has {listing(book.names, 30)}.")


def _from_workbook(book: Workbook, findings: Findings, wanted: Sequence[str]) -> Opened:
    chosen = findings.choices.sheet
    if chosen and (chosen != ALL_SHEETS or ALL_SHEETS in book.names):
        name = _sheet_named(book, chosen)
        return Opened(find_table(book.grid(name, findings), findings), name, book.names)
    tables = _tables(book, findings)
    likely = _likely_sheets(tables, book, [findings.choices.kind] if findings.choices.kind else wanted)
    if chosen == ALL_SHEETS:
        for name in likely:
            findings.extend(tables[name][1], f'Sheet "{name}": ')
        return Opened(_stacked({name: tables[name] for name in likely}, findings), ALL_SHEETS, book.names)
    options = {name: f"{name} ({len(tables[name][0]):,} rows)" for name in (*likely, *tables)}
    if len(likely) > 1:
        text = f"The workbook has several sheets of data: {listing(likely, 8)}."
        findings.ask("sheet", text, options | {ALL_SHEETS: "All of them, one below another"})
    elif len(tables) > 1:
        findings.assume("sheet", f'The sheet "{likely[0]}" was read.', options, likely[0])
    findings.extend(tables[likely[0]][1])
    findings.parts = tables[likely[0]][1].parts
    return Opened(tables[likely[0]][0], likely[0], book.names)


def _tables(book: Workbook, findings: Findings) -> dict[str, tuple[Table, Findings]]:
    tables, cells = {}, 0
    refusal = InputError("The workbook has no sheet with data.", "Check that it is the right file.")
    for name in book.names:
        own = Findings(findings.choices)
        grid = book.grid(name, own)
        if (cells := cells + grid.codes.size) > limits.MAX_CELLS:
            raise InputError("The sheets together are over the size limit.", "Name the one sheet to read.")
        try:
            tables[name] = find_table(grid, own), own
        except InputError as error:
            refusal = error if grid.codes.any() else refusal
    if not tables:
        raise refusal
    return tables


def _likely_sheets(
    tables: dict[str, tuple[Table, Findings]], book: Workbook, wanted: Sequence[str]
) -> list[str]:
    """The sheets that hold a survey, as opposed to notes, code lists and tables of sites."""
    if len(tables) == 1:
        return list(tables)
    kinds = {name: possible_kinds(Clues(table)) for name, (table, _) in tables.items()}
    likely = list(tables)
    for keep in (
        lambda name: kinds[name],
        lambda name: set(kinds[name]) & set(wanted),
        lambda name: name not in book.hidden,
        lambda name: kinds[name][:1] != ["reaches"],
    ):
        likely = list(filter(keep, likely)) or likely
    return likely


def _respelt(table: Table, spellings: dict[str, str]) -> Table:
    """The table with each header as an earlier sheet spelt it: "site" and "Site" are one column."""
    columns = {spellings.get(squash(header), header): column for header, column in table.columns.items()}
    for header in filter(squash, columns):
        spellings.setdefault(squash(header), header)
    return replace(table, columns=columns) if len(columns) == len(table.columns) else table


def _stacked(sheets: dict[str, tuple[Table, Findings]], findings: Findings) -> Table:
    spellings: dict[str, str] = {}
    tables = {name: _respelt(table, spellings) for name, (table, _) in sheets.items()}
    headers = dict.fromkeys(header for table in tables.values() for header in table.columns)
    limits.check_shape(sum(map(len, tables.values())), len(headers))
    columns = {
        header: Column.joined(
            header, [t.columns.get(header) or Column.constant(header, "", len(t)) for t in tables.values()]
        )
        for header in headers
    }
    # A sheet's name may be all that says its year or its site.
    names = {heading_name(name) for name in tables}
    label = names.pop() if len(names) == 1 else "sheet"
    label = "sheet" if label in columns or label == "section" else label
    columns[label] = Column.joined(
        label, [Column.constant(label, name, len(table)) for name, table in tables.items()]
    )
    rows = [findings.as_part(table.rows, name, own) for name, (table, own) in sheets.items()]
    captions = tuple(caption for table in tables.values() for caption in table.captions)
    return replace(next(iter(tables.values())), columns=columns, rows=np.concatenate(rows), captions=captions)
