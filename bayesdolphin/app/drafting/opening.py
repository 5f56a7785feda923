"""Drafts from a species, a file, uploads or a zip file; and the zip file of a draft."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from bayesdolphin.app.drafting.draft import SHARED, Draft, Memos, at
from bayesdolphin.app.drafting.table_store import TableStore, require_small
from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.files import archive, species
from bayesdolphin.files.notation import parsed
from bayesdolphin.files.stocks import stock_names
from bayesdolphin.files.table_paths import named_paths, safe_name, with_paths
from bayesdolphin.tables.held import content_of
from bayesdolphin.tables.text import decode_assessment, read_bytes, require_size
from bayesdolphin.workflows import examples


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
    memos = {name: _exchanged_memos(x, before, other.document) for name, x in draft.memos.items()}
    return replace(other, document=document, memos=memos)


def _exchanged_memos(memos: Memos, before: dict[str, Any], other: dict[str, Any]) -> Memos:
    """What waits to come back is exchanged too, or else forgotten, if it was the species' own."""
    aside = {
        choice: [(place, _exchanged(x, at(before, place), at(other, place))) for place, x in values]
        for choice, values in memos.aside.items()
    }
    typed = {}
    for key, each in memos.typed.items():
        place = tuple(key.split("."))
        if each.first is None or each.first != at(before, place) or each.first == at(other, place):
            typed[key] = each
        elif each.value not in (None, each.first):
            typed[key] = replace(each, first=each.value)
    return replace(memos, aside=aside, typed=typed)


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
    beside = {x: partial(content_of, x, path.parent) for x in named_paths(draft.document)}
    return _with_tables(draft, beside, store)


def of_uploads(files: Mapping[str, Path], store: TableStore) -> Draft:
    """A zip file; or one assessment file, and any of its tables."""
    if len(files) == 1 and (name := next(iter(files))).lower().endswith(".zip"):
        return _of_zip(files[name], safe_name(name), store)
    contents = {safe_name(k): partial(read_bytes, x, largest.TABLE_BYTES) for k, x in files.items()}
    if draft := _of_files(contents, store):
        return draft
    raise InputError(
        "Choose a zip file of inputs, or one assessment file (ending in .toml) together with its "
        "tables. A table alone is uploaded under its question."
    )


def _of_zip(path: Path, name: str, store: TableStore) -> Draft:
    files = {key: partial(bytes, x) for key, x in archive.unpacked(path, name).items()}
    if draft := _of_files(files, store):
        return draft
    raise InputError(f"{name} must hold exactly one assessment file, ending in .toml.")


def _of_files(files: Mapping[str, Callable[[], bytes]], store: TableStore) -> Draft | None:
    if (name := archive.only_assessment(files)) is None:
        return None
    draft = _of_content(files[name](), name)
    found = archive.located(named_paths(draft.document), name, files)
    return _with_tables(draft, {path: files[x] for path, x in found.items()}, store)


def _of_content(content: bytes, name: str) -> Draft:
    require_size(safe_name(name), len(content), largest.TOML_BYTES)
    return _of_text(decode_assessment(content, safe_name(name)), name)


def _of_text(text: str, name: str) -> Draft:
    document = parsed(text, name := safe_name(name))
    named = {} if stock_names(document, name) else {"name": Path(name).stem}
    return Draft(name, text, named | document)


def _with_tables(
    draft: Draft, contents: Mapping[str, Callable[[], bytes]], store: TableStore
) -> Draft:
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
    missing = [x for x in named_paths(draft.whole_document) if x not in store.checksums]
    path = store.keep(name, source.read_bytes(), [x for x in missing if x != replaced])
    if replaced in missing:
        draft = replace(draft, document=with_paths(draft.document, {replaced: path}))
    return draft, path


def bundle(draft: Draft, store: TableStore) -> bytes:
    """A zip file of the assessment file and its tables, with those of any other stocks."""
    paths = (x for x in named_paths(draft.whole_document) if x in store.checksums)
    tables = {path: (store.folder / path).read_bytes() for path in paths}
    name = Path(draft.file_name).with_suffix(".toml").name
    return archive.packed({name: draft.whole_text.encode(), **tables})
