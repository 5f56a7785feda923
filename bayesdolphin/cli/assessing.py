"""The commands that write a result and its documents: `assess`, `report` and `export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bayesdolphin.basics.errors import InputError
from bayesdolphin.cli import terminal
from bayesdolphin.cli.arguments import (
    Draws,
    Out,
    Saved,
    Scheduler,
    Seed,
    WorkerCount,
    destination,
    finish,
)

if TYPE_CHECKING:
    from bayesdolphin.results.overview import Overview


def assess(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Assessment files, or their archives.")
    ],
    out: Out = None,
    draws: Draws = 4000,
    seed: Seed = 1,
    no_report: Annotated[bool, typer.Option("--no-report", help="Skip report.html.")] = False,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Reuse no earlier work.")] = False,
    archive: Annotated[
        bool, typer.Option("--archive", help="Also write inputs.zip, with the file and its tables.")
    ] = False,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
) -> None:
    """Assess one stock or many: print the advice, and write the report and results."""
    import arviz_base  # noqa: F401  It looks through every module loaded so far, so it goes first.

    from bayesdolphin.files.archive import ARCHIVE
    from bayesdolphin.files.inputs import read_inputs
    from bayesdolphin.workflows import batch
    from bayesdolphin.workflows.result import EXPORT, OUT_OF_DATE, REPORT
    from bayesdolphin.workflows.runs import Options
    from bayesdolphin.workflows.workers import Workers

    options, pool = Options(draws, seed, not no_cache), Workers(workers, scheduler)
    inputs = read_inputs(files[0]) if len(files) == 1 else None
    out = destination(out, inputs.file_name) if inputs else out or Path("reports")
    # An archive that lies where the result goes may be her only copy of the inputs.
    archive |= any(x.name == ARCHIVE and x.resolve().is_relative_to(out.resolve()) for x in files)
    with terminal.progress() as progress:
        how = batch.Batch(options, pool, progress, not no_report, archive)
        if inputs is None:
            several = batch.assess_files(files, out, how)
        elif inputs.stocks:
            several = batch.assess_stocks(inputs, out, how)
        else:
            several, findings = None, batch.assess_one(inputs, out, how)
    if (out / EXPORT / OUT_OF_DATE).is_file():
        terminal.say(
            f"{out / EXPORT} is of an earlier assessment. Export again.", "yellow", stderr=True
        )
    if several:
        _tell_of_stocks(*several, out / batch.INDEX)
    else:
        terminal.advice(findings)
        finish(out if no_report else out / REPORT, findings.checks)


def _tell_of_stocks(overview: "Overview", skipped: list[str], index: Path) -> None:
    from bayesdolphin.report.assessment.sheet.advice_text import sheet
    from bayesdolphin.report.stocks.table import stocks_table, verdicts

    for name in skipped:
        terminal.say(f"Skipped, as nothing has changed: {name}", stderr=True)
    assessed = [(x.listed.stock, x.findings) for x in overview.entries if x.findings]
    for name, findings in assessed:
        terminal.verdict(name, sheet(findings))
        terminal.say()
    terminal.say(verdicts(overview), "bold")
    terminal.table(stocks_table(overview))
    if faults := [fault for each in overview.entries for fault in each.listed.faults]:
        terminal.say(f"Written to {index}, but not every stock could be assessed.")
        raise InputError(*faults)
    finish(index, [check for _, findings in assessed for check in findings.checks])


def report(directory: Saved) -> None:
    """Rebuild report.html from a saved result."""
    from bayesdolphin.workflows.result import REPORT, open_result

    result = open_result(directory)
    page = (directory if directory.is_dir() else directory.parent) / REPORT
    result.report(page)
    terminal.warnings(result.checks)
    finish(page, result.checks)


def export(
    directory: Saved,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write; by default DIR/export.")
    ] = None,
) -> None:
    """Write a saved result, or a folder of stocks, as a Word document with its figures."""
    from bayesdolphin.results.overview import read_overview
    from bayesdolphin.workflows.exporting import export_stocks
    from bayesdolphin.workflows.result import EXPORT, open_result

    out = out or (directory if directory.is_dir() else directory.parent) / EXPORT
    if overview := read_overview(directory):
        export_stocks(overview, directory, out)
        for each in (x.listed for x in overview.entries if x.listed.faults):
            terminal.say(f"Not assessed: {each.stock}. {' '.join(each.faults)}", "yellow")
        finish(out, [y for x in overview.entries if x.findings for y in x.findings.checks])
        return
    result = open_result(directory)
    result.export(out)
    terminal.warnings(result.checks)
    finish(out, result.checks)
