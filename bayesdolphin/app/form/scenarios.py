"""The list of scenarios: what each changes, how it fared, and what its buttons do."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from bayesdolphin.app.drafting.draft import FIRST_SCENARIO, SHARED, Draft, Typed
from bayesdolphin.app.form import entries
from bayesdolphin.app.form.editing import Edit
from bayesdolphin.app.form.fields import Field
from bayesdolphin.app.form.view import View
from bayesdolphin.basics.errors import InputError
from bayesdolphin.files.table_paths import safe_name
from bayesdolphin.report.assessment.sheet.verdict_words import in_a_sentence
from bayesdolphin.results.findings.judgement import Judgement
from bayesdolphin.results.findings.whole import ScenarioFindings


def rearranged(draft: Draft, edit: Edit) -> tuple[Draft, dict[str, str]]:
    """And the scenario that each now stems from. The key is a scenario's place in the list."""
    origins = [(name, name) for name in draft.scenarios]
    if edit.action == "add scenario":
        origins = origins or [(FIRST_SCENARIO, SHARED)]
        names = (f"Scenario {number}" for number in itertools.count(len(origins) + 1))
        origins.append((_unused(names, draft), SHARED))
    else:
        place = int(edit.key)
        name = origins[place][0]
        match edit.action:
            case "name scenario":
                origins[place] = _checked(edit.texts["text"], name, draft), name
            case "copy scenario":
                names = (f"{name[:180]} (copy {number})" for number in itertools.count(1))
                origins.insert(place + 1, (_unused(names, draft), name))
            case "raise scenario":
                origins.insert(max(place - 1, 0), origins.pop(place))
            case "lower scenario":
                origins.insert(place + 1, origins.pop(place))
            case "remove scenario":
                del origins[place]
    return draft.with_scenarios(dict(origins)), dict(origins)


def _unused(names: Iterator[str], draft: Draft) -> str:
    return next(name for name in names if name not in draft.scenarios)


def _checked(name: str, before: str, draft: Draft) -> str:
    if not (name := name.strip()) or (name != before and name in draft.scenarios):
        raise InputError(f"Give “{before}” a name that no other scenario has.")
    return name


def weight_field(draft: Draft, name: str) -> Field:
    given = draft.own_keys(name).get("weight")
    bounds = {"minimum": 0, "maximum": 10}  # only so that 30% and 0.250 are read as shares
    return Field(("weight",), ("weight",), "Weight", "", given, "number", bounds)


def typed_weight(draft: Draft, name: str) -> Typed:
    field, recalled = weight_field(draft, name), draft.memos_of(name).typed.get("weight")
    return recalled if recalled and recalled.value == field.given else entries.as_given(field)


def weighted(draft: Draft, edit: Edit) -> Draft:
    name = draft.scenarios[int(edit.key)]
    typed = entries.typed(weight_field(draft, name), typed_weight(draft, name), edit.texts)
    return draft.with_own(name, ("weight",), typed.value).remembering(name, typed={"weight": typed})


@dataclass(frozen=True)
class Row:
    """`differences` are from the first scenario; the first's own are from the shared inputs."""

    name: str
    weight: str
    differences: list[str]


def rows(view: View) -> list[Row]:
    found, reference = list[Row](), view.seen_from(SHARED)
    for name in view.draft.scenarios:
        own = view.seen_from(name)
        weight = typed_weight(view.draft, name).texts.get("text", "")
        found.append(
            Row(name, weight, list(_differences(own, reference, own.form, reference.form)))
        )
        reference = own if len(found) == 1 else reference
    return found


def _differences(own: View, other: View, here: Field, there: Field) -> Iterator[str]:
    theirs = {each.key: each for each in there.children}
    ours = {each.key: each for each in here.children}
    for key in [*ours, *(x for x in theirs if x not in ours and x not in ("name", "sources"))]:
        mine = ours.get(key) or replace(theirs[key], given=None, children=[])
        its = theirs.get(key) or replace(mine, given=None, children=[])
        if mine.given == its.given:
            continue
        title = (own if key in ours else other).title(mine) + mine.name
        has_parts = mine.kind in ("section", "named", "rows") and not mine.options
        if has_parts and mine.given is None and (its.is_optional or its.is_entry):
            yield f"{title}: not given"
        elif has_parts and mine.upload and mine.upload.given and its.given is None:
            yield f"{title}: {safe_name(str(mine.upload.given))}"
        elif has_parts:
            yield from _differences(own, other, mine, its)
        else:
            before = f", in place of {_held(other, its)}" if its.given is not None else ""
            yield f"{title}: {_held(own, mine)}{before}"


def _held(view: View, field: Field) -> str:
    if field.given is None:
        return "not given"
    if field.kind == "section" and isinstance(field.given, dict):
        return ", ".join(_held(view, x) for x in field.children if x.given is not None)
    if field.kind in ("choice", "several", "section"):
        return ", ".join(words for _, words, is_chosen in entries.options(field) if is_chosen)
    if field.kind == "file":
        return safe_name(str(field.given))
    return entries.summary(field, view.typed(field).texts)


def verdict(found: ScenarioFindings) -> tuple[str, str]:
    """The advice sheet's own, as a status and its words."""
    judged = Judgement(found)
    status = {"too_high": "fail", "within": "pass"}.get(judged.verdict or "", "warn")
    return status, in_a_sentence(judged)
