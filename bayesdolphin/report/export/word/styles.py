"""An empty A4 document with the report's look, all of it held in styles that she can change."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from bayesdolphin.report.export.word.markup import element, styled, write, write_field
from bayesdolphin.report.lettering import printable

TEXT_WIDTH = 178.0
"""In millimetres, as are all lengths on the page."""
CELL_POINTS, CELL_MARGIN = 8.0, 1.2
STATUS_STYLES = {"pass": "Passed", "warn": "Warned", "fail": "Failed"}

_PAGE, _MARGIN = (210, 297), 16
_INK, _SOFT, _SEA, _LINE = "1C2530", "55616E", "0B4F75", "D9DEE4"
_LONGEST_FOOTER = 90


@dataclass(frozen=True)
class _Look:
    """Sizes and spaces are in points. A `box` is the colour of a bar, and of the wash beside it."""

    size: float
    before: float = 0
    after: float = 5
    colour: str = _INK
    is_bold: bool = False
    keeps_with_next: bool = False
    box: tuple[str, str] | None = None
    font: str = "Arial"
    alignment: WD_ALIGN_PARAGRAPH = WD_ALIGN_PARAGRAPH.LEFT


_PARAGRAPHS = {
    "Normal": _Look(9.5),
    "Title": _Look(16, after=2, is_bold=True),
    "Subtitle": _Look(9, colour=_SOFT),
    "Heading 1": _Look(13, 14, 5, _SEA, is_bold=True, keeps_with_next=True),
    "Heading 2": _Look(10.5, 10, 4, is_bold=True, keeps_with_next=True),
    "Heading 3": _Look(9.5, 8, 3, is_bold=True, keeps_with_next=True),
    "Caption": _Look(8, 3, 8, _SOFT),
    "Table Caption": _Look(8, 6, 3, _SOFT, keeps_with_next=True),
    "Figure": _Look(9.5, 4, 0, keeps_with_next=True, alignment=WD_ALIGN_PARAGRAPH.CENTER),
    "Footer": _Look(8, after=0, colour=_SOFT),
    "List Bullet": _Look(9.5, after=3),
    "Lead": _Look(12, 2, 5, is_bold=True, box=(_SEA, "F1F6F9")),
    "Warning": _Look(8.5, after=3, box=("B97700", "FFF6E0")),
    "Failure": _Look(8.5, after=3, box=("B3261E", "FDECEB")),
    "Note": _Look(8, colour=_SOFT),
    "Contents": _Look(9.5, after=1),
    "Verbatim": _Look(7.5, after=0, font="Courier New"),
    "Cell": _Look(CELL_POINTS, after=0),
    "Cell Number": _Look(CELL_POINTS, after=0, alignment=WD_ALIGN_PARAGRAPH.RIGHT),
    "Gap": _Look(4, after=0),
}
_COLOURED = {
    "Link": _SEA,
    "Small": _SOFT,
    "Passed": "1B6E45",
    "Warned": "8A5A00",
    "Failed": "B3261E",
}


def blank_document(title: str) -> Document:
    document = docx.Document()
    for name, look in _PARAGRAPHS.items():
        _paragraph_style(document, name, look)
    for name, colour in _COLOURED.items():
        font = document.styles.add_style(name, WD_STYLE_TYPE.CHARACTER).font
        font.color.rgb, font.bold = RGBColor.from_string(colour), name in STATUS_STYLES.values()
    document.styles["Small"].font.size = Pt(CELL_POINTS - 1)
    _table_style(document)
    _page(document, title)
    _properties(document, title)
    return document


def _paragraph_style(document: Document, name: str, look: _Look) -> None:
    styles = document.styles
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    style.base_style = None if name == "Normal" else styles["Normal"]
    style.element._remove_rPr()
    for template_look in style.element.xpath("w:pPr/w:pBdr | w:pPr/w:tabs"):
        template_look.getparent().remove(template_look)
    font, form = style.font, style.paragraph_format
    font.name, font.size, font.bold = look.font, Pt(look.size), look.is_bold
    font.color.rgb = RGBColor.from_string(look.colour)
    form.space_before, form.space_after, form.line_spacing = Pt(look.before), Pt(look.after), 1.05
    form.keep_with_next, form.widow_control = look.keeps_with_next, True
    form.alignment = look.alignment
    if look.box:
        _box(style, *look.box)


def _box(style: Any, bar: str, wash: str) -> None:
    style.paragraph_format.left_indent = Pt(8)
    sides = _line("top", 4, wash, 2), _line("left", 24, bar, 5), _line("bottom", 4, wash, 2)
    for part in (element("pBdr", {}, *sides), element("shd", {"val": "clear", "fill": wash})):
        style.element.pPr.insert_element_before(part, "w:spacing")


def _line(side: str, eighths_of_a_point: int, colour: str, space: int = 0) -> Any:
    return element(
        side, {"val": "single", "sz": eighths_of_a_point, "space": space, "color": colour}
    )


def _table_style(document: Document) -> None:
    style = document.styles.add_style("Ruled", WD_STYLE_TYPE.TABLE).element
    margins = {"top": 0.6, "left": CELL_MARGIN, "bottom": 0.6, "right": CELL_MARGIN}
    inside = (element(side, {"w": Mm(x).twips, "type": "dxa"}) for side, x in margins.items())
    rules = _line("top", 8, _INK), _line("bottom", 8, _INK), _line("insideH", 4, _LINE)
    style.append(
        element("tblPr", {}, element("tblBorders", {}, *rules), element("tblCellMar", {}, *inside))
    )


def wash() -> Any:
    """The shading of a table's head."""
    return element("shd", {"val": "clear", "fill": "F1F6F9"})


def _page(document: Document, title: str) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = map(Mm, _PAGE)
    page.left_margin = page.right_margin = page.bottom_margin = Mm(_MARGIN)
    page.top_margin, page.footer_distance = Mm(_MARGIN - 2), Mm(_MARGIN / 2)
    footer = styled(page.footer.paragraphs[0], "Footer")
    footer.paragraph_format.tab_stops.add_tab_stop(Mm(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    write(footer, title if len(title) <= _LONGEST_FOOTER else f"{title[:_LONGEST_FOOTER]}…")
    write(footer, "\tPage ")
    write_field(footer, "PAGE", "1")


def _properties(document: Document, title: str) -> None:
    """Set the document's properties, in place of those of python-docx's template."""
    about = document.core_properties
    about.title, about.author, about.comments = printable(title)[:255], "bayesdolphin", ""
    about.created = about.modified = datetime.now(UTC)
    relations = document.part.package.rels
    for key in [k for k, x in relations.items() if x.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del relations[key]
    for language in document.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), "en-GB")
    for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
