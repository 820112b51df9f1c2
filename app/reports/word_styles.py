"""An empty Word document with a report's page and styles."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Pt, RGBColor

from app.reports.pictures import INCHES_WIDE

RIVER, MUTED, INK, LINE = "0F6B6B", "566568", "1C2B2D", "D5D8D0"
PARAGRAPH_STYLES = {"body": "Normal", "lead": "Lead", "note": "Note", "code": "Command"}
TABLE_STYLE = "Report Table"
# Each style's font, size, colour, and points before and after.
_LOOKS = {
    "Normal": ("Calibri", 10.5, INK, 0, 7),
    "Title": ("Cambria", 22, INK, 0, 6),
    "Subtitle": ("Calibri", 10, MUTED, 0, 12),
    "Heading 1": ("Cambria", 15, RIVER, 18, 5),
    "Caption": ("Calibri", 10.5, INK, 8, 3),
    "Footer": ("Calibri", 8.5, MUTED, 0, 0),
    "Lead": ("Cambria", 13, INK, 4, 8),
    "Note": ("Calibri", 9, MUTED, 4, 6),
    "Command": ("Consolas", 9.5, INK, 0, 4),
    "Table Text": ("Calibri", 9, INK, 2, 2),
}
_RULE = '<w:{} w:val="single" w:sz="{}" w:space="0" w:color="{}"/>'
_TABLE = f"""
<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReportTable">
  <w:name w:val="{TABLE_STYLE}"/><w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders>{_RULE.format("bottom", 4, LINE)}{_RULE.format("insideH", 4, LINE)}</w:tblBorders>
    <w:tblCellMar><w:left w:w="80" w:type="dxa"/><w:right w:w="80" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:rPr><w:b/></w:rPr>
    <w:tcPr>
      <w:tcBorders>{_RULE.format("bottom", 6, RIVER)}</w:tcBorders>
      <w:shd w:val="clear" w:color="auto" w:fill="EEF4F2"/><w:vAlign w:val="bottom"/>
    </w:tcPr>
  </w:tblStylePr>
</w:style>"""


def blank_document(title: str) -> Any:
    word: Any = docx.Document()
    about, section = word.core_properties, word.sections[0]
    about.title, about.author, about.last_modified_by, about.comments = title[:255], "Headwater", "", ""
    about.created = about.modified = datetime.now(UTC)
    section.left_margin = section.right_margin = (section.page_width - Inches(INCHES_WIDE)) // 2
    for name, look in _LOOKS.items():
        _restyle(word.styles, name, *look)
    word.styles["Caption"].paragraph_format.keep_with_next = True
    word.styles["Table Text"].paragraph_format.line_spacing = 1
    word.styles["Title"].element.find(f".//{qn('w:bottom')}").set(qn("w:color"), RIVER)
    word.styles.element.append(parse_xml(_TABLE))
    _footer(section.footer.paragraphs[0], title)
    return word


def _restyle(styles: Any, name: str, font: str, size: float, colour: str, before: int, after: int) -> None:
    if name not in styles:
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    style = styles[name]
    bold = style.font.bold
    style.element._remove_rPr()  # A theme's font or colour would overrule the one that is named.
    style.font.name, style.font.size, style.font.bold = font, Pt(size), bold or name == "Title" or None
    style.font.color.rgb = RGBColor.from_string(colour)
    style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)


def _footer(footer: Any, title: str) -> None:
    stops = footer.style.paragraph_format.tab_stops
    stops.clear_all()
    stops.add_tab_stop(Inches(INCHES_WIDE), WD_TAB_ALIGNMENT.RIGHT)
    footer.add_run(f"{' '.join(title.split())[:90]}\t")
    page_number = OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"})
    page_number.append(footer.add_run("1")._r)
    footer._p.append(page_number)
