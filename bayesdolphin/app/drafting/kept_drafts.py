"""Drafts in the user's own folder, where they outlast the app."""

import contextlib
import datetime
import os
import re
import secrets
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import filelock
import platformdirs
from pydantic import TypeAdapter

from bayesdolphin.app.drafting.draft import Draft, Memos
from bayesdolphin.app.drafting.table_store import TableStore
from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.files.notation import parsed
from bayesdolphin.files.table_paths import safe_name
from bayesdolphin.tables.text import read_bytes

_FILE = "draft.json"
_FOLDER = re.compile(r"draft-[0-9a-f]{12}")


@dataclass(frozen=True)
class _Saved:
    format: Literal[1]
    name: str
    file_name: str
    opened_text: str
    text: str
    species: str | None
    memos: dict[str, Memos]
    tables: dict[str, str]
    stock: str | None = None


@dataclass(frozen=True)
class KeptDraft:
    """`name` is the stock's, and None if the draft is damaged."""

    folder: str
    name: str | None
    changed: datetime.datetime


class DraftFolder:
    """One assessment's draft and tables. Only one app at a time can have it open."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = filelock.FileLock(path / "lock", thread_local=False)
        try:
            self._lock.acquire(timeout=0)
        except filelock.Timeout as error:
            raise InputError("That draft is open in another app. Stop that one first.") from error
        self.store = TableStore(path)

    @property
    def is_saved(self) -> bool:
        return (self.path / _FILE).exists()

    def save(self, draft: Draft) -> None:
        """The earlier draft stays whole until this one is."""
        name, tables = str(draft.document.get("name", "")), self.store.checksums
        texts = draft.file_name, draft.opened_text, draft.whole_text
        saved = _Saved(1, name, *texts, draft.species, draft.memos, tables, draft.stock)
        with (unfinished := self.path / "unfinished").open("wb") as file:
            file.write(TypeAdapter(_Saved).dump_json(saved))
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(self.path / _FILE)

    def load(self) -> Draft:
        try:
            saved = _read(self.path)
            parsed(saved.opened_text, _FILE)
            draft = Draft(safe_name(saved.file_name), saved.opened_text, parsed(saved.text, _FILE))
            if saved.stock in draft.stocks:
                draft = draft.of_stock(saved.stock)
        except ValueError as error:
            raise InputError(
                "That draft is damaged, or was made by a later release, so it was not opened. Its "
                f"tables are in {self.path / 'data'}."
            ) from error
        self.store.take_back(saved.tables)
        return replace(draft, species=saved.species, memos=saved.memos)

    def close(self) -> None:
        self._lock.release()

    def delete(self) -> None:
        self.close()
        shutil.rmtree(self.path, ignore_errors=True)


@dataclass(frozen=True)
class KeptDrafts:
    home: Path

    def new(self) -> DraftFolder:
        self.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        (path := self.home / f"draft-{secrets.token_hex(6)}").mkdir(mode=0o700)
        return DraftFolder(path)

    def open(self, folder: str) -> DraftFolder:
        if not (_FOLDER.fullmatch(folder) and (self.home / folder).is_dir()):
            raise InputError("That draft is no longer there.")
        return DraftFolder(self.home / folder)

    def listed(self) -> list[KeptDraft]:
        """The latest first."""
        found = []
        for file in (x for x in self.home.glob(f"*/{_FILE}") if _FOLDER.fullmatch(x.parent.name)):
            with contextlib.suppress(OSError):  # another app may just have deleted it
                changed = datetime.datetime.fromtimestamp(file.stat().st_mtime)
                found.append(KeptDraft(file.parent.name, _name(file.parent), changed))
        return sorted(found, key=lambda each: each.changed, reverse=True)


def usual_home() -> Path:
    chosen = os.environ.get("BAYESDOLPHIN_DRAFTS")
    return Path(chosen) if chosen else platformdirs.user_data_path("bayesdolphin") / "drafts"


def _read(folder: Path) -> _Saved:
    return TypeAdapter(_Saved).validate_json(read_bytes(folder / _FILE, largest.TABLE_BYTES))


def _name(folder: Path) -> str | None:
    try:
        return _read(folder).name
    except ValueError:
        return None
