"""From a grid to one table with named columns."""

from collections import Counter
from dataclasses import replace

import numpy as np

from app.intake import headers, limits
from app.intake.files.grid import Grid
from app.intake.findings import Findings, file_rows, listing
from app.intake.layout.blocks import Block, aligned_names, find_blocks, heading_name
from app.intake.layout.header import find_header, is_value
from app.intake.layout.merges import fill_merges
from app.intake.layout.rows import Rows
from app.intake.table import Column, Table
from app.intake.vocabulary import squash
from engine.errors import InputError


def find_table(grid: Grid, findings: Findings) -> Table:
    if not grid.codes.any():
        raise InputError(
            "The file is empty.", "Check that it is the right file, and that the export finished."
        )
    header = find_header(grid, findings)
    fill_merges(grid, header, findings)
    rows = Rows(grid, header, findings)
    blocks = find_blocks(grid, header, rows.usual_width)
    _drop_titles_and_headers(blocks, rows)
    rows.drop_clutter()
    kept = np.flatnonzero(rows.data)
    if not len(kept):
        reasons = [remark.text for remark in findings.set_aside if not remark.routine]
        cause = (
            f"Every row was set aside: {reasons[0]}."
            if reasons
            else "The file has a header but no rows of data."
        )
        raise InputError(cause, "Check that it is the right file, and that the export finished.")
    prose = [*(row for block in blocks[:30] for row in block.title_rows[:30]), *rows.notes[-30:]]
    captions = tuple(filter(None, (" ".join(filter(None, grid.row(row)))[:500] for row in prose)))
    table = Table(
        _columns(grid, blocks, kept, findings), kept + 1, captions, grid.separator, grid.date_system
    )
    if len(blocks) == 1:
        table = _unfolded(table, header.names, header.above, findings)
    _add_titles(table, blocks, rows.headings, findings)
    return table


def _drop_titles_and_headers(blocks: list[Block], rows: Rows) -> None:
    first = blocks[0]
    above = np.array([row for row in first.title_rows if rows.filled[row]], int)
    like_data = rows.values[above] >= max(2, np.median(rows.values[rows.data]) if rows.data.any() else 0)
    rows.leave_out(above[~like_data], "Above the header")
    rows.leave_out(above[like_data], f"Numbers above the header in row {first.header.row + 1}", routine=False)
    later = [
        row
        for block in blocks[1:]
        for row in (*block.title_rows, *range(block.header.row, block.header.last_row + 1))
        if rows.filled[row]
    ]
    rows.leave_out(later, "The title or header of a further block")


def _distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    result = []
    for position, name in enumerate(names, 1):
        name = name[:200] or f"column {position}"
        seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return result


def _columns(grid: Grid, blocks: list[Block], kept: np.ndarray, findings: Findings) -> dict[str, Column]:
    first = blocks[0].header
    codes: dict[str, np.ndarray] = {}
    named: dict[str, str] = {}  # each real header, with the heading above it
    renamed: dict[tuple[str, str], list[int]] = {}
    for block in blocks:
        start, stop = np.searchsorted(kept, [block.header.last_row + 1, block.end])
        names = aligned_names(first.names, block.header.names)
        if names != first.names:
            findings.note("The file stacks tables whose columns differ. Each was read under its own header.")
        cells = grid.codes[kept[start:stop]]
        for old, own, first_cell in zip(
            names, block.header.names, grid.texts[cells[:1].ravel()], strict=False
        ):
            if old and own and squash(own) not in (squash(old), "rowlabels") and is_value(first_cell):
                renamed.setdefault((own, old), []).append(block.header.row + 1)
        for position, name in enumerate(_distinct(names)):
            if name not in codes:
                limits.check_shape(len(kept), len(codes) + 1)
                codes[name] = np.zeros(len(kept), np.int32)
            codes[name][start:stop] = cells[:, position]
            if names[position]:
                named.setdefault(name, block.header.above[position])
    for (own, old), rows in renamed.items():
        findings.doubt(rows, f'"{own}" was read as "{old}", in whose place it stands')
    beside = _side_notes(codes, named, len(blocks) > 1) if first.row >= 0 else []
    if filled := [name for name in beside if codes[name].any()]:
        findings.note(f"Cells beside the table were left out: {listing(filled)}.")
    return {
        name: Column(name, column, grid.texts, named.get(name, ""))
        for name, column in codes.items()
        if name not in beside and (name in named or column.any())
    }


def _side_notes(codes: dict[str, np.ndarray], named: dict[str, str], stacked: bool) -> list[str]:
    """Mostly empty columns that have no header, or that a blank column parts from the table."""
    beside, parted, begun = [], False, False
    for name, column in codes.items():
        share = np.count_nonzero(column) / len(column)
        parted |= begun and not stacked and name not in named and share == 0
        begun |= name in named
        ends_early = not column[len(column) // 2 :].any()
        repeats = name.endswith(")") and name.rpartition(" (")[0] in named
        repeats |= bool(named.get(name)) and name.startswith(f"{named[name]} ")
        if (name not in named and begun and share < 0.5) or (parted and ends_early and not repeats):
            beside.append(name)
    return beside


def _unfolded(table: Table, names: list[str], above: list[str], findings: Findings) -> Table:
    """Copies of one table side by side, put one below another."""
    pairs = zip(names, above, strict=True)
    bare = [name.removeprefix(f"{heading} ") for name, heading in pairs if name]
    period = len(set(bare))
    columns = [table.columns.get(name) for name, real in zip(_distinct(names), names, strict=True) if real]
    if period < 2 or len(bare) == period or bare != bare[:period] * (len(bare) // period) or None in columns:
        return table
    if not any(headers.is_known(name) and not headers.names(name, "kept") for name in bare):
        return table
    parts = [column for column in columns if column is not None]
    stacked = {name: Column.joined(name, parts[place::period]) for place, name in enumerate(bare[:period])}
    headings = [part.above for part in parts[::period]]
    if all(headings) and len(set(headings)) == len(headings):
        name = heading_name(headings[0])
        stacked.setdefault(
            name, Column.joined(name, [Column.constant(name, h, len(table)) for h in headings])
        )
    findings.note(f"{len(headings)} tables stand side by side, and were read one after another.")
    rows = [table.rows + findings.new_part(f"table {n + 1}") for n in range(len(headings))]
    whole = replace(table, columns=stacked, rows=np.concatenate(rows))
    return whole.take(np.flatnonzero(~np.all([stacked[name].blank for name in bare], axis=0)))


def _add_titles(table: Table, blocks: list[Block], headings: dict[int, str], findings: Findings) -> None:
    """What the title of each block says, or each heading between rows, becomes a column."""
    titled = {
        label: {block.header.row: block.facts[label] for block in blocks}
        for label in blocks[0].facts
        if all(label in block.facts for block in blocks)
    }
    if headings:
        titled[heading_name(next(iter(headings.values())))] = headings
    taken = {
        concept for name in table.columns for concept in headers.senses(name) if headers.names(name, concept)
    }
    for label, texts in titled.items():
        if taken.isdisjoint(headers.senses(label)) or (
            len(set(texts.values())) > 1 and label not in table.columns
        ):
            under = np.maximum(0, np.searchsorted(list(texts), file_rows(table.rows) - 1) - 1)
            table.columns[label] = Column.of(label, texts.values()).take(under)
            findings.note(f'"{label}" was taken from the text above the rows.')
