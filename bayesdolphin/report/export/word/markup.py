"""Paragraphs, and the few things of Word's for which python-docx has no method."""

from collections.abc import Mapping
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from bayesdolphin.report.lettering import printable


def element(tag: str, attributes: Mapping[str, object] = {}, *children: Any) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(x) for key, x in attributes.items()})
    made.extend(children)
    return made


def styled(paragraph: Paragraph, style: str) -> Paragraph:
    """The paragraph, with a style set by its id, which is quicker than python-docx's search."""
    paragraph._p.style = style.replace(" ", "")
    return paragraph


def write(paragraph: Paragraph, text: str, style: str = "") -> Run:
    """All text enters the document here, and is never read as markup or as a field."""
    run = paragraph.add_run(printable(text.replace("\r\n", "\n")))
    if style:
        run._r.style = style.replace(" ", "")
    return run


def write_field(paragraph: Paragraph, instruction: str, shown: str, style: str = "") -> None:
    """A value that Word keeps up to date, such as the number of a page or a figure."""
    code = element("instrText")
    code.text = instruction
    for part in (_field_mark("begin"), code, _field_mark("separate")):
        write(paragraph, "", style)._r.append(part)
    write(paragraph, shown, style)
    write(paragraph, "", style)._r.append(_field_mark("end"))


def _field_mark(kind: str) -> Any:
    return element("fldChar", {"fldCharType": kind})


def bookmark(paragraph: Paragraph, number: int) -> None:
    paragraph._p.append(element("bookmarkStart", {"id": number, "name": f"part_{number}"}))
    paragraph._p.append(element("bookmarkEnd", {"id": number}))


def write_link(paragraph: Paragraph, text: str, to_bookmark: int) -> None:
    run = write(paragraph, text, "Link")
    paragraph._p.append(element("hyperlink", {"anchor": f"part_{to_bookmark}"}, run._r))


def write_caption(paragraph: Paragraph, kind: str, number: int, title: str, text: str) -> None:
    """Write a caption with a number that Word keeps, so that figures can be added or cited."""
    write(paragraph, f"{kind} ", "Strong")
    write_field(paragraph, f"SEQ {kind} \\* ARABIC", str(number), "Strong")
    write(paragraph, f". {title}. " if title else ". ", "Strong")
    write(paragraph, text)
