"""The readers' messages, with the form's labels in place of the file's keys.

A message gives its mend as a line of TOML that works if it is followed. Here that line becomes a
button which follows it. A line with a gap to fill, or an example, becomes a link to its field.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from bayesdolphin.app.drafting.draft import at
from bayesdolphin.app.form import labels
from bayesdolphin.app.form.fields import Field
from bayesdolphin.app.form.values import as_text

_STRING = r'"(?:[^"\\]|\\.)*"'
_VALUE = rf'\{{(?:{_STRING}|[^{{}}"])*\}}|\[(?:{_STRING}|[^\]"])*\]|{_STRING}|[\w.]*\w|\.\.\.'
_SYNTAX = re.compile(
    rf"(?P<lead>,? as (?:with|in) |,? with |\b(?:[Ww]rite|[Ss]et|[Aa]dd|use) (?!=))?"
    rf"(?P<line>(?P<set>[a-z_.]+) = (?:{_VALUE}))(?P<top> at the top of the file[^.]*)?"
    rf"|(?P<quoted>{_STRING})"
    r"|(?:the key )?`(?P<ticked>[a-z_.]+)`|\[(?P<section>[a-z_]+(?:\.\w+)*)\]"
    r"|(?<![\w./-])(?P<key>[a-z]+(?:[._][A-Za-z0-9]+)+)(?![\w/-])"
)
_BARE = re.compile(r"(?<![\w“.])(?<!\ba )(?<!\ban )[a-z]+(?![\w”]|\.\w)")
_REWORDED = {
    "cannot be used: ": "",
    'is "", but must be a number or a prior.': "is still needed.",
    "is missing. Give a number or a prior.": "is still needed.",
    "is missing. Give today's share of K, or abundance.history.": "is still needed.",
    "today's depletion": "the stock's size today",
    "is missing.": "is still needed.",
    "a number or a prior": "a number or a range",
    "Remove that key": "Clear that field",
    "Remove the key": "Clear the field",
    "is not a known key": "is not a known input",
}


@dataclass(frozen=True)
class Button:
    """`texts` go with the action, to the field that has `key`."""

    words: str
    action: str
    key: str
    texts: dict[str, str]


@dataclass(frozen=True)
class Link:
    words: str
    target: Field


Piece = str | Button | Link


def reworded(text: str, about: Field, fields: Mapping[str, Field]) -> list[Piece]:
    """`fields` are all of the form's, by key."""
    for old, new in _REWORDED.items():
        text = text.replace(old, new)
    if about.kind == "section" and text.startswith(("gives ", "needs ")):
        text = _BARE.sub(lambda x: f"`{x[0]}`" if about.child(x[0]) else x[0], text)
    pieces, done = list[Piece](), 0
    for found in _SYNTAX.finditer(text):
        pieces += [text[done : found.start()], *_in_her_words(found, about, fields)]
        done = found.end()
    return [piece for piece in [*pieces, text[done:]] if piece]


def plainly(pieces: list[Piece]) -> str:
    """Where there can be no buttons or links. Answers that follow a question are left off."""
    said = (x for x in pieces if not (isinstance(x, Button) and x.action == "type"))
    return "".join(x if isinstance(x, str) else x.words for x in said)


def _in_her_words(found: re.Match[str], about: Field, fields: Mapping[str, Field]) -> list[Piece]:
    if found["line"]:
        return _mend(found, about, fields)
    if found["quoted"]:
        value = found["quoted"][1:-1]
        return [f"“{next((y for x, y in about.options if x == value), value)}”"]
    key = found["ticked"] or found["section"] or found["key"]
    if target := _sought(key, about, fields):
        return [Link(f"“{target.name}”", target)]
    pattern = [*about.pattern, *key.replace("NAME", "*").split(".")]
    if (named := labels.wording(pattern)) or (
        named := labels.wording(pattern[:-1]) if key.endswith("NAME") else None
    ):
        return [f"“{labels.without_unit(named[0])}”"]
    return [found[0]]


def _sought(key: str, about: Field, fields: Mapping[str, Field]) -> Field | None:
    """A message names a key from where it stands, or from any section round that."""
    if column := fields.get(f"{about.key}.columns.{key}"):
        return fields.get(f"{about.key}.{key}", column)
    key = key.partition(".NAME")[0]
    around = [x for x in fields if x and f"{about.key}.".startswith(f"{x}.")]
    within = (f"{x}.{key}" for x in sorted(around, key=len, reverse=True))
    return next((fields[x] for x in (*within, key) if x in fields), None)


def _mend(found: re.Match[str], about: Field, fields: Mapping[str, Field]) -> list[Piece]:
    lead, target = found["lead"] or "", _sought(found["set"], about, fields)
    line = found["line"]
    is_whole = about.child(found["set"]) and "as " not in lead and "..." not in line
    settings = [x for x in settings_in(line) if at(about.given, x[0]) != x[1]] if is_whole else []
    if settings:
        said = " and ".join(_setting(place, value, about) for place, value in settings)
        button = Button(said[0].upper() + said[1:], "mend", about.key, {"line": line})
        return [": " if lead.endswith("with ") else "", button]
    named = labels.wording([*about.pattern, *found["set"].split(".")])
    name = target.name if target else labels.without_unit(named[0]) if named else found["set"]
    verb = "Use " if lead[:1].isupper() else " under " if lead[:1] in (",", " ") else "use "
    verb = "" if is_whole else verb  # the line holds already, so it is no mend
    value = "" if "as " in lead else _chosen(line)
    return [
        verb,
        Link(f"“{name}”", target) if target else f"“{name}”",
        value,
    ]


def _chosen(line: str) -> str:
    """The choice that a line makes, where it makes one."""
    values = [value for _, value in settings_in(line) if "..." not in line]
    is_one = len(values) == 1 and isinstance(values[0], str | bool)
    return f", with the choice “{labels.choice_label(values[0])}”" if is_one else ""


def settings_in(line: str) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Each key that a line of TOML sets, with its value. Nothing, if it is not TOML."""
    try:
        ((key, value),) = tomllib.loads(line).items()
    except ValueError:
        return
    if isinstance(value, dict):
        yield from (((key, inner), x) for inner, x in value.items())
    else:
        yield (key,), value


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
