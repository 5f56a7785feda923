"""The order of the document: the first page, the contents, the sections and their annexes."""

from io import BytesIO
from string import ascii_uppercase

from docx.text.paragraph import Paragraph

from bayesdolphin.report.export.gallery import Gallery
from bayesdolphin.report.export.word.flow import Flow
from bayesdolphin.report.export.word.markup import bookmark, styled, write_link
from bayesdolphin.report.export.word.styles import blank_document
from bayesdolphin.report.parts import Fold, Outline, Section
from bayesdolphin.report.phrases import quoted


def document(outline: Outline, gallery: Gallery) -> bytes:
    """The file's content. Its figures are added to the `gallery`."""
    flow = Flow(blank_document(outline.title), gallery)
    flow.paragraph(outline.title, "Title")
    flow.paragraph(outline.subtitle, "Subtitle")
    flow.heading(outline.first_page.title, 1).paragraph_format.space_before = 0
    flow.add(outline.first_page.runs, level=1)
    contents = flow.heading("Contents", 1)
    contents.paragraph_format.page_break_before = not outline.is_paged
    headings, annexes = list[Paragraph](), dict[str, list[Fold]]()
    for section in outline.sections:
        headings.append(flow.heading(section.title, 1))
        if outline.is_paged:
            headings[-1].paragraph_format.page_break_before = True
        annexes |= _section(flow, section, f"Annex {ascii_uppercase[len(annexes)]}")
    for title, folds in annexes.items():
        headings.append(flow.heading(title, 1))
        _annex(flow, folds)
    _contents(headings)
    flow.document.save(content := BytesIO())
    return content.getvalue()


def _section(flow: Flow, section: Section, annex: str) -> dict[str, list[Fold]]:
    """Append a section, and return what it folds away, keyed by the title of its annex."""
    flow.add(section.runs, level=1)
    folds, flow.folds = flow.folds, []
    if not folds:
        return {}
    flow.paragraph(f"{annex} has more: {quoted(each.title for each in folds)}.", "Note")
    return {f"{annex}. {section.title}": folds}


def _annex(flow: Flow, folds: list[Fold], level: int = 2) -> None:
    for fold in folds:
        flow.heading(fold.title, min(level, 3))
        flow.add(fold.runs, level)
        inner, flow.folds = flow.folds, []
        _annex(flow, inner, level + 1)


def _contents(headings: list[Paragraph]) -> None:
    """Write the contents as links, since only a word processor knows the page numbers."""
    for number, heading in enumerate(headings):
        bookmark(heading, number)
        write_link(styled(headings[0].insert_paragraph_before(), "Contents"), heading.text, number)
