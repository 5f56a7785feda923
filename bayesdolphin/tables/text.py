"""Reading a user's file as text, however it was saved."""

import codecs
import contextlib
import re
from collections.abc import Collection
from pathlib import Path

import charset_normalizer

from bayesdolphin.basics.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "cp936", "cp949", "cp950"]
_ALPHABETS = {
    "cp1252": (
        "àâæçéèêëîïôœùûüÿ",
        "äöüßé",
        "áéíñóúü",
        "áàâãçéêíóôõú",
        "àèéìòù",
        "åäæéöø",
        "áæðéíóöúýþ",
    ),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("âçğ\u0131İîöşûü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
}
"""The accented letters of the languages that are written in each Latin code page."""


def read_bytes(path: Path, most: int) -> bytes:
    """The content of an ordinary file of at most `most` bytes."""
    try:
        if not path.is_file():
            problem = "is not an ordinary file" if path.exists() else "does not exist"
            raise InputError(f"{path} {problem}. Check the name and the folder.")
        require_size(str(path), path.stat().st_size, most)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def require_size(name: str, size: int, most: int) -> None:
    if size > most:
        raise InputError(f"{name} has {size / 1e6:,.1f} MB; the limit is {most / 1e6:g} MB.")


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    """Text in the encoding given, or else in the likeliest."""
    encoding = encoding or encoding_of(content)[0]
    try:
        text = content.decode(encoding)
    except LookupError as error:
        raise InputError(f'{name}: encoding "{encoding}" is unknown. Try "cp1252".') from error
    except UnicodeError as error:
        raise InputError(
            f"{name} is not {encoding} text. Save it as UTF-8, or name its `encoding`."
        ) from error
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Save it as UTF-8 text.")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def encoding_of(content: bytes, expected: Collection[str] = ()) -> tuple[str, bool]:
    """The encoding, and whether it is only a guess. `expected` are words that the text holds."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding, False
    start = content[:2000]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be", False
    with contextlib.suppress(UnicodeDecodeError):
        content.decode("utf-8")
        return "utf-8", False
    return _code_page_of(content, [word.casefold() for word in expected if not word.isascii()])


def _code_page_of(content: bytes, expected: list[str]) -> tuple[str, bool]:
    """A code page leaves no mark, and a few accents cannot tell one from another."""
    lines = dict.fromkeys(line for line in content.splitlines() if not line.isascii())
    sample, readings = b"\n".join(list(lines)[:2000]), {}
    for page in (*_ALPHABETS, *_OTHER_SCRIPTS):
        with contextlib.suppress(UnicodeDecodeError):
            readings[page] = sample.decode(page)
    found = {page: sum(x in text.casefold() for x in expected) for page, text in readings.items()}
    if most := max(found.values(), default=0):
        readings = {page: text for page, text in readings.items() if found[page] == most}
    others = [page for page in _OTHER_SCRIPTS if page in readings]
    latin = [page for page in _ALPHABETS if page in readings]
    if others and (not latin or re.search(rb"[\x80-\xff]{4}", sample)):
        best = charset_normalizer.from_bytes(sample, cp_isolation=others).best()
        return best.encoding if best else others[0], len(readings) > 1
    page = min(latin, key=lambda x: _strangers(readings[x], _ALPHABETS[x]), default="cp1252")
    return page, len({readings[x] for x in latin if x != "cp1257"}) != 1


def _strangers(text: str, alphabets: tuple[str, ...]) -> int:
    """How many characters within words lie outside the alphabet that has most of them."""
    inside = re.findall(r"(?<=\w)[^\x00-\x7f]|[^\x00-\x7f](?=\w)", text)
    letters = [x for x in set(inside) if x not in "\u2018\u2019\u201c\u201d\u2013\u2014\xa0°±µ«»"]
    return min(sum(x not in each and x.lower() not in each for x in letters) for each in alphabets)
