"""The form's words for the file's keys and values, from labels.toml."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from importlib import resources
from typing import Any


@cache
def _words() -> dict[str, Any]:
    return tomllib.loads(resources.files(__package__).joinpath("labels.toml").read_text("utf-8"))


def wording(pattern: Sequence[str]) -> tuple[str, str | None] | None:
    """A key's label, and its help if the form has its own."""
    for start in range(len(pattern)):
        if found := _words()["labels"].get(".".join(pattern[start:])):
            return (found, None) if isinstance(found, str) else (found[0], found[1])
    return None


def column_label(name: str) -> str:
    return _words()["columns"].get(name, plain(name))


def choice_label(value: object) -> str:
    name = str(value).lower()
    return _words()["choices"].get(name, plain(name))


def plain(name: str) -> str:
    return name.replace("_", " ").capitalize()


def without_unit(label: str) -> str:
    return re.sub(r" \([^()]*\)$", "", label)
