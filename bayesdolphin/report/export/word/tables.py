"""Tables whose heads repeat on every page, and the unruled grids that set things side by side."""

from collections.abc import Sequence

from docx.document import Document
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, RGBColor
from docx.table import Table, _Cell, _Row
from docx.text.paragraph import Paragraph

from bayesdolphin.report.export.word.markup import element, styled, write
from bayesdolphin.report.export.word.styles import (
    CELL_MARGIN,
    STATUS_STYLES,
    TEXT_WIDTH,
    wash,
)
from bayesdolphin.report.export.word.widths import column_widths
from bayesdolphin.report.parts import ShownTable, VerdictTable

_MOST_ROWS_UNBROKEN, _MOST_LETTERS_UNBROKEN = 14, 1500


def add_table(document: Document, content: ShownTable) -> Table:
    table = _empty(document, column_widths(content, TEXT_WIDTH, 2 * CELL_MARGIN))
    table.style = "Ruled"
    if content.groups:
        _groups(_head_row(table), content)
    for column, cell in enumerate(_head_row(table).cells):
        write(_paragraph(cell, content, column), content.header[column], "Strong")
    for place, texts in enumerate(content.rows):
        for column, cell in enumerate(_whole_row(table).cells):
            paragraph = _paragraph(cell, content, column)
            paragraph.paragraph_format.keep_with_next = _holds_on(content, place)
            if column == 0 and place < len(content.colours):
                write(paragraph, "● ").font.color.rgb = _rgb(content.colours[place])
            _lines(paragraph, texts[column])
    add_gap(document)
    return table


def add_verdicts(document: Document, content: VerdictTable) -> None:
    rows = [[f"{each.verdict}\n{each.check}", each.finding] for each in content.rows]
    table = add_table(document, ShownTable("", list(content.HEADER), rows, is_words=True))
    for row, each in zip(list(table.rows)[1:], content.rows, strict=True):
        row.cells[0].paragraphs[0].runs[0].style = STATUS_STYLES[each.status]


def add_grid(document: Document, widths: Sequence[float]) -> Sequence[_Cell]:
    """One row of cells, each with an empty paragraph."""
    cells = _whole_row(_empty(document, widths)).cells
    add_gap(document)
    return cells


def add_gap(document: Document) -> None:
    """Add a small gap, since Word joins tables that touch."""
    styled(document.add_paragraph(), "Gap")


def _empty(document: Document, widths: Sequence[float]) -> Table:
    table = document.add_table(0, len(widths))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Mm(width)
    return table


def _whole_row(table: Table) -> _Row:
    row = table.add_row()
    row._tr.get_or_add_trPr().append(element("cantSplit"))
    return row


def _head_row(table: Table) -> _Row:
    row = _whole_row(table)
    row._tr.get_or_add_trPr().append(element("tblHeader"))
    for cell in row.cells:
        cell._tc.get_or_add_tcPr().append(wash())
        cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
        styled(cell.paragraphs[0], "Cell").paragraph_format.keep_with_next = True
    return row


def _groups(row: _Row, content: ShownTable) -> None:
    cells, start = row.cells, 0
    for group, count in content.spans:
        paragraph = cells[start].merge(cells[start + count - 1]).paragraphs[0]
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        write(paragraph, group, "Strong")
        start += count


def _holds_on(content: ShownTable, row: int) -> bool:
    """Whether a row must stay on the same page as the next.

    A short table stays on one page, and a long one leaves no row alone.
    """
    last = len(content.rows) - 1
    is_short = last < _MOST_ROWS_UNBROKEN and (
        sum(len(cell) for each in content.rows for cell in each) <= _MOST_LETTERS_UNBROKEN
    )
    return row < last and (is_short or row in (0, last - 1))


def _paragraph(cell: _Cell, content: ShownTable, column: int) -> Paragraph:
    return styled(cell.paragraphs[0], "Cell" if content.is_words or not column else "Cell Number")


def _lines(paragraph: Paragraph, text: str) -> None:
    first, *rest = text.split("\n")
    write(paragraph, first)
    for line in rest:
        write(paragraph, f"\n{line}", "Small")


def _rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour.removeprefix("#"))
