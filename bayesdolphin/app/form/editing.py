"""What each of the form's controls does to the draft."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from bayesdolphin.app.drafting import opening
from bayesdolphin.app.drafting.draft import Draft, at
from bayesdolphin.app.form import entries
from bayesdolphin.app.form.questions import QUESTIONS
from bayesdolphin.app.form.view import View
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.faults import Mend


@dataclass(frozen=True)
class Edit:
    """`texts` are the boxes of the field with that `key`, by name, and `codes` its choices."""

    action: str
    key: str = ""
    texts: dict[str, str] = field(default_factory=dict)
    codes: list[str] = field(default_factory=list)


def _typed(view: View, edit: Edit) -> Draft:
    it = view.field(edit.key)
    typed = entries.typed(it, view.typed(it), edit.texts)
    draft = view.draft.with_value(view.scenario, it.place, typed.value, it.part)
    return draft.remembering(view.scenario, typed={it.key: typed})


def _chosen(view: View, edit: Edit) -> Draft:
    it, scenario = view.field(edit.key), view.scenario
    value = entries.chosen(it, edit.codes)
    draft = view.draft.with_value(scenario, it.place, value, it.part)
    if it.kind == "section":  # what she gave for one of her own waits for her return
        if isinstance(it.given, dict):
            return draft.remembering(scenario, aside={it.key: [(it.place, it.given)]})
        waiting = draft.memos_of(scenario).aside.get(it.key) if value == {} else None
        return draft.with_value(scenario, *waiting[0]) if waiting else draft
    if not it.variants or value == it.given:
        return draft
    places = {name: [(*it.place[:-1], x) for x in keys] for name, keys in it.variants.items()}
    choices = f"{it.key}: {it.given}", f"{it.key}: {value}"
    everywhere = [place for each in places.values() for place in each]
    return draft.switched(scenario, choices, everywhere, places.get(value, []))


def _added(view: View, edit: Edit) -> Draft:
    it = view.field(edit.key)
    it = it.parts or it
    if it.kind == "section":
        return view.draft.with_value(view.scenario, it.place, {}, it.part)
    if it.kind == "rows":
        place = (*it.place, len(it.children))
        return view.draft.with_value(view.scenario, place, _empty(it.schema), it.part)
    name = edit.texts.get("name", "").strip()
    if not name or it.child(name):
        raise InputError(f"To add to “{it.name}”, give a name that it does not have yet.")
    value = it.schema.get("x-new", {}).get(name, _empty(it.schema["additionalProperties"]))
    return view.draft.with_value(view.scenario, (*it.place, name), value, it.part)


def _empty(schema: Mapping[str, Any]) -> Any:
    return "" if "x-quantity" in schema or schema.get("type") == "string" else {}


def _removed(view: View, edit: Edit) -> Draft:
    it = view.field(edit.key)
    return view.draft.with_value(view.scenario, it.place, None, it.part)


def _shared_again(view: View, edit: Edit) -> Draft:
    it = view.field(edit.key)
    return view.draft.with_value(
        view.scenario, it.place, at(view.draft.document, it.place), it.part
    )


def _mended(view: View, edit: Edit) -> Draft:
    it, draft = view.field(edit.key), view.draft
    for place, value in Mend(json.loads(edit.texts["keys"])).over(it.given or {}):
        draft = draft.with_value(view.scenario, (*it.place, *place), value)
    return draft


def _renamed(view: View, edit: Edit) -> Draft:
    return view.draft.renamed(view.field(edit.key).place, edit.texts["text"].strip())


def _answered(view: View, edit: Edit) -> Draft:
    return QUESTIONS[edit.key].answered(view.draft, view.scenario, edit.codes[0])


def _of_another_species(view: View, edit: Edit) -> Draft:
    return opening.with_species(view.draft, edit.codes[0])


ACTIONS: Mapping[str, Callable[[View, Edit], Draft]] = {
    "type": _typed,
    "choose": _chosen,
    "add": _added,
    "remove": _removed,
    "rename": _renamed,
    "share": _shared_again,
    "mend": _mended,
    "answer": _answered,
    "change species": _of_another_species,
}
