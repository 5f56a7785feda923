"""Faults as values: their words, the keys and values that they name, and their mends.

A fault is also the sentence that a reader of the file is shown, so it is a string. The app and the
command line's options put its parts in words of their own.
"""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

Kind: TypeAlias = Literal["missing", "table", "other"]
"""A value that is still needed, a fault within a table, or any other."""

_HEADED = ("where", "replace")  # their keys are the user's own texts
_GROWING = ("ignore", "codes")


@dataclass(frozen=True)
class Mend:
    """Keys for the section at fault, which mend it. `...` is a gap for the user to fill."""

    keys: Mapping[str, Any]
    is_example: bool = False

    @property
    def settings(self) -> Iterator[tuple[tuple[str, ...], Any]]:
        """Each place that it sets, with its value."""
        for key, value in self.keys.items():
            if isinstance(value, Mapping):
                yield from (((key, inner), each) for inner, each in value.items())
            else:
                yield (key,), value

    @property
    def is_whole(self) -> bool:
        """Whether it can be followed as it stands."""
        return not self.is_example and all(x not in (..., [...]) for _, x in self.settings)

    def over(self, section: Mapping[str, Any]) -> Iterator[tuple[tuple[str, ...], Any]]:
        """Its settings for a section. Lists of codes, and of what to leave out, only grow."""
        for place, value in self.settings:
            held = section.get(place[0]) if place[0] in _GROWING else None
            before = held.get(place[-1]) if isinstance(held, Mapping) else None
            if isinstance(before, list):
                value = [*before, *(each for each in value if each not in before)]
            yield place, value

    def __str__(self) -> str:
        lines = " and ".join(f"{key} = {_written(x, key)}" for key, x in self.keys.items())
        return f"write a line such as {lines}" if self.is_example else f"write {lines}"


@dataclass(frozen=True)
class Key:
    """A key that a fault names, from the section at fault."""

    place: tuple[str, ...]

    def __str__(self) -> str:
        return ".".join(self.place)


@dataclass(frozen=True)
class Given:
    """The value at fault, as the file states it."""

    text: str

    def __str__(self) -> str:
        return self.text


Part: TypeAlias = str | Mend | Key | Given


class Words(str):
    """A sentence that keeps its parts. Join it with `+`, since an f-string would lose them."""

    parts: tuple[Part, ...]
    kind: Kind

    def __new__(cls, *parts: Part, kind: Kind = "other") -> "Words":
        made = super().__new__(cls, "".join(map(str, parts)))
        made.parts, made.kind = tuple(x for part in parts for x in parts_of(part)), kind
        return made

    def __getnewargs__(self) -> tuple[Part, ...]:  # type: ignore[override]
        return self.parts

    def __add__(self, other: str) -> "Words":  # type: ignore[override]
        return Words(self, other, kind=self.kind)

    def __radd__(self, other: str) -> "Words":
        return Words(other, self, kind=self.kind)


def parts_of(words: Part) -> tuple[Part, ...]:
    return words.parts if isinstance(words, Words) else (words,)


def kind_of(words: str) -> Kind:
    return words.kind if isinstance(words, Words) else "other"


def mends_of(words: str) -> list[Mend]:
    return [part for part in parts_of(words) if isinstance(part, Mend)]


def write(**keys: Any) -> Words:
    """A mend, as the end of a sentence such as "If so, ..."."""
    return Words(Mend(keys))


def example(**keys: Any) -> Words:
    """A mend whose values only show the form that the user's own must take."""
    return Words(Mend(keys, is_example=True))


def ignoring(*headers: str) -> Words:
    """The mend that leaves these columns unread."""
    return write(ignore={"columns": list(headers)})


def _written(value: Any, key: str = "") -> str:
    """In TOML, on one line."""
    if isinstance(value, Mapping):
        names = (
            x if key not in _HEADED and re.fullmatch(r"\w+", x) else _written(x) for x in value
        )
        pairs = zip(names, value.values(), strict=True)
        return "{ " + ", ".join(f"{name} = {_written(x)}" for name, x in pairs) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    return json.dumps("..." if value is ... else value, ensure_ascii=False)
