"""The commands that hold one assessment against another: `compare`, `bridge` and `verify`."""

from pathlib import Path
from typing import Annotated

import typer

from bayesdolphin.basics.errors import InputError
from bayesdolphin.cli import terminal
from bayesdolphin.cli.arguments import (
    FAILED_CHECK,
    Draws,
    Saved,
    Seed,
    Stock,
    finish,
)

_MOST_LISTED = 40


def compare(
    directories: Annotated[list[Path], typer.Argument(metavar="DIR DIR...", help="Saved results.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write comparison.html here.")
    ] = None,
) -> None:
    """Set runs side by side: their advice, and what changed in their inputs."""
    from bayesdolphin.report import command_tables
    from bayesdolphin.report.alerts import alerts
    from bayesdolphin.report.html import page
    from bayesdolphin.results import comparison, folder, storage

    if len(directories) < 2:
        raise InputError("compare needs at least two saved results.")
    runs, names = [storage.read(each).findings for each in directories], list(map(str, directories))
    compared = comparison.compare(runs)
    tables = [
        *(command_tables.advice_compared(each, names) for each in compared),
        *(command_tables.inputs_compared(each, names) for each in compared),
        *(command_tables.others_compared(each, names, only_changed=True) for each in compared),
    ]
    for table in filter(None, tables):
        terminal.table(table)
    if not any(each.inputs for each in compared):
        terminal.say("The inputs are the same.")
    for name, run in zip(names, runs, strict=True):
        if alerts(run.checks):
            terminal.say(f"\n{name}", "bold")
            terminal.warnings(run.checks, len(run.scenarios))
    if out:
        outline = command_tables.comparison_outline(compared, list(zip(names, runs, strict=True)))
        folder.write(out, {"comparison.html": page(outline).encode(errors="replace")})
        finish(out / "comparison.html", [])


def bridge(
    old: Annotated[Path, typer.Argument(help="The earlier assessment file, or its archive.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where to write bridge.html and bridge.json.")
    ] = Path("reports/bridge"),
    draws: Draws = 4000,
    seed: Seed = 1,
    scenario: Annotated[
        str | None,
        typer.Option(help="Which one; by default the weighted ones, or the first that both have."),
    ] = None,
    stock: Stock = None,
) -> None:
    """Say why the advice changed, by going from one assessment to the other a subject at a time."""
    from bayesdolphin.report.bridge import steps
    from bayesdolphin.results import folder
    from bayesdolphin.workflows import bridging
    from bayesdolphin.workflows.runs import Options

    options = Options(draws, seed)
    folder.require_writable(out, bridging.FILES)
    with terminal.progress() as progress:
        found = bridging.bridge(old, new, options, scenario, stock, progress)
        folder.write(out, bridging.output_files(found))
    terminal.say(f"{found.name}\n\n{steps.lead(found)}", "bold")
    terminal.say(" ".join(steps.sequel(found)))
    for failure in steps.failures(found):
        terminal.alert(failure)
    terminal.table(steps.steps_table(found))
    for table in (table for each in found.steps for table in steps.changes(each)):
        terminal.table(table, words=True)
    finish(out / bridging.PAGE, [check for each in found.steps for check in each.findings.checks])


def verify(directory: Saved) -> None:
    """Run a result's archive again, and list what differs from the saved result."""
    from bayesdolphin.report.parts import ShownTable
    from bayesdolphin.workflows import verifying

    has_failed, faults = False, list[str]()
    for place in verifying.results_in(directory):
        try:
            with terminal.progress() as progress:
                found = verifying.verify(place, progress)
        except InputError as error:
            faults += error.faults
            continue
        count = sum(each.matters for each in found)
        has_failed |= count > 0
        if count:
            terminal.say(f"{place} is not reproduced. Figures that differ: {count}.", "bold red")
        elif found:
            terminal.say(f"{place} is reproduced within Monte Carlo error.", "bold")
        else:
            terminal.say(f"{place} is reproduced exactly, with the same versions.", "bold")
        if shown := sorted(found, key=lambda x: (x.is_a_figure, not x.matters))[:_MOST_LISTED]:
            rows = [[f"{x.subject} *" if x.matters else x.subject, x.saved, x.now] for x in shown]
            caption = "A star marks a difference that is too large to come from the random draws."
            if found[_MOST_LISTED:]:
                caption += f" There are {len(found) - _MOST_LISTED:,} more."
            terminal.table(ShownTable(caption, ["What differs", "Saved", "Now"], rows), words=True)
    if faults:
        raise InputError(*faults)
    if has_failed:
        raise typer.Exit(FAILED_CHECK)
