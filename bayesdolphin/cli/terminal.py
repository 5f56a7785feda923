"""What the user sees. Her own text is never read as markup or as control codes."""

import contextlib
import io
import re
import sys
import textwrap
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table as RichTable
from rich.text import Text

if TYPE_CHECKING:
    from bayesdolphin.report.assessment.sheet.advice_text import Sheet
    from bayesdolphin.report.parts import Alert, ShownTable
    from bayesdolphin.results.findings.verdicts import Check
    from bayesdolphin.results.findings.whole import Findings

_WIDTH_OF_A_LOG = 160
_WIDTH_OF_A_HEAD = 18
_LONGEST_SILENCE = 10  # seconds


def _console(stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="replace")
    width = None if stream.isatty() else _WIDTH_OF_A_LOG
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def _text(words: object, style: str = "") -> Text:
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "?", str(words)), style)


def say(words: str = "", style: str = "", stderr: bool = False) -> None:
    console = _console(stderr)
    console.print(_text(words, style), soft_wrap=not console.is_terminal)


def faults(found: Iterable[str]) -> None:
    for fault in found:
        say(fault, "red", stderr=True)


def table(content: "ShownTable", words: bool = False) -> None:
    drawn = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for position, title in enumerate(content.full_heads):
        title = textwrap.fill(title, _WIDTH_OF_A_HEAD) if position and not words else title
        drawn.add_column(
            _text(title), justify="right" if position and not words else "left", overflow="fold"
        )
    for row in content.rows:
        drawn.add_row(*map(_text, row))
    say()
    _console().print(drawn)
    say(content.caption, "dim")


def alert(content: "Alert") -> None:
    kind, style = ("FAILED CHECK", "bold red") if content.has_failed else ("Warning", "yellow")
    say(f"{kind}: {content.gist}", style)


def warnings(checks: "list[Check]", scenarios: int = 0) -> None:
    from bayesdolphin.report.alerts import alerts

    for each in alerts(checks, scenarios):
        alert(each)
        for detail in each.details:
            say(f"  {detail}", "dim")


def advice(findings: "Findings") -> None:
    """Page one. What lies behind its warnings is for the assessor, and goes to standard error."""
    from bayesdolphin.report.assessment.sheet.advice_text import details, sheet
    from bayesdolphin.report.assessment.sheet.scenario_table import scenario_table

    for detail in details(findings):
        say(detail, "dim", stderr=True)
    words = sheet(findings)
    verdict(findings.provenance.name, words)
    say("\n" + "\n\n".join(filter(None, [words.risk, words.stock])))
    table(scenario_table(findings))
    say(f"{words.footnote}\n".lstrip(), "dim")


def verdict(name: str, words: "Sheet") -> None:
    say(f"{name}\n", "bold")
    for each in words.failures:
        alert(each)
    say(words.lead, "bold")
    if words.sequel:
        say(words.sequel)
    for each in words.warnings:
        alert(each)


@contextlib.contextmanager
def progress() -> Iterator[Callable[[str, float], None]]:
    """A bar on standard error; in a log, one line for each step, and more if it is long."""
    console = _console(stderr=True)
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Starting", total=1)
        last_line, is_over = [time.monotonic()], threading.Event()

        def log(line: str) -> None:
            last_line[0] = time.monotonic()
            say(line, stderr=True)

        def tell(doing: str, done: float) -> None:
            if not console.is_terminal and _text(doing).plain != bar.tasks[0].description:
                log(doing)
            bar.update(task, description=_text(doing).plain, completed=done)

        def break_silences() -> None:
            while not is_over.wait(1):
                if time.monotonic() - last_line[0] > _LONGEST_SILENCE:
                    log(f"{bar.tasks[0].description} ({bar.tasks[0].elapsed:.0f} s so far)")

        if not console.is_terminal:
            threading.Thread(target=break_silences, daemon=True).start()
        try:
            yield tell
        finally:
            is_over.set()
