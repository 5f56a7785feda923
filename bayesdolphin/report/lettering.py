"""Text in any script, where no browser is at hand to wrap it and to find its letters."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with a mark for each control character, which neither SVG nor Word can hold."""
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def breadth(text: str) -> int:
    """The text's width in Latin letters. A Chinese character counts as two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def wrapped(text: str, room: int) -> str:
    return textwrap.fill(text, max(room * len(text) // max(breadth(text), 1), 1))


def use_fonts_with_every_letter(figure: "Figure") -> None:
    """Give any text that the house font cannot set this computer's other fonts to fall back on."""
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        text.set_text(printable(text.get_text()))
        if not text.get_text().isascii():
            text.set_fontfamily(["sans-serif", *_fallbacks(text.get_text())])


def _fallbacks(text: str) -> Iterator[str]:
    from matplotlib import font_manager

    def lacking(letters: set[str], file: str) -> set[str]:
        font = font_manager.get_font(file)
        return {letter for letter in letters if not font.get_char_index(ord(letter))}

    missing = lacking(set(text) - {"\n"}, font_manager.findfont("DejaVu Sans"))
    for font in sorted(font_manager.fontManager.ttflist, key=lambda each: each.name):
        if not missing:
            return
        if font.style != "normal" or font.weight not in (400, 500, "normal"):
            continue
        if font.name.replace(" ", "").startswith("LastResort"):  # it has a box for every letter
            continue
        try:
            still_missing = lacking(missing, font.fname)
        except (OSError, RuntimeError):  # removed since Matplotlib listed it, or unreadable
            continue
        if still_missing != missing:
            missing = still_missing
            yield font.name
