"""Faults in the form's words. A mend becomes a button that follows it, or a link to its field."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from bayesdolphin.app.drafting.draft import at
from bayesdolphin.app.form import labels
from bayesdolphin.app.form.fields import Field
from bayesdolphin.app.form.key_names import Link, named, with_labels
from bayesdolphin.app.form.values import as_text
from bayesdolphin.basics.faults import Given, Key, Mend, kind_of, parts_of


@dataclass(frozen=True)
class Button:
    """`texts` go with the action, to the field that has `key`."""

    words: str
    action: str
    key: str
    texts: dict[str, str]


Piece = str | Button | Link


def reworded(fault: str, about: Field, fields: Mapping[str, Field], typed: str = "") -> list[Piece]:
    """`fields` are all of the form's, by key, and `typed` is the value at fault as she gave it."""
    if kind_of(fault) == "missing":
        return ["is still needed."]
    pieces = list[Piece]()
    for part in parts_of(fault):
        match part:
            case Mend():
                pieces += _mend(part, about, fields)
            case Key():
                pieces.append(named(str(part), about, fields) or str(part))
            case Given():
                pieces.append(typed or part.text)
            case str():
                pieces += with_labels(part, about, fields)
    return [piece for piece in pieces if piece]


def plainly(pieces: list[Piece]) -> str:
    """Where there can be no buttons or links. Answers that follow a question are left off."""
    said = (x for x in pieces if not (isinstance(x, Button) and x.action == "type"))
    return "".join(x if isinstance(x, str) else x.words for x in said)


def _mend(mend: Mend, about: Field, fields: Mapping[str, Field]) -> Iterator[Piece]:
    key, is_its_own = next(iter(mend.keys)), all(map(about.child, mend.keys))
    changes = [(place, x) for place, x in mend.settings if at(about.given, place) != x]
    if mend.is_whole and is_its_own and changes:
        said = " and ".join(_setting(place, value, about) for place, value in changes)
        yield Button(said[0].upper() + said[1:], "mend", about.key, {"keys": json.dumps(mend.keys)})
        return
    yield from ("use ", named(key, about, fields) or f"“{key.replace('_', ' ')}”")
    if mend.is_whole and isinstance(choice := mend.keys[key], str | bool):
        yield f", with the choice “{labels.choice_label(choice)}”"


def _setting(place: tuple[str, ...], value: Any, about: Field) -> str:
    listed = value if isinstance(value, list) else [value]
    given = " and ".join(f"“{as_text(each)}”" if each != "" else "blanks" for each in listed)
    match place:
        case ("columns", column):
            return f"read {given} as “{labels.without_unit(labels.column_label(column))}”"
        case ("set", column):
            return f"take “{labels.column_label(column)}” as {given} in every row"
        case ("ignore", "columns"):
            return f"leave {given} unread"
        case ("ignore", _):
            return f"take {given} as unknown"
        case ("where", header) if isinstance(value, dict):
            return f"use only the rows where “{header}” is at least {value['min']}"
        case ("where", header):
            return f"use only the rows where “{header}” is {given}"
        case ("replace", text):
            return f"read “{text}” as {given}"
        case ("fill_down",):
            return f"fill {given} down"
        case ("codes", meaning):
            return f"read {given} as {meaning}"
    field = about.child(place[0]) or about
    choice = next((y for x, y in field.options if x == value), as_text(value) or "none")
    return f"{field.name}: {choice}"
