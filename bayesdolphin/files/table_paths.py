"""The tables that a document names, and names that every file system can store."""

import copy
import re
from collections.abc import Collection, Mapping
from pathlib import PurePosixPath
from typing import Any

from bayesdolphin.basics.file_names import storable

_PATH_KEYS = ("file", "draws")


def named_paths(part: Any) -> list[str]:
    """Of the tables that a document names, each once."""
    return list(dict.fromkeys(table[key] for table, key in _path_places(part)))


def with_paths(document: dict[str, Any], new_for_old: Mapping[str, str]) -> dict[str, Any]:
    for table, key in _path_places(document := copy.deepcopy(document)):
        table[key] = new_for_old.get(table[key], table[key])
    return document


def _path_places(part: Any) -> list[tuple[dict[str, Any], str]]:
    """Each table of keys that names a file, with the key that does so."""
    if isinstance(part, list):
        return [x for each in part for x in _path_places(each)]
    if not isinstance(part, dict):
        return []
    below = _path_places([x for key, x in part.items() if key not in ("where", "columns")])
    return [(part, key) for key in _PATH_KEYS if isinstance(part.get(key), str)] + below


def safe_name(name: str) -> str:
    """The last part of a path, as every system can store it."""
    return storable(re.split(r"[/\\]", name)[-1][-60:]) or "table"


def free_path(name: str, taken: Collection[str]) -> str:
    """A path in the folder "data" for a table, which no system would confuse with those taken."""
    wanted, folded = PurePosixPath(safe_name(name)), set(map(str.casefold, taken))
    path, copies = f"data/{wanted}", 1
    while path.casefold() in folded:
        copies += 1
        path = f"data/{wanted.stem}_{copies}{wanted.suffix}"
    return path
