"""Drafts from a species, a file, uploads or a zip file; and the zip file of a draft."""

import datetime
import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from bayesdolphin.app.drafting.draft import SHARED, Draft
from bayesdolphin.app.drafting.table_store import (
    TableStore,
    named_paths,
    require_small,
    safe_name,
    with_paths,
)
from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.files import species
from bayesdolphin.files.loading import parsed
from bayesdolphin.tables.text import decode, read_bytes, require_size
from bayesdolphin.workflows import examples

Content: TypeAlias = Callable[[], bytes]
"""A file's, which is read only if the assessment names it."""

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def of_species(name: str) -> Draft:
    """It is dated this year, in a field that she can change."""
    found = species.species_named(name)
    draft = _of_text(examples.starting_text(found), examples.file_name(found))
    return replace(draft, species=name).with_own(SHARED, ("year",), datetime.date.today().year)


def with_species(draft: Draft, name: str) -> Draft:
    """Whatever still stands as the first species had it becomes the other's."""
    other = of_species(name)
    before = parsed(draft.opened_text, draft.file_name)
    document = _exchanged(draft.document, before, other.document) | {
        "species": other.document["species"]
    }
    return replace(other, document=document, memos=draft.memos)


def _exchanged(now: Any, before: Any, other: Any) -> Any:
    if now == before:
        return other
    if not all(isinstance(x, dict) and "dist" not in x for x in (now, before, other)):
        return now
    return {key: _exchanged(x, before.get(key), other.get(key)) for key, x in now.items()}


def of_file(path: Path, store: TableStore) -> Draft:
    """A file on this computer, with the tables that it names; or a zip file of both."""
    if path.suffix.lower() == ".zip":
        return _of_zip(path, path.name, store)
    draft = _of_content(read_bytes(path, largest.TOML_BYTES), path.name)
    beside = {x: _on_disk(path.parent / x.replace("\\", "/")) for x in named_paths(draft.document)}
    return _with_tables(draft, beside, store)


def of_uploads(files: Mapping[str, Path], store: TableStore) -> Draft:
    """A zip file; or one assessment file, and any of its tables."""
    if len(files) == 1 and (name := next(iter(files))).lower().endswith(".zip"):
        return _of_zip(files[name], safe_name(name), store)
    if draft := _of_files({safe_name(k): _on_disk(x) for k, x in files.items()}, store):
        return draft
    raise InputError(
        "Choose a zip file of inputs, or one assessment file (ending in .toml) together with its "
        "tables. A table alone is uploaded under its question."
    )


def _of_zip(path: Path, name: str, store: TableStore) -> Draft:
    """Nothing is unpacked under its own name, so no entry can reach outside the store."""
    content = read_bytes(path, largest.TABLE_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = _entries(archive, name)
            files = {k: partial(_unpacked, archive, x) for k, x in entries.items()}
            draft = _of_files(files, store)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{name} is damaged, locked with a password or not a zip file, so nothing in it was "
            "opened. Download or pack it again."
        ) from error
    if draft is None:
        raise InputError(f"{name} must hold exactly one assessment file, ending in .toml.")
    return draft


def _entries(archive: zipfile.ZipFile, name: str) -> dict[str, zipfile.ZipInfo]:
    listed = archive.infolist()
    if len(listed) > largest.ZIPPED_FILES:
        raise InputError(
            f"{name} holds {len(listed):,} files; the limit is {largest.ZIPPED_FILES:,}."
        )
    require_size(f"Unpacked, {name}", sum(x.file_size for x in listed), largest.TABLE_BYTES)
    if any(x.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for x in listed):
        # Python unpacks the other methods with no bound on their size.
        raise InputError(f"{name} is packed in an unusual way. Pack it as an ordinary zip file.")
    by_path = {posixpath.normpath(x.filename.replace("\\", "/")): x for x in listed}
    if len(by_path) < len(listed):
        raise InputError(f"{name} holds two files of one name. Pack it again with only one.")
    is_of_macos = {x: posixpath.basename(x).startswith("._") for x in by_path}
    return {k: x for k, x in by_path.items() if not (x.is_dir() or is_of_macos[k])}


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)


def _of_files(files: Mapping[str, Content], store: TableStore) -> Draft | None:
    """A table is found by its path, or else by its name if that is no other's, on either side."""
    if len(names := [name for name in files if name.lower().endswith(".toml")]) != 1:
        return None
    draft = _of_content(files[names[0]](), names[0])
    wanted, found = named_paths(draft.document), {}
    for path in wanted:
        exact = posixpath.normpath(posixpath.join(names[0], "..", path.replace("\\", "/")))
        alike = [x for x in files if safe_name(x) == safe_name(path)]
        if exact in files:
            found[path] = files[exact]
        elif len(alike) == 1 == list(map(safe_name, wanted)).count(safe_name(path)):
            found[path] = files[alike[0]]
    return _with_tables(draft, found, store)


def _on_disk(path: Path) -> Content:
    return partial(read_bytes, path, largest.TABLE_BYTES)


def _of_content(content: bytes, name: str) -> Draft:
    require_size(safe_name(name), len(content), largest.TOML_BYTES)
    return _of_text(decode(content, safe_name(name)), name)


def _of_text(text: str, name: str) -> Draft:
    document = parsed(text, name := safe_name(name))
    return Draft(name, text, {"name": Path(name).stem} | document)


def _with_tables(draft: Draft, contents: Mapping[str, Content], store: TableStore) -> Draft:
    named, paths = named_paths(draft.document), dict[str, str]()
    for path, content in contents.items():
        try:
            paths[path] = store.keep(path, content(), [x for x in named if x != path])
        except InputError as error:
            store.faults[path] = error
    return replace(draft, document=with_paths(draft.document, paths))


def with_upload(
    draft: Draft, store: TableStore, name: str, source: Path, replaced: Any
) -> tuple[Draft, str]:
    """And the upload's path. One that stands for a missing table does so wherever it is named."""
    require_small(name, source.stat().st_size)
    missing = [x for x in named_paths(draft.document) if x not in store.checksums]
    path = store.keep(name, source.read_bytes(), [x for x in missing if x != replaced])
    if replaced in missing:
        draft = replace(draft, document=with_paths(draft.document, {replaced: path}))
    return draft, path


def bundle(draft: Draft, store: TableStore) -> bytes:
    """A zip file of the assessment file and its tables."""
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(Path(draft.file_name).with_suffix(".toml").name, draft.text)
        for path in (x for x in named_paths(draft.document) if x in store.checksums):
            archive.writestr(path, (store.folder / path).read_bytes())
    return content.getvalue()
