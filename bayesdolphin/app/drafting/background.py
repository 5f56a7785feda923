"""Runs in a process of their own, which can be stopped at any moment."""

import multiprocessing
import os
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from bayesdolphin.basics.errors import InputError, explained
from bayesdolphin.files.loading import Assessment
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.results.storage import Stored
from bayesdolphin.workflows.assessing import RunSeries, run
from bayesdolphin.workflows.runs import Options, Progress
from bayesdolphin.workflows.workers import prepare_process


class Background:
    """The process lives on between runs, so that it loads and compiles nothing twice."""

    def __init__(self) -> None:
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, os.getpid()), daemon=True)
        self._process.start()
        theirs.close()
        self._was_cancelled = False

    def ready(self) -> None:
        """Call this before each run. A `cancel` that comes after it stops that run."""
        if self._was_cancelled or not self._process.is_alive():
            self._start()

    def run(
        self, assessment: Assessment, progress: Progress, preview: Callable[[Findings], None]
    ) -> Stored | None:
        """With the command line's default draws and seed. None if it was cancelled."""
        try:
            self._pipe.send(assessment)
            while isinstance(message := self._pipe.recv(), tuple | Findings):
                preview(message) if isinstance(message, Findings) else progress(*message)
        except (EOFError, OSError) as error:
            if self._was_cancelled:
                return None
            raise InputError("The run was ended, most likely for lack of memory.") from error
        if isinstance(message, InputError):
            raise message
        return message

    def cancel(self) -> None:
        self._was_cancelled = True
        self._process.kill()


def _serve(pipe: "Connection[Any, Any]", parent: int) -> None:
    prepare_process(parent)
    series = RunSeries(preview=pipe.send)
    while True:
        try:
            assessment = pipe.recv()
        except EOFError:
            return
        try:
            pipe.send(run(assessment, Options(), lambda *news: pipe.send(news), series))
        except Exception as error:
            pipe.send(InputError(*explained(error)))
