"""A run, from the button to the pictures, without holding up the page."""

import asyncio
import threading
from collections.abc import Callable
from contextvars import Context
from dataclasses import dataclass, replace
from typing import TypeVar

from shiny import reactive

from bayesdolphin.app.drafting.background import Background
from bayesdolphin.app.form.messages import plainly, reworded
from bayesdolphin.app.form.view import View
from bayesdolphin.basics.errors import explained
from bayesdolphin.report.assessment.first_page import sheet_html
from bayesdolphin.report.assessment.page import pictured_advice
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.results.storage import Stored

_Drawn = TypeVar("_Drawn")
_drawing = threading.Lock()  # matplotlib's settings are the whole process's


@dataclass(frozen=True)
class Status:
    """`done` is the share of a run that is finished, and None when nothing is running."""

    words: str = ""
    done: float | None = None
    has_failed: bool = False


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a run found. Its words come first, then its draws, and last its pictures."""

    findings: Findings
    html: str
    stored: Stored | None = None


async def drawn(make: Callable[[Stored], _Drawn], stored: Stored) -> _Drawn:
    def draw() -> _Drawn:
        with _drawing:
            return make(stored)

    return await asyncio.to_thread(draw)


class Runner:
    """An outcome is kept until the next is whole, so a run that ends early costs nothing."""

    def __init__(self) -> None:
        self.status, self.shown = reactive.value(Status()), reactive.value[Outcome | None](None)
        self.whole: Outcome | None = None
        self._background = Background()
        self._is_running, self._is_cancelled = False, False
        self._tasks: set[asyncio.Task[None]] = set()

    def start(self, view: View) -> None:
        if self._is_running:
            return
        if view.examination.assessment is None:
            self.status.set(Status("It cannot run yet.", has_failed=True))
            return
        self._is_running, self._is_cancelled = True, False
        self._background.ready()
        self.status.set(Status("Starting", 0))
        self._tasks.add(task := asyncio.create_task(self._run(view), context=Context()))
        task.add_done_callback(self._tasks.discard)

    def cancel(self) -> None:
        if self._is_running:
            self._is_cancelled = True
            self._background.cancel()

    def clear_status(self) -> None:
        """What was said of the inputs no longer holds once they change."""
        if not self._is_running:
            self.status.set(Status())

    def forget(self) -> None:
        """For when another stock is opened."""
        self.cancel()
        self.whole = None
        self.shown.set(None)

    def close(self) -> None:
        self._background.cancel()

    async def _run(self, view: View) -> None:
        loop, assessment = asyncio.get_running_loop(), view.examination.assessment
        assert assessment is not None

        def tell(doing: str, done: float, outcome: Outcome | None = None) -> None:
            asyncio.run_coroutine_threadsafe(self._tell(doing, done, outcome), loop).result()

        def preview(findings: Findings) -> None:
            tell("Finishing", 0.9, Outcome(findings, sheet_html(_in_her_words(findings, view))))

        try:
            stored = await asyncio.to_thread(self._background.run, assessment, tell, preview)
            status = Status()
        except Exception as error:
            faults = (_plainly(each, view) for each in explained(error))
            stored, status = None, Status(" ".join(faults), has_failed=True)
        except asyncio.CancelledError:  # the app is closing, and would wait for the run
            self._background.cancel()
            raise
        async with reactive.lock():
            if self._is_cancelled:
                stored, status = None, Status("The run was cancelled.")
            if stored:
                findings = _in_her_words(stored.findings, view)
                self.whole = Outcome(stored.findings, sheet_html(findings), stored)
            self._is_running, outcome = False, self.whole
            self.status.set(status)
            self.shown.set(outcome)
            await reactive.flush()
        if stored and outcome:
            html = await drawn(pictured_advice, replace(stored, findings=findings))
            await self._picture(outcome, replace(outcome, html=html))

    async def _tell(self, doing: str, done: float, outcome: Outcome | None) -> None:
        async with reactive.lock():
            if not self._is_cancelled:
                self.status.set(Status(doing, done))
                self.shown.set(outcome or self.whole)
                await reactive.flush()

    async def _picture(self, plain: Outcome, pictured: Outcome) -> None:
        async with reactive.lock():
            with reactive.isolate():
                is_shown = self.shown() is plain
            if self.whole is plain:
                self.whole = pictured
            if is_shown:
                self.shown.set(pictured)
                await reactive.flush()


def _plainly(text: str, view: View) -> str:
    return plainly(reworded(text, view.form, view.fields))


def _in_her_words(findings: Findings, view: View) -> Findings:
    checks = [replace(each, message=_plainly(each.message, view)) for each in findings.checks]
    return replace(findings, checks=checks)
