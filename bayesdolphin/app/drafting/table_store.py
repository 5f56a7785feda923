"""One assessment's tables: copies, in a private folder, which are never replaced."""

import contextlib
import hashlib
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from bayesdolphin.app.drafting.draft import Draft, at
from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.files.loading import Examination, examine
from bayesdolphin.files.schema.bycatch import BycatchSection
from bayesdolphin.files.table_paths import free_path, safe_name
from bayesdolphin.files.table_reader import TableReader
from bayesdolphin.tables.text import require_size

LARGEST_TABLE = largest.TABLE_BYTES


class TableStore:
    """No other assessment can see these tables, whatever they are called.

    Attributes:
        checksums: of each table, by the path with which the draft names it.
        faults: why a table that the draft names could not be taken in.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.checksums: dict[str, str] = {}
        self.faults: dict[str, InputError] = {}
        self._reader = TableReader(folder, self.admit)
        (folder / "data").mkdir(exist_ok=True)

    def keep(self, name: str, content: bytes, avoid: Collection[str] = ()) -> str:
        """Copy a table in, and give its path. That is none of `avoid`, which mean other tables."""
        require_small(name, len(content))
        checksum = _checksum(content)
        if self.checksums.get(usual := free_path(name, ())) == checksum:
            return usual
        path = free_path(name, [*self.checksums, *avoid])
        (self.folder / path).write_bytes(content)
        self.checksums[path] = checksum
        return path

    def take_back(self, checksums: Mapping[str, str]) -> None:
        """The tables of a kept draft, but for any that are no longer as they were."""
        for path, checksum in checksums.items():
            file = self.folder / path
            is_there = bool(re.fullmatch(r"data/[^/\\:]+", path)) and file.is_file()
            if is_there and _checksum(file.read_bytes()) == checksum:
                self.checksums[path] = checksum
            else:
                problem = f"The draft's copy of {safe_name(path)} is damaged. Upload it again."
                self.faults[path] = InputError(problem)

    def admit(self, path: str) -> None:
        """Nothing else on the computer can be read, whatever a document says."""
        if path not in self.checksums:
            absent = InputError(f"{safe_name(path)} has not been uploaded. Upload it.")
            raise self.faults.get(path, absent)

    def examine(self, draft: Draft) -> Examination:
        return examine(draft.text, draft.file_name, self._reader)

    def fleets(self, document: dict[str, Any]) -> list[str]:
        """The groups and fleets of its table of bycatch, once that can be read."""
        for key in ("observer", "estimates"):
            with contextlib.suppress(ValueError):
                section = BycatchSection.model_validate({key: at(document, ("bycatch", key))})
                if table := self._reader.datasets({"bycatch": section}).of_bycatch:
                    return [name for name in (*table.groups, *table.fleet_names) if name]
        return []


def require_small(name: str, size: int) -> None:
    require_size(safe_name(name), size, LARGEST_TABLE)


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
