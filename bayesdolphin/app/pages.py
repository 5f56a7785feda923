"""The parts of the page, as HTML in which all of the user's text is escaped."""

from typing import Any

import jinja2

from bayesdolphin.app.drafting.draft import SHARED
from bayesdolphin.app.drafting.table_store import LARGEST_TABLE
from bayesdolphin.app.form import entries, messages, scenarios, values
from bayesdolphin.app.form.offers import READING
from bayesdolphin.app.form.questions import QUESTIONS
from bayesdolphin.app.form.view import Message, View
from bayesdolphin.app.form.workspace import Workspace
from bayesdolphin.app.runner import Outcome, Status
from bayesdolphin.basics.wording import listed, number
from bayesdolphin.files.species import species_names
from bayesdolphin.files.table_paths import safe_name
from bayesdolphin.report.html import environment
from bayesdolphin.report.receipts import receipt

_HELPERS = {
    "entries": entries,
    "values": values,
    "messages": messages,
    "QUESTIONS": QUESTIONS,
    "READING": READING,
    "receipt": receipt,
    "number": number,
    "listed": listed,
    "safe_name": safe_name,
    "species_names": species_names,
}


def page() -> str:
    return _template("screen").render(largest=LARGEST_TABLE)


def inputs(workspace: Workspace) -> dict[str, str]:
    """By the id of each part's place on the page."""
    view = workspace.editable
    known = {"workspace": workspace, "view": view, "placed": set[str]()}
    return {
        "start": str(_macros("start", known).start()),
        "form": str(_macros("form", known).form()) if view else "",
        "needs": str(_macros("controls", known).needs(_needs(view))) if view else "",
    }


def progress(
    workspace: Workspace, status: Status, outcome: Outcome | None, refusal: str
) -> dict[str, str]:
    """The parts that change during a run."""
    view, findings = workspace.editable, outcome.findings if outcome else None
    is_stale = bool(view and findings and findings.provenance.text != view.draft.text)
    judged = findings.scenarios if findings and not is_stale else []
    known = {
        "workspace": workspace,
        "view": view,
        "status": status,
        "is_stale": is_stale,
        "is_whole": bool(outcome and outcome.stored),
        "has_warnings": bool(findings and any(x.stands_above_advice for x in findings.checks)),
        "verdicts": {each.name: scenarios.verdict(each) for each in judged},
    }
    made = _macros("controls", known)
    return {
        "bar": str(made.bar(refusal)),
        "scenarios": str(made.scenarios(scenarios.rows(view))) if view else "",
        "downloads": str(made.downloads()) if view else "",
    }


def _needs(view: View) -> list[tuple[View, Message]]:
    """All that stops a run, each with the view in which it can be mended."""
    names, found = view.draft.scenarios, list[tuple[View, Message]]()
    for fault in view.examination.faults:
        views = (
            view.seen_from(x)
            for x in (SHARED, view.scenario, *fault.scenarios)
            if x in (SHARED, *names)
        )
        seen = next((each for each in views if each.sees(fault)), view)
        message = seen.message(fault)
        if (seen.scenario, message) not in [(x.scenario, y) for x, y in found]:
            found.append((seen, message))
    return found


def _macros(name: str, known: dict[str, Any]) -> Any:
    return _template(name).make_module(_HELPERS | known)


def _template(name: str) -> jinja2.Template:
    return environment("bayesdolphin.app", "bayesdolphin.report").get_template(f"{name}.html")
