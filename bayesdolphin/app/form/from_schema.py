"""The fields that the file's JSON Schema implies, so that a new key needs no code in the app."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from bayesdolphin.app.drafting.draft import at
from bayesdolphin.app.drafting.table_store import TableStore
from bayesdolphin.app.form import labels
from bayesdolphin.app.form.fields import Field, Schema
from bayesdolphin.app.form.offers import Offers
from bayesdolphin.files.schema.specification import json_schema

_schema = cache(json_schema)


def form_of(document: dict[str, Any], store: TableStore, is_scenario: bool) -> Field:
    """A scenario has the sections, but no name or sources of its own."""
    absent = {"scenarios", "stocks", *(("name", "sources") if is_scenario else ())}
    keys = {key: x for key, x in _schema()["properties"].items() if key not in absent}
    root = Field((), (), "", "", {key: x for key, x in document.items() if key not in absent})
    return _Builder(Offers(document, store)).section(root, [{"properties": keys}])


def _forms(schema: Schema) -> list[Schema]:
    """All that a key can be. A value counts as one, and its own forms follow it."""
    if "$ref" in schema:
        return [_schema()["$defs"][schema["$ref"].rpartition("/")[2]]]
    own = [schema] if "x-quantity" in schema or "anyOf" not in schema else []
    return own + [form for each in schema.get("anyOf", ()) for form in _forms(each)]


def _options(forms: list[Schema]) -> list[tuple[Any, str]]:
    listed = [x for each in forms for x in each.get("enum", [each.get("const")]) if x is not None]
    if any(each.get("type") == "boolean" for each in forms):
        listed += [True, False]
    return forms[0].get("x-options", [(each, labels.choice_label(each)) for each in listed])


@dataclass(frozen=True)
class _Builder:
    offers: Offers

    def field(self, parent: Field, key: str | int, schema: Schema, is_entry: bool) -> Field:
        pattern, forms = (*parent.pattern, "*" if is_entry else str(key)), _forms(schema)
        name = str(key + 1 if isinstance(key, int) else key)
        label, its_help = labels.wording(pattern) or ("{}" if is_entry else None, None)
        titled = schema.get("title") if "x-quantity" in schema else None
        if "x-label" in schema:
            label, its_help = schema["x-label"], ""
        described = (each.get("description") for each in (schema, forms[0]))
        made = Field(
            (*parent.place, key),
            pattern,
            (label or titled or labels.plain(name)).replace("{}", name),
            next(filter(None, described), "") if its_help is None else its_help,
            at(parent.given, (key,)),
            default=schema.get("x-quantity", schema).get("default"),
            part=parent.place if parent.is_optional else parent.part,
            is_usual="x-usual" in schema or is_entry,
            unset=schema.get("x-unset", ""),
        )
        return self.of_its_kind(made, forms)

    def of_its_kind(self, made: Field, forms: list[Schema]) -> Field:
        by_type = {each.get("type"): each for each in reversed(forms)}
        if "x-quantity" in forms[0]:
            return self.value(made, forms)
        if sections := [each for each in forms if "properties" in each]:
            options = _options(forms)
            is_optional = bool(options) or "null" in by_type or made.is_entry
            return self.section(replace(made, options=options, is_optional=is_optional), sections)
        if "object" in by_type:
            return self.named(made, by_type["object"])
        if "array" in by_type:
            return self.listed(made, by_type["array"]["items"])
        if made.place[-1] in ("file", "draws"):
            return replace(made, kind="file")
        if (options := _options(forms)) or "x-options" in forms[0]:
            return replace(made, kind="choice", options=options)
        return replace(made, kind="text" if "string" in by_type else "number", schema=forms[0])

    def value(self, made: Field, forms: list[Schema]) -> Field:
        """Its children are the keys of a table of draws."""
        tables = {x.get("title"): x for x in forms if x.get("type") == "object"}
        keys = made.given.keys() if isinstance(made.given, dict) else set()
        drawn = self.section(
            replace(made, given=made.given if "draws" in keys else None), [tables.pop("DrawsFile")]
        )
        stated = tables.pop("Prior")["properties"].keys() | {"draws"}
        in_parts = replace(made, given=None if not keys or keys & stated else made.given)
        parts = self.of_its_kind(in_parts, list(tables.values())) if tables else None
        return replace(drawn, kind="value", given=made.given, schema=forms[0], parts=parts)

    def section(self, made: Field, variants: list[Schema]) -> Field:
        chosen, picker, own_keys = _variant(variants, made.given)
        table = made.given if isinstance(made.given, dict) else {}
        keys, preview = self.offers.keys_of(made, chosen["properties"])
        made = replace(made, kind="section", preview=preview)
        children = [
            replace(
                self.field(made, key, schema, is_entry=False),
                is_required=key in chosen.get("required", ()),
                variants=own_keys if key == picker else {},
            )
            for key, schema in keys.items()
        ]
        children += [
            Field((*made.place, x), (*made.pattern, x), x, "", table[x], part=made.place)
            for x in table
            if x not in keys
        ]
        return replace(made, children=children, help=chosen["description"] if picker else made.help)

    def named(self, made: Field, schema: Schema) -> Field:
        own, usual = schema.get("x-entries", {}), schema["additionalProperties"]
        names = made.given if isinstance(made.given, dict) else ()
        children = [self.field(made, x, own.get(x, usual), is_entry=True) for x in names]
        return replace(made, kind="named", schema=schema, children=children)

    def listed(self, made: Field, items: Schema) -> Field:
        forms = _forms(items)
        if "x-quantity" in forms[0] or "properties" in forms[0]:
            places = range(len(made.given) if isinstance(made.given, list) else 0)
            children = [self.field(made, x, items, is_entry=True) for x in places]
            return replace(made, kind="rows", schema=forms[0], children=children)
        if (options := _options(forms)) or "x-options" in items:
            return replace(made, kind="several", options=options)
        is_text = any(each.get("type") == "string" for each in forms)
        return replace(made, kind="lines" if is_text else "numbers", schema=forms[0])


def _variant(variants: list[Schema], given: Any) -> tuple[Schema, str | None, dict[str, list[str]]]:
    """The variant of a section that is in use, the key that picks it, and each one's own keys."""
    if len(variants) == 1:
        return variants[0], None, {}
    picker = next(key for key, x in variants[0]["properties"].items() if "const" in x)
    by_name = {each["properties"][picker]["const"]: each for each in variants}
    common = set.intersection(*(set(each["properties"]) for each in variants))
    own = {
        name: [x for x in each["properties"] if x not in common] for name, each in by_name.items()
    }
    chosen = by_name.get(str(at(given, (picker,))), variants[0])
    keys = chosen["properties"] | {picker: {"enum": list(by_name)}}
    return chosen | {"properties": keys}, picker, own
