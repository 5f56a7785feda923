"""A document from TOML, and back in the layout and with the comments that it began with."""

import contextlib
import re
import tomllib
from collections import Counter
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable

from bayesdolphin.basics.errors import InputError
from bayesdolphin.files.mappings import DEEPEST

_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|' r"'{3}.*?'{3,5}|" r'"(?:\\.|[^"\\])*"|' r"'[^']*'|(#[^\n]*)",
    re.DOTALL,
)
_DISPLACED = "# These comments stood beside inputs that have since been changed or moved."


def parsed(text: str, name: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(text)
        _refuse_deep_nesting(document, DEEPEST)
    except RecursionError as error:
        raise InputError(f"{name} is nested too deeply to be an assessment.") from error
    except ValueError as error:
        hint = (
            "Each section and key may stand only once, so move the new lines into the first."
            if "twice" in str(error) or "overwrite" in str(error)
            else "Use straight quotes, ordinary spaces, and numbers such as 1234.5."
        )
        raise InputError(f"{name} is not valid TOML: {error}. {hint}") from error
    return document


def _refuse_deep_nesting(value: Any, depth: int) -> None:
    if depth == 0:
        raise RecursionError
    if isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            _refuse_deep_nesting(child, depth - 1)


def written(document: dict[str, Any], like: str) -> str:
    """No comment is lost: those whose lines have gone stand at the end."""
    text = _patched(document, like) or tomlkit.dumps(_filled(tomlkit.document(), document, ()))
    if lost := list((_comments(like) - _comments(text)).elements()):
        return "\n".join([text.rstrip(), "", _DISPLACED, *lost, ""])
    return text


def inline(value: Any) -> str:
    return _inline(value).as_string()


def _comments(text: str) -> Counter[str]:
    return Counter(x.rstrip() for x in _STRING_OR_COMMENT.findall(text) if x)


def _patched(document: dict[str, Any], text: str) -> str | None:
    """None unless it reads back the same: some edits among dotted keys move other keys."""
    if is_same(before := tomllib.loads(text), document):
        return text
    with contextlib.suppress(TOMLKitError, ValueError, KeyError, TypeError):
        _patch(layout := tomlkit.parse(text), before, document, ())
        if is_same(tomllib.loads(text := tomlkit.dumps(layout)), document):
            return text
    return None


def _patch(layout: Any, old: dict[str, Any], new: dict[str, Any], path: tuple[str, ...]) -> None:
    for key in old.keys() - new.keys():
        del layout[key]
    for key, value in new.items():
        if key in old and is_same(old[key], value, key):
            continue
        if isinstance(value, dict) and isinstance(old.get(key), dict) and "dist" not in value:
            _patch(layout[key], old[key], value, (*path, key))
        else:
            is_inline = isinstance(layout, InlineTable)
            layout[key] = _inline(value) if is_inline else _item(value, (*path, key))
    if path == ("scenarios",) and list(layout) != list(new):
        for key in new:
            layout[key] = layout.pop(key)


def is_same(one: Any, other: Any, key: str = "") -> bool:
    """Whether two parts of documents say the same. The order of scenarios and fleets counts."""
    if not (isinstance(one, dict) and isinstance(other, dict)):
        return repr(one) == repr(other)  # so that true is not 1, and nan is nan
    if one.keys() != other.keys() or (key in ("scenarios", "fleets") and list(one) != list(other)):
        return False
    return all(is_same(one[each], other[each], each) for each in one)


def _filled(table: Any, keys: dict[str, Any], path: tuple[str, ...]) -> Any:
    for key, value in keys.items():
        table[key] = _item(value, (*path, key))
    return table


def _item(value: Any, path: tuple[str, ...]) -> Any:
    """Sections get a heading, and priors and the options of tables stay on one line."""
    if not isinstance(value, dict):
        return _inline(value)
    depth = len(path) - 2 if path[0] in ("scenarios", "stocks") else len(path)
    if depth <= 1 or "file" in value or any(isinstance(x, dict) for x in value.values()):
        return _filled(tomlkit.table(), value, path)
    return _inline(value)


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        made: Any = tomlkit.inline_table()
        made.update({key: _inline(each) for key, each in value.items()})
    elif isinstance(value, list):
        made = tomlkit.array()
        made.extend(map(_inline, value))
    else:
        made = tomlkit.item(value)
    return made
