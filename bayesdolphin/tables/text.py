"""Reading a user's file as text, however it was saved."""

import codecs
import re
from pathlib import Path

import chardet

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.faults import example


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
    encoding = encoding or encoding_of(content)
    try:
        text = content.decode(encoding)
    except LookupError as error:
        problem = f'{name}: the encoding "{encoding}" is unknown. To name another, '
        raise InputError(problem + example(encoding="cp1252") + ".") from error
    except UnicodeError as error:
        problem = f"{name} is not {encoding} text. Save it as UTF-8; or, to name its encoding, "
        raise InputError(problem + example(encoding="cp1252") + ".") from error
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Save it as UTF-8 text.")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def decode_assessment(content: bytes, name: str) -> str:
    """It has no key for its encoding, and a few Western accents would often pass for Baltic."""
    return decode(content, name, encoding_of(content, ("cp1257", "iso8859-13")))


def encoding_of(content: bytes, exclude: tuple[str, ...] | None = None) -> str:
    """The likeliest, by Python's name. ASCII is UTF-8, and so is what seems to be no text."""
    text = content.rstrip(b"\x1a") or b" "
    era = chardet.EncodingEra.MODERN_WEB
    found = chardet.detect(text, encoding_era=era, max_bytes=len(text), exclude_encodings=exclude)
    return (
        "utf-8" if (name := found["encoding"]) in (None, "ascii") else codecs.lookup(str(name)).name
    )
