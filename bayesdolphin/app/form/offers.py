"""Lists to choose from that the schema cannot know: her own sheets, headers, rows and fleets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from bayesdolphin.app.drafting.draft import Place, at
from bayesdolphin.app.drafting.preview import Preview, preview
from bayesdolphin.app.drafting.table_store import TableStore
from bayesdolphin.app.form import labels
from bayesdolphin.app.form.fields import Field, Schema
from bayesdolphin.evidence import life_table
from bayesdolphin.evidence.catalogue import kinds
from bayesdolphin.files.schema.survival import SPECIES
from bayesdolphin.model.management import built_in_limits
from bayesdolphin.tables.header import Column, told_apart
from bayesdolphin.tables.keys import TableOptions

READING = tuple(dict.fromkeys(["where", "replace", "ignore", *TableOptions.model_fields, "column"]))
"""The keys that say how a table is read, with the most needed first."""

_FEW_VALUES = 60
_TYPED_NAMES = {"type": "array", "items": {"type": "string"}}


@dataclass(frozen=True)
class Offers:
    document: dict[str, Any]
    store: TableStore

    def keys_of(
        self, section: Field, keys: dict[str, Schema]
    ) -> tuple[dict[str, Schema], Preview | None]:
        """A section's keys with their lists, and the look of its table if it has one."""
        given, path = section.given, ".".join(section.pattern)
        keys = keys | {k: keys[k] | x for k, x in self._lists(path).items() if k in keys}
        if not keys.keys() & {"file", "draws"}:
            return keys, None
        if (seen := self._preview(path, given)) is None:
            idle = [x for x in READING if at(given, (x,)) is None]
            return {key: x for key, x in keys.items() if key not in idle}, None
        reading = _reading(seen, _columns_of(path), given, keys)
        return keys | {key: x for key, x in reading.items() if key in keys}, seen

    def _preview(self, path: str, given: Any) -> Preview | None:
        file = at(given, ("file",)) or at(given, ("draws",))
        return (
            preview(self.store, file, given, _columns_of(path)) if isinstance(file, str) else None
        )

    def _lists(self, path: str) -> dict[str, Schema]:
        if path == "measures.*":
            fleets = self._names(("bycatch", "fleets")) + self.store.fleets(self.document)
            return {"fleets": {"anyOf": [_several(fleets)]}}
        if path == "survival":
            return {"species": {"items": {"enum": SPECIES}}}
        if path == "management":
            named = [
                (key, x.label[0].upper() + x.label[1:]) for key, x in built_in_limits().items()
            ]
            own = _as_they_are(self._names(("management", "limits")))
            return {"main_limit": {"x-options": named + own}}
        return {}

    def _names(self, place: Place) -> list[str]:
        return list(entries) if isinstance(entries := at(self.document, place), dict) else []


def _columns_of(path: str) -> Sequence[Column]:
    if path in ("survival", "survival.tables.*"):
        return life_table.COLUMNS
    return next((kind.columns for kind in kinds() if kind.table_key() == path), ())


def _reading(
    seen: Preview, columns: Sequence[Column], given: dict[str, Any], keys: dict[str, Schema]
) -> dict[str, Schema]:
    headers = [text for text in seen.header if text]
    unread = {"columns": _several(headers), "values": keys["codes"]["additionalProperties"]}
    is_sure = columns and all(x.name in seen.found for x in columns if x.required)
    sheet = f"{seen.sheet} ({'found' if is_sure else 'a guess'})" if seen.sheet else "Choose…"
    return {
        "sheet": {"x-options": _as_they_are(seen.sheets), "x-unset": sheet},
        "column": {"x-options": _as_they_are(headers), "x-unset": "Find it by its name"},
        "columns": _section(
            {
                x.name: _picker(x, seen, [y for y in told_apart(seen.header) if y], given)
                for x in columns
            }
        ),
        "set": _section(
            {
                x.name: {
                    "type": "string",
                    "x-label": f"{labels.column_label(x.name)}, in every row",
                }
                for x in columns
            }
        ),
        "codes": _section(
            {
                meaning: unread["values"] | {"x-label": f"Codes for {meaning}"}
                for meaning in keys["codes"]["propertyNames"]["enum"]
            }
        ),
        "ignore": _section(unread),
        "fill_down": _several(headers),
        "replace": {"type": "object", "additionalProperties": {"type": "string"}},
        "where": _filters(seen, headers, given.get("where")),
    }


def _picker(column: Column, seen: Preview, headers: list[str], given: dict[str, Any]) -> Schema:
    is_chosen = at(given, ("columns", column.name)) is not None
    if column.name in seen.found:
        unset = "Find it by its name" if is_chosen else f"{seen.found[column.name]} (found)"
    else:
        is_needed = column.required and at(given, ("set", column.name)) is None
        unset = "Choose…" if is_needed else "None"
    label = labels.column_label(column.name)
    return {"x-options": _as_they_are(headers), "x-unset": unset, "x-label": label}


def _filters(seen: Preview, headers: list[str], given: Any) -> Schema:
    """A column of few values starts with all chosen, and one of many names with none.

    One of many numbers offers a range, and names that are too many to list are typed.
    """
    between = {"$ref": "#/$defs/Between"}

    def entry(header: str, stated: Any) -> Schema:
        if isinstance(stated, dict):
            return between
        return _several(seen.values[header]) if header in seen.values else _TYPED_NAMES

    def first(header: str) -> Any:
        if 0 < len(values := seen.values.get(header, [])) <= _FEW_VALUES:
            return values
        return [] if header in seen.worded else {}

    entries = {x: entry(x, y) for x, y in (given.items() if isinstance(given, dict) else ())}
    return {
        "type": "object",
        "additionalProperties": between,
        "x-entries": entries,
        "x-new": {x: first(x) for x in headers if x not in entries},
    }


def _section(keys: dict[str, Schema]) -> Schema:
    return {"type": "object", "properties": keys}


def _several(texts: Iterable[str]) -> Schema:
    return {"type": "array", "items": {"x-options": _as_they_are(texts)}}


def _as_they_are(texts: Iterable[str]) -> list[tuple[str, str]]:
    return [(text, text) for text in dict.fromkeys(texts)]
