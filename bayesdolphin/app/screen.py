"""Between the page and the workspace: her edits come in, and the page's parts go out."""

import re
from collections.abc import Callable
from pathlib import Path

from shiny import App, Inputs, Outputs, Session, reactive, render, ui

from bayesdolphin import report
from bayesdolphin.app import pages
from bayesdolphin.app.form.editing import Edit
from bayesdolphin.app.form.workspace import Workspace
from bayesdolphin.app.runner import Runner
from bayesdolphin.basics.errors import explained


def shiny_app(workspace: Workspace, runner: Runner) -> App:
    changes = reactive.value(object())

    def server(input: Inputs, output: Outputs, session: Session) -> None:
        _serve_tab(input, session, workspace, runner, changes)

    folders = {
        "/app": Path(__file__).parent / "static",
        "/report": Path(report.__file__).parent / "templates",
    }
    return App(ui.page_html(pages.page()), server, static_assets=folders)


def inline_scripts(app: App) -> list[str]:
    """Those that Shiny itself writes into the page."""
    assert isinstance(app.ui, dict)
    return re.findall("<script>(.*?)</script>", app.ui["html"])


def _serve_tab(
    input: Inputs,
    session: Session,
    workspace: Workspace,
    runner: Runner,
    changes: reactive.Value[object],
) -> None:
    heard, refusal = reactive.value(0), reactive.value("")
    last_sent: object = None

    def attempt(change: Callable[[], None]) -> None:
        subject = workspace.subject
        try:
            change()
            refusal.set("")
        except Exception as error:
            refusal.set(" ".join(explained(error, "The app")))
        if workspace.subject != subject:
            runner.forget()
        runner.clear_status()
        changes.set(object())

    @reactive.effect
    @reactive.event(input.edit)
    def _edit() -> None:
        sent = input.edit()
        edit = Edit(sent["action"], sent["key"], dict(sent["texts"]), list(sent["codes"]))
        heard.set(sent["number"])
        if edit.action == "run" and workspace.view:
            runner.start(workspace.view)
        elif edit.action == "cancel":
            runner.cancel()
        else:
            attempt(lambda: workspace.act(edit, sent["scenario"]))

    @reactive.effect
    @reactive.event(input.opened)
    def _open() -> None:
        files = {each["name"]: Path(each["datapath"]) for each in input.opened()}
        attempt(lambda: workspace.open_uploads(files))

    @reactive.effect
    @reactive.event(input.table)
    def _upload() -> None:
        file, aim = input.table()[0], input.table_for()
        source = Path(file["datapath"])
        attempt(lambda: workspace.upload(aim["key"], aim["scenario"], file["name"], source))

    @reactive.effect
    async def _show() -> None:
        """The form goes only after a change, and not again at each step of a run."""
        nonlocal last_sent
        parts = pages.progress(workspace, runner.status(), runner.shown(), refusal())
        if changes() is not last_sent:
            parts, last_sent = parts | pages.inputs(workspace), changes()
        place = workspace.view.place if workspace.view else None
        await session.send_custom_message(
            "parts", {"heard": heard(), "scenario": place, "parts": parts}
        )

    @render.ui
    def answer() -> ui.HTML:
        return ui.HTML(outcome.html if (outcome := runner.shown()) else "")
