"""The form's labels for the keys that a text names, as its help and its messages do.

This only renames. What a message lets her do comes from its typed mends.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from bayesdolphin.app.form import labels
from bayesdolphin.app.form.fields import Field

_NAME = re.compile(
    r'"(?P<quoted>[^"]*)"|`(?P<ticked>[a-z_.]+)`|\[(?P<section>[a-z_]+(?:\.\w+)*)\]'
    r"|(?<![\w./-])(?P<dotted>[a-z]+(?:[._][A-Za-z0-9]+)+)(?![\w/-])"
)
"""What is in quotes is her own text, and is never a key."""


@dataclass(frozen=True)
class Link:
    words: str
    target: Field


def with_labels(text: str, about: Field, fields: Mapping[str, Field]) -> Iterator[str | Link]:
    done = 0
    for found in _NAME.finditer(text):
        yield text[done : found.start()]
        if (value := found["quoted"]) is not None:
            yield f"“{next((y for x, y in about.options if x == value), value)}”"
        else:
            key = found["ticked"] or found["section"] or found["dotted"]
            yield named(key, about, fields) or found[0]
        done = found.end()
    yield text[done:]


def named(key: str, about: Field, fields: Mapping[str, Field]) -> str | Link | None:
    """A link to the key's field; or else its label, if it has one."""
    if target := _sought(key, about, fields):
        return Link(f"“{target.name}”", target)
    pattern = [*about.pattern, *key.replace("NAME", "*").split(".")]
    wording = labels.wording(pattern) or labels.wording(key.split("."))
    wording = wording or (labels.wording(pattern[:-1]) if key.endswith("NAME") else None)
    return f"“{labels.without_unit(wording[0])}”" if wording else None


def _sought(key: str, about: Field, fields: Mapping[str, Field]) -> Field | None:
    """A message names a key from where it stands, or from any section round that."""
    if column := fields.get(f"{about.key}.columns.{key}"):
        return fields.get(f"{about.key}.{key}", column)
    key = key.partition(".NAME")[0]
    around = [x for x in fields if x and f"{about.key}.".startswith(f"{x}.")]
    within = (f"{x}.{key}" for x in sorted(around, key=len, reverse=True))
    return next((fields[x] for x in (*within, key) if x in fields), None)
