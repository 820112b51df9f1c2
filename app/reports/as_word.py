"""A report as a Word file, in real headings, lists and tables, so that an agency can restyle it."""

import io
import re
from collections.abc import Iterable
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.shared import Inches

from app.reports.document import Chart, Document, Grid, Heading, Paragraph, Points
from app.reports.pictures import INCHES_WIDE, pictures
from app.reports.word_styles import PARAGRAPH_STYLES, TABLE_STYLE, blank_document

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LETTER, CELL_MARGINS = 0.07, 0.16  # Inches. Letters are taken wide, in case the font is replaced.


def write_word(document: Document) -> bytes:
    word = blank_document(_text(document.title))
    word.add_paragraph(_text(document.title), "Title")
    word.add_paragraph(_text(document.subtitle), "Subtitle")
    for block in document.blocks:
        match block:
            case Heading():
                word.add_heading(_text(block.text))
            case Paragraph():
                paragraph = word.add_paragraph(_text(block.text), PARAGRAPH_STYLES[block.style])
                paragraph.paragraph_format.keep_with_next = block.text.endswith(":") or None
            case Points():
                for item in block.items:
                    word.add_paragraph(_text(item), "List Bullet")
            case Grid() | Chart():
                word.add_paragraph(_text(block.title), "Caption")
                _table(word, block) if isinstance(block, Grid) else _picture(word, block)
                word.add_paragraph(_text(block.note), "Note")
    file = io.BytesIO()
    word.save(file)
    return file.getvalue()


def _table(word: Any, grid: Grid) -> None:
    lines, figures = [grid.table.columns, *grid.table.rows], grid.figure_columns
    table = word.add_table(0, len(grid.table.columns), TABLE_STYLE)
    table.autofit = False
    for column, inches in zip(table.columns, column_widths(grid), strict=True):
        column.width = Inches(inches)
    style = word.styles["Table Text"].style_id  # Looking a style up for each cell is very slow.
    for place, line in enumerate(lines, start=-1):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        if place < 0:
            row._tr.trPr.append(OxmlElement("w:tblHeader"))  # It repeats on each page.
        for column, (cell, text) in enumerate(zip(row.cells, line, strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style
            paragraph.add_run(_text(text)).bold = (place, column) in grid.strong or None
            if place < 1 or not grid.long:
                paragraph.paragraph_format.keep_with_next = True
            if column in figures:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT


def column_widths(grid: Grid) -> list[float]:
    """In inches. Each column first gets room for its longest word or figure, so that none is broken."""

    def inches(pieces: Iterable[str], most: int) -> float:
        return CELL_MARGINS + LETTER * min(max(map(len, pieces), default=0), most)

    least, wanted = [], []
    for at, (head, *cells) in enumerate(zip(grid.table.columns, *grid.table.rows, strict=True)):
        lines = [line for cell in cells for line in cell.splitlines()]
        unbroken = lines if at in grid.figure_columns else " ".join(lines).split()
        least.append(inches([*head.split(), *unbroken], 20))
        wanted.append(max(inches([*head.splitlines(), *lines], 60), least[-1]))
    if sum(wanted) <= INCHES_WIDE or sum(least) >= INCHES_WIDE:
        shares = wanted if sum(wanted) <= INCHES_WIDE else least
        return [INCHES_WIDE * share / sum(shares) for share in shares]
    spare = (INCHES_WIDE - sum(least)) / (sum(wanted) - sum(least))
    return [low + spare * (high - low) for low, high in zip(least, wanted, strict=True)]


def _picture(word: Any, chart: Chart) -> None:
    (png,) = pictures(chart.figure, chart.inches_tall, ["png"])
    shape = word.add_picture(io.BytesIO(png), width=Inches(INCHES_WIDE))
    word.paragraphs[-1].paragraph_format.keep_with_next = True
    shape._inline.docPr.set("descr", _text(f"Chart: {chart.title}"))


def _text(text: str) -> str:
    return NOT_XML.sub(" ", text)
