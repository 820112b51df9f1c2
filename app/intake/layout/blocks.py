"""Tables stacked in one sheet, each under its own header and perhaps its own title."""

import re
from dataclasses import dataclass, field

import numpy as np

from app.intake import dates, headers, species
from app.intake.files.grid import Grid
from app.intake.layout.header import Header, is_value, read_header
from app.intake.vocabulary import squash

# What a title such as "Site: Upper bridge" can say about the rows below it.
_TITLE_CONCEPTS = ("site", "stream", "species", "year", "date", "pass", "reach_length", "area", "width")
_TITLE_ROWS = 12


@dataclass
class Block:
    header: Header
    title_rows: list[int]
    end: int = 0
    facts: dict[str, str] = field(default_factory=dict)


def find_blocks(grid: Grid, first: Header, usual_width: float) -> list[Block]:
    blocks = [Block(first, list(range(max(0, first.row))))]
    for row in _repeated_headers(grid, first):
        if row > blocks[-1].header.last_row:
            header = read_header(grid, row) if first.last_row > first.row or any(first.above) else None
            header = header or Header(row, row, grid.row(row), first.above)
            titles = _title_rows(grid, row - any(header.above), blocks[-1].header.last_row, usual_width)
            blocks.append(Block(header, titles + [row - 1] * any(header.above)))
    starts = [min([block.header.row, *block.title_rows]) for block in blocks[1:]]
    for block, end in zip(blocks, [*starts, len(grid.codes)], strict=True):
        block.end = end
        block.facts = _facts([grid.row(row) for row in block.title_rows[-_TITLE_ROWS:]], len(blocks) > 1)
    return blocks


def _repeated_headers(grid: Grid, first: Header) -> list[int]:
    if first.row < 0:
        return []
    names = {text.casefold() for text in grid.row(first.row) if text}
    longest = max(map(len, names), default=0)
    is_name = np.array([len(text) <= longest and text.casefold() in names for text in grid.texts], bool)
    is_word = is_name.copy()
    is_word[is_name] = [not is_value(text) for text in grid.texts[is_name]]
    shared, filled = is_name[grid.codes].sum(axis=1), (grid.codes != 0).sum(axis=1)
    alike = (shared >= np.maximum(min(2, len(names)), 0.3 * filled)) & is_word[grid.codes].any(axis=1)
    alike[: first.last_row + 1] = False
    return [row for row in np.flatnonzero(alike)[:20_000].tolist() if _only_names(grid.row(row), names)]


def _only_names(cells: list[str], names: set[str]) -> bool:
    return all(cell.casefold() in names or dates.is_year(cell) or not is_value(cell) for cell in cells)


def _title_rows(grid: Grid, header_row: int, floor: int, usual_width: float) -> list[int]:
    rows = []
    for row in range(header_row - 1, max(floor, header_row - _TITLE_ROWS - 1), -1):
        cells = [cell for cell in grid.row(row) if cell]
        labelled = bool(cells) and (
            cells[0].endswith(":") or (len(cells) == 2 and headers.is_known(cells[0]))
        )
        if len(cells) > max(1, usual_width / 3) and not labelled:
            break
        rows.append(row)
    return rows[::-1]


def _facts(title: list[list[str]], stacked: bool) -> dict[str, str]:
    facts: dict[str, str] = {}
    for row in title:
        cells = [
            part for cell in row for part in re.split(r": | ?= ?|:$", cell.lstrip("# "), maxsplit=1) if part
        ]
        for label, value in zip(cells[::2], cells[1::2], strict=False):
            if any(headers.names(label, concept, headers.EXACT) for concept in _TITLE_CONCEPTS):
                facts[label] = value
    if stacked:
        lines = [" ".join(filter(None, row)) for row in title if any(row)]
        return facts or ({heading_name(lines[-1]): lines[-1]} if lines else {})
    # A date alone above a table is more often the day of the export than of the survey.
    return facts if any(not headers.names(label, "date") for label in facts) else {}


def heading_name(text: str) -> str:
    """The header for a column made of headings like this one."""
    if dates.is_year(text):
        return "year"
    if re.fullmatch(r"(pass|run) ?\d", text, re.IGNORECASE):
        return "pass"
    return "species" if species.by_name(text) else "date" if dates.is_date(text, serials=False) else "section"


def aligned_names(first: list[str], names: list[str]) -> list[str]:
    """A later block's names in the first's spelling. Among unmoved columns, an odd name is the old column."""
    spelling = {squash(name): name for name in first if name}
    names = [name if name in first else spelling.get(squash(name), name) for name in names]
    unmoved = max((i for i, name in enumerate(names) if name and name == first[i]), default=0)
    for position, (old, name) in enumerate(zip(first[:unmoved], names, strict=False)):
        if old not in names and not (name and (name in first or _tells(name))):
            names[position] = old
    return names


def _tells(name: str) -> bool:
    """Whether a name says that this is another column. "Row Labels" is what a pivot table calls any."""
    return species.is_species(name) or (headers.is_known(name) and squash(name) != "rowlabels")
