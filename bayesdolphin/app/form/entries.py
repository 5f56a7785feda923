"""Between what she enters in a field and what the file holds."""

import json
import re
from typing import Any

from bayesdolphin.app.drafting.draft import Typed
from bayesdolphin.app.form import values
from bayesdolphin.app.form.fields import Field
from bayesdolphin.app.form.numbers import Allowed, UnreadError, numbers, parted
from bayesdolphin.app.form.values import as_text
from bayesdolphin.tables.cells import may_be_thousands

_BLANK = "(blank)"


def as_given(field: Field) -> Typed:
    """As if she had typed what the field holds."""
    given = field.given
    listed = given if isinstance(given, list) else [] if given is None else [given]
    if field.kind == "value":
        texts = values.texts_of(given, field)
    elif field.kind == "lines":
        texts = {"text": "\n".join(as_text(each) or _BLANK for each in listed)}
    elif field.kind == "numbers":
        texts = {"text": ", ".join(map(as_text, listed))}
    else:
        texts = {"text": as_text(given)}
    return Typed(texts, given, given)


def typed(field: Field, before: Typed, changes: dict[str, str]) -> Typed:
    """What cannot be read goes into the file as text, so that no run can pass over it."""
    texts = before.texts | changes
    if "mark" not in changes and not _doubtful(texts) <= _doubtful(before.texts):
        texts.pop("mark", None)  # her answer was about other numbers
    try:
        value = _entered(field, texts, before.first)
    except UnreadError:
        value = f"{summary(field, texts)} (not understood)"
    if value is None and field.is_entry:
        value = ""  # an entry stays until she removes it
    return Typed(texts, value, before.first)


def _doubtful(texts: dict[str, str]) -> set[str]:
    words = (word for text in texts.values() for word in re.split(r"[;\s\[\]]+", text))
    return {word for word in words if may_be_thousands(word.rstrip(","))}


def doubt(field: Field, shown: Typed) -> UnreadError | None:
    try:
        _entered(field, shown.texts, shown.first)
    except UnreadError as error:
        return error
    return None


def _entered(field: Field, texts: dict[str, str], first: Any) -> Any:
    if field.kind == "value":
        return values.entered(field, texts, first)
    if not (text := texts.get("text", "").strip()):
        return None
    if field.kind == "lines":
        return ["" if x == _BLANK else x for x in map(str.strip, text.splitlines()) if x]
    if field.kind not in ("number", "numbers"):
        return text
    bounds = field.schema
    allowed = Allowed(
        next((bounds[x] for x in ("minimum", "exclusiveMinimum") if x in bounds), -1e12),
        next((bounds[x] for x in ("maximum", "exclusiveMaximum") if x in bounds), 1e12),
        bounds.get("type") == "integer",
    )
    if field.kind == "number":
        return numbers([text], allowed, texts.get("mark", ""))[0]
    return numbers(parted(text, allowed), allowed, texts.get("mark", ""))


def summary(field: Field, texts: dict[str, str]) -> str:
    """What was typed, on one line."""
    if field.kind != "value":
        return "; ".join(texts.get("text", "").splitlines())
    how, boxes = values.stated(texts)
    if how in ("cv", "sd"):
        return f"{boxes[0]} with {how.upper()} {boxes[1]}"
    return " to ".join(filter(None, boxes)) or values.STATEMENTS[how].label.lower()


def code(value: Any) -> str:
    """How the page names an option."""
    return json.dumps(value, default=str)


def options(field: Field) -> list[tuple[str, str, bool]]:
    """Each one's code and words, and whether it is chosen. What a file chose is always offered."""
    given = {} if isinstance(field.given, dict) else field.given
    is_list = field.kind == "several" and isinstance(given, list)
    chosen = {as_text(x): x for x in (given if is_list else [] if given is None else [given])}
    offered = {as_text(x): (x, words) for x, words in field.options}
    if field.kind == "section":
        offered[as_text({})] = {}, "A table of my own" if field.upload else "One of my own"
    offered |= {k: (x, _in_words(x)) for k, x in chosen.items() if k not in offered}
    return [(code(x), words, key in chosen) for key, (x, words) in offered.items()]


def chosen(field: Field, codes: list[str]) -> Any:
    picked = [json.loads(each) for each, _, _ in options(field) if each in codes]
    if field.kind == "several":
        return picked if picked or field.is_entry else None
    return picked[0] if picked else None


def _in_words(value: Any) -> str:
    parts = value if isinstance(value, list) else [value]
    return " and ".join(as_text(each) or _BLANK for each in parts)


def unset_words(field: Field) -> str:
    if field.unset:
        return field.unset
    default = next((words for x, words in field.options if x == field.default), None)
    return f"{default} (default)" if default else "Choose…" if field.is_required else "Not set"
