"""Worksheets as an .xlsx file, in which no text is taken for a formula, a link or a number."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

import xlsxwriter

from bayesdolphin.report.export.workbook.cells import Cell, Number, Worksheet
from bayesdolphin.report.lettering import breadth, printable, wrapped

_A4 = 9
_LINE_HEIGHT, _TALLEST_ROW = 13, 409
_NARROWEST, _WIDEST_LABEL, _WIDEST = 16, 40, 110
_PRINTED_WIDTH = 180
_OPTIONS = {"in_memory": True, "default_format_properties": {"font_name": "Arial", "font_size": 10}}
_TEXT = {"text_wrap": True, "valign": "top", "quote_prefix": True}
_HEAD = _TEXT | {"bold": True, "bg_color": "#F1F6F9", "border": 1, "border_color": "#B8C2CC"}


def xlsx(title: str, sheets: Sequence[Worksheet]) -> bytes:
    with xlsxwriter.Workbook(content := BytesIO(), _OPTIONS) as book:
        book.set_properties({"title": printable(title), "author": "bayesdolphin"})
        writer = _Writer(book)
        for sheet in sheets:
            writer.add(sheet)
    return content.getvalue()


@dataclass(frozen=True)
class _Writer:
    book: Any
    formats: dict[str, Any] = field(default_factory=dict)

    def add(self, sheet: Worksheet) -> None:
        page, heads = self.book.add_worksheet(sheet.name), sheet.heads
        columns = [[row.get(head) for row in sheet.rows] for head in heads]
        widest = _WIDEST if len(heads) <= 2 else _WIDEST_LABEL
        widths = [_width(*each, widest) for each in zip(heads, columns, strict=True)]
        for place, (head, cells) in enumerate(zip(heads, columns, strict=True)):
            page.set_column(place, place, widths[place])
            self._column(page, place, head, cells)
        for place, row in enumerate([heads, *zip(*columns, strict=True)]):
            page.set_row(place, _height(row, widths))
        page.freeze_panes(1, sheet.labels)
        _set_printing(page, sheet.labels, sum(widths))

    def _column(self, page: Any, place: int, head: str, cells: list[Cell]) -> None:
        side = "right" if any(isinstance(each, Number) for each in cells) else "left"
        aligned = {"align": side, "indent": int(side == "left" and place > 0)}
        _write_text(page, 0, place, head, self._format(_HEAD | aligned))
        text = self._format(_TEXT | aligned)
        for row, cell in enumerate(cells, start=1):
            if isinstance(cell, Number):
                shape = self._format({"num_format": cell.format, "valign": "top"})
                page.write_number(row, place, cell.value, shape)
            elif cell:
                _write_text(page, row, place, cell, text)

    def _format(self, properties: dict[str, Any]) -> Any:
        if (key := repr(properties)) not in self.formats:
            self.formats[key] = self.book.add_format(properties)
        return self.formats[key]


def _write_text(page: Any, row: int, column: int, text: str, look: Any) -> None:
    text = printable(text)
    if text.startswith("<r>"):  # XlsxWriter would take it for its own markup, unless in pieces
        page.write_rich_string(row, column, text[0], text[1], text[2:], look)
    else:
        page.write_string(row, column, text, look)


def _width(head: str, cells: list[Cell], widest: int) -> int:
    """A column's width, which must hold its numbers, or they are shown as ####."""
    words = [breadth(word) for word in head.split()]
    return min(max(min(len(head), _NARROWEST), *words, *map(_letters, cells)) + 2, widest)


def _height(row: Sequence[Cell], widths: list[int]) -> int:
    """A row's height with its text wrapped, which LibreOffice does not always work out."""
    texts = [(x, width) for x, width in zip(row, widths, strict=True) if isinstance(x, str)]
    breaks = [wrapped(x, width - 1).count("\n") for x, width in texts if breadth(x) >= width]
    return min(_LINE_HEIGHT * (1 + max(breaks, default=0)) + 3, _TALLEST_ROW)


def _letters(cell: Cell) -> int:
    if isinstance(cell, Number):
        decimals = len(cell.format.partition(".")[2])
        return len(f"{cell.value:,.0f}") + decimals + 3
    return math.ceil(1.1 * breadth(cell or ""))


def _set_printing(page: Any, labels: int, width: int) -> None:
    page.set_paper(_A4)
    page.set_landscape()
    page.fit_to_pages(math.ceil(width / _PRINTED_WIDTH), 0)
    page.repeat_rows(0)
    if labels:
        page.repeat_columns(0, labels - 1)
    page.set_footer("&L&A&RPage &P")
