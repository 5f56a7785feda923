"""Reading a user's file as text, however it was saved."""

import codecs
import re
from pathlib import Path

import charset_normalizer

from bayesdolphin.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1257", "cp932", "cp936"]


def read_bytes(path: Path, most: int) -> bytes:
    """The content of an ordinary file of at most `most` bytes."""
    try:
        if not path.is_file():
            problem = "is not an ordinary file" if path.exists() else "does not exist"
            raise InputError(f"{path} {problem}. Check the name and the folder.")
        if (size := path.stat().st_size) > most:
            raise InputError(f"{path} has {size / 1e6:,.1f} MB; the limit is {most / 1e6:g} MB.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    """Text by its byte-order mark, else as UTF-8, UTF-16 or a Windows code page."""
    encoding = encoding or _encoding_of(content)
    try:
        text = content.decode(encoding)
    except LookupError as error:
        raise InputError(f'{name}: encoding "{encoding}" is unknown. Try "cp1252".') from error
    except UnicodeError as error:
        raise InputError(f"{name} is not {encoding} text. Save it as UTF-8.") from error
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Save it as UTF-8 text.")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page_of(content)
    return "utf-8"


def _code_page_of(content: bytes) -> str:
    """Western European unless the text reads badly so: a few accents cannot tell pages apart."""
    matches = charset_normalizer.from_bytes(content[:200_000], cp_isolation=_CODE_PAGES)
    best = matches.best()
    whole_words = re.search(rb"[\x80-\xff]{4}", content)
    return best.encoding if best and whole_words else "cp1252"
