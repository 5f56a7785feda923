"""A user's mapping as the document that a TOML file would have given. Hers is never changed."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from bayesdolphin.basics.section import dotted
from bayesdolphin.files.overriding import REMOVE
from bayesdolphin.tables.held import HeldTable

DEEPEST = 14
Fault: TypeAlias = tuple[str, str]
"""A key, and the rest of the sentence about it."""

_PATHS = ("file", "draws")
_LAID_OVER = {"scenarios", "stocks"}
_OF_HEADERS = {"where", "columns", "set", "replace"}


def document_of(keys: Mapping[Any, Any], absent: str | None) -> tuple[dict[str, Any], list[Fault]]:
    """A copy in TOML's own types, with tables held in memory; and the faults in making it.

    Args:
        absent: what a value of None stands for outside scenarios. If None, the key is left out.
    """
    faults: list[Fault] = []

    def copied(value: Any, path: tuple[str | int, ...]) -> Any:
        try:
            if len(path) >= DEEPEST:
                raise ValueError("is nested too deeply to be part of an assessment.")
            if isinstance(value, Mapping):
                return table(value, path)
            if isinstance(value := _plain(value, path), list):
                return [copied(x, (*path, place)) for place, x in enumerate(value)]
        except ValueError as error:
            faults.append((dotted(path), str(error)))
        return value

    def table(keys: Mapping[Any, Any], path: tuple[str | int, ...]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        is_top = not path or (len(path) in (2, 4) and set(path[::2]) <= _LAID_OVER)
        for key, value in keys.items():
            if value is None:
                value = REMOVE if _LAID_OVER.intersection(path[:1]) else absent
            *parents, last = place = str(key).split(".") if is_top else [str(key)]
            if value is not None and not _put(found, parents, last, copied(value, (*path, *place))):
                faults.append((dotted([*path, *place]), "is given twice. Keep one."))
        return found

    return table(keys, ()), faults


def _plain(value: Any, path: tuple[str | int, ...]) -> Any:
    is_a_path = path[-1] in _PATHS and not _OF_HEADERS.intersection(path[-2:-1])
    if isinstance(value, pd.DataFrame):
        if not is_a_path:
            raise ValueError(
                'is a DataFrame. Give a table as {"file": ...}, and draws as {"draws": ...}.'
                + (" Dots part a key only at the top of a mapping." if "." in str(path[-1]) else "")
            )
        return HeldTable.of_frame(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, list | tuple | range) or (
        hasattr(value, "__array__") and np.ndim(value) > 0
    ):
        if is_a_path and path[-1] == "draws":
            return HeldTable.of_draws(value)
        return list(value)
    return value.item() if isinstance(value, np.generic | np.ndarray) else value


def _put(table: dict[str, Any], parents: Sequence[str], key: str, value: Any) -> bool:
    """Whether it could be put in without taking another value's place. Sections are joined."""
    for parent in parents:
        if not isinstance(table := table.setdefault(parent, {}), dict):
            return False
    if key not in table:
        table[key] = value
        return True
    are_sections = isinstance(table[key], dict) and isinstance(value, dict)
    return are_sections and all(_put(table, [key], name, x) for name, x in value.items())
