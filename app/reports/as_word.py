"""A report as a Word file, in real headings, lists and tables, so that an agency can restyle it."""

import io
import re
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from app.reports.document import Chart, Document, Grid, Heading, Paragraph, Points
from app.reports.pictures import INCHES_WIDE, pictures

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
RIVER, MUTED = RGBColor(0x0F, 0x6B, 0x6B), RGBColor(0x56, 0x65, 0x68)
STYLES = {"body": "Normal", "lead": "Lead", "note": "Note", "code": "Command"}


def write_word(document: Document) -> bytes:
    word = _blank(document.title)
    word.add_paragraph(_text(document.title), "Title")
    word.add_paragraph(_text(document.subtitle), "Note")
    for block in document.blocks:
        match block:
            case Heading():
                word.add_heading(_text(block.text))
            case Paragraph():
                word.add_paragraph(_text(block.text), STYLES[block.style])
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


def _blank(title: str) -> Any:
    word: Any = docx.Document()
    about, section, styles = word.core_properties, word.sections[0], word.styles
    about.title, about.author, about.comments = _text(title)[:255], "Headwater", ""
    about.created = about.modified = datetime.now(UTC)
    section.left_margin = section.right_margin = (section.page_width - Inches(INCHES_WIDE)) // 2
    styles["Normal"].font.name, styles["Normal"].font.size = "Calibri", Pt(10.5)
    for name, size in (("Lead", 12.5), ("Note", 9), ("Command", 9.5), ("Table Text", 9)):
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, style.font.size = styles["Normal"], Pt(size)
    styles["Note"].font.color.rgb, styles["Command"].font.name = MUTED, "Consolas"
    cells = styles["Table Text"].paragraph_format
    cells.space_before, cells.space_after, cells.line_spacing = Pt(2), Pt(2), 1
    styles["Caption"].paragraph_format.keep_with_next = True
    for name in ("Title", "Heading 1", "Caption"):
        styles[name].font.color.rgb = RIVER
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    page_number = OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"})
    page_number.append(footer.add_run("1")._r)
    footer._p.append(page_number)
    return word


def _table(word: Any, grid: Grid) -> None:
    lines, figures = [grid.table.columns, *grid.table.rows], grid.figure_columns
    table = word.add_table(0, len(grid.table.columns), "Table Grid")
    longest = [min(max(max(len(cell) for cell in column), 10), 45) for column in zip(*lines, strict=True)]
    for column, letters in zip(table.columns, longest, strict=True):
        column.width = Inches(INCHES_WIDE * letters / sum(longest))
    style = word.styles["Table Text"].style_id  # Looking a style up for each cell is very slow.
    for place, line in enumerate(lines, start=-1):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        if place < 0:
            row._tr.trPr.append(OxmlElement("w:tblHeader"))  # It repeats on each page.
        for column, (cell, text) in enumerate(zip(row.cells, line, strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style
            paragraph.add_run(_text(text)).bold = place < 0 or (place, column) in grid.strong or None
            if column in figures:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _picture(word: Any, chart: Chart) -> None:
    (png,) = pictures(chart.figure, chart.inches_tall, ["png"])
    shape = word.add_picture(io.BytesIO(png), width=Inches(INCHES_WIDE))
    shape._inline.docPr.set("descr", _text(f"Chart: {chart.title}"))


def _text(text: str) -> str:
    return NOT_XML.sub(" ", text)
