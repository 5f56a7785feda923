"""One key of the file, as the form shows it."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

from bayesdolphin.app.drafting.draft import RENAMED, Place
from bayesdolphin.app.drafting.preview import Preview
from bayesdolphin.app.form.labels import without_unit
from bayesdolphin.basics.section import dotted

Schema: TypeAlias = dict[str, Any]
Kind: TypeAlias = Literal[
    "value",  # a number, a prior or draws
    "number",
    "numbers",
    "text",
    "lines",
    "choice",
    "several",
    "file",
    "section",
    "named",  # entries that she names herself
    "rows",  # entries in a list
    "unknown",
]


@dataclass(frozen=True)
class Field:
    """`given` is what the draft now holds at `place`.

    Attributes:
        pattern: the place, with * for each entry's name.
        schema: of the form that the key now takes; for a list, of its items.
        part: the place of the innermost section round it that stays even when it is empty.
        options: the values to choose among, each with its words.
        unset: the words for choosing none of them.
        variants: where it picks among variants of its section, the keys that are each one's own.
        parts: of a value, the same key as stated part by part, if it can be.
    """

    place: Place
    pattern: tuple[str, ...]
    label: str
    help: str
    given: Any
    kind: Kind = "unknown"
    schema: Schema = field(default_factory=dict)
    default: Any = None
    part: Place = ()
    is_usual: bool = False
    is_required: bool = False
    is_optional: bool = False
    options: list[tuple[Any, str]] = field(default_factory=list)
    unset: str = ""
    variants: dict[str, list[str]] = field(default_factory=dict)
    children: list["Field"] = field(default_factory=list)
    parts: "Field | None" = None
    preview: Preview | None = None

    @cached_property
    def key(self) -> str:
        return dotted(self.place)

    @cached_property
    def id(self) -> str:
        """For the page. A key may hold her own names, and so anything at all."""
        return "f" + hashlib.sha256(self.key.encode()).hexdigest()[:10]

    @property
    def name(self) -> str:
        """As a sentence names it."""
        return self.label if self.is_entry else without_unit(self.label)

    @property
    def is_entry(self) -> bool:
        return self.pattern[-1:] == ("*",)

    @property
    def can_be_renamed(self) -> bool:
        return self.is_entry and self.place[:-1] in RENAMED

    @property
    def upload(self) -> "Field | None":
        """The key within it that names its table."""
        return next((each for each in self.children if each.kind == "file"), None)

    def child(self, name: str) -> "Field | None":
        return next((each for each in self.children if each.place[-1] == name), None)

    def walk(self) -> Iterator["Field"]:
        yield self
        for child in [*self.children, *(self.parts.children if self.parts else ())]:
            yield from child.walk()
