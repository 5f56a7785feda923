"""How each kind of part is set in Word. templates/parts.html does the same for the page."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from io import BytesIO
from itertools import groupby
from typing import assert_never

from docx.document import Document
from docx.shared import Mm
from docx.table import _Cell
from docx.text.paragraph import Paragraph

from bayesdolphin.report import parts
from bayesdolphin.report.export.gallery import Gallery
from bayesdolphin.report.export.word import tables
from bayesdolphin.report.export.word.markup import styled, write, write_caption
from bayesdolphin.report.export.word.styles import TEXT_WIDTH
from bayesdolphin.report.lettering import printable

_REMARKS = {"lead": "Lead", "sequel": "Normal", "note": "Note"}
_MILLIMETRES_PER_INCH = 25.4 * 0.85  # which brings a figure's text to the size of the page's
_TALLEST = 190.0
_GUTTER = 4.0


@dataclass
class Flow:
    """Appends parts to a document. What is folded waits in `folds`, for an annex."""

    document: Document
    gallery: Gallery
    folds: list[parts.Fold] = field(default_factory=list)
    _tables: int = 0
    _heading: str = ""

    def paragraph(self, text: str, style: str = "Normal") -> Paragraph:
        paragraph = styled(self.document.add_paragraph(), style)
        write(paragraph, text)
        return paragraph

    def heading(self, text: str, level: int) -> Paragraph:
        self._heading = text
        return self.paragraph(text, f"Heading {level}")

    def add(self, runs: Iterable[parts.Run], level: int) -> None:
        """Append the parts, which stand under a heading of this `level`."""
        for _, run in runs:
            if pictures := [each for each in run if isinstance(each, parts.Picture)]:
                self._pictures(pictures)
            else:
                for part in run:
                    self._part(part, level)

    def _part(self, part: parts.Part, level: int) -> None:
        match part:
            case str():
                self.paragraph(part.strip())
            case parts.Heading():
                self.heading(part.text, min(level + 1, 3))
            case parts.Remark():
                self.paragraph(part.text, _REMARKS[part.role])
            case parts.Alert():
                style = "Failure" if part.has_failed else "Warning"
                self._opened(f"{part.kind}.", " ".join([part.gist, *part.details]), style)
            case parts.Beside():
                self._beside(part)
            case parts.Bullets():
                for entry in part.entries:
                    self.paragraph(entry, "List Bullet")
            case parts.Glossary():
                for term, meaning in part.meanings.items():
                    self._opened(f"{term}.", meaning, "Normal")
            case parts.Verbatim():
                for line in part.text.splitlines():
                    self.paragraph(line, "Verbatim")
            case parts.ShownTable():
                self._table_caption(part.title, part.caption)
                tables.add_table(self.document, part)
            case parts.VerdictTable():
                self._table_caption("", "")
                tables.add_verdicts(self.document, part)
            case parts.Panels():
                self._panels(part, level)
            case parts.Fold():
                self.folds.append(part)
            case parts.Picture() | None:
                raise ValueError("Pictures come in runs, and no run holds None.")
            case _:
                assert_never(part)

    def _opened(self, opening: str, text: str, style: str) -> None:
        _write_opened(styled(self.document.add_paragraph(), style), opening, text)

    def _table_caption(self, title: str, text: str) -> None:
        self._tables += 1
        paragraph = styled(self.document.add_paragraph(), "Table Caption")
        write_caption(paragraph, "Table", self._tables, title or self._heading, text)

    def _beside(self, part: parts.Beside) -> None:
        widths = [TEXT_WIDTH / 2] * 2 if part.picture else [TEXT_WIDTH]
        words, *rest = tables.add_grid(self.document, widths)
        for number, text in enumerate(part.paragraphs):
            write(styled(words.add_paragraph() if number else words.paragraphs[0], "Normal"), text)
        if part.picture:
            self._picture_in(rest[0], part.picture, widths[1])

    def _panels(self, panels: parts.Panels, level: int) -> None:
        self.paragraph(panels.opening).paragraph_format.keep_with_next = True
        for panel in panels.panels:
            self.add(panel.runs, level)
            if panel.slider:
                self._standing_still(panel.slider)
                self._pictures(
                    [replace(x, caption=x.caption + panel.scope) for x in panel.slider.pictures]
                )

    def _standing_still(self, slider: parts.Slider) -> None:
        amount, *readings = slider.texts[slider.start]
        self.paragraph(f"{slider.label} {amount}:").paragraph_format.keep_with_next = True
        for head, reading in zip(slider.heads, readings, strict=True):
            words = f"{head} {reading}" if head.endswith("?") else f"{head}: {reading}"
            self.paragraph(words, "List Bullet").paragraph_format.keep_with_next = True
        self.paragraph(slider.note, "Note")

    def _pictures(self, pictures: list[parts.Picture]) -> None:
        """Append the pictures, with narrow ones side by side in pairs."""
        for is_wide, alike in groupby(pictures, lambda each: each.is_wide):
            run, step = list(alike), 1 if is_wide else 2
            for start in range(0, len(run), step):
                self._row_of(run[start : start + step])

    def _row_of(self, pictures: list[parts.Picture]) -> None:
        if len(pictures) == 1:
            above, below = self.document.add_paragraph(), self.document.add_paragraph()
            self._picture(above, below, pictures[0], TEXT_WIDTH)
            return
        cells = tables.add_grid(self.document, [TEXT_WIDTH / 2] * 2)
        for cell, picture in zip(cells, pictures, strict=True):
            self._picture_in(cell, picture, TEXT_WIDTH / 2)

    def _picture_in(self, cell: _Cell, picture: parts.Picture, width: float) -> None:
        above, below = cell.paragraphs[0], cell.add_paragraph()
        self._picture(above, below, picture, width - _GUTTER)
        above.paragraph_format.keep_with_next = False  # in a cell, it would hold the next row

    def _picture(
        self, above: Paragraph, below: Paragraph, picture: parts.Picture, room: float
    ) -> None:
        exhibit = self.gallery.add(picture)
        image = exhibit.image
        scale = min(_MILLIMETRES_PER_INCH, room / image.width, _TALLEST / image.height)
        run = styled(above, "Figure").add_run()
        shape = run.add_picture(BytesIO(image.png), width=Mm(scale * image.width))
        shape._inline.docPr.set("descr", printable(_alternative(picture)))
        for side in "TBLR":  # or LibreOffice pads the picture, and a cell then clips it
            shape._inline.set(f"dist{side}", "0")
        write_caption(styled(below, "Caption"), "Figure", exhibit.number, "", picture.caption)


def _write_opened(paragraph: Paragraph, opening: str, text: str) -> None:
    write(paragraph, opening, "Strong")
    write(paragraph, f" {text}")


def _alternative(picture: parts.Picture) -> str:
    """A picture's alt text, with its legend, for a reader who cannot see it."""
    labels = "; ".join(label for _, label in picture.key)
    return f"{picture.caption} Legend: {labels}." if labels else picture.caption
