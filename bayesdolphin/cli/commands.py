"""The commands. Each imports what it needs as it runs, so that `--help` is instant."""

import threading
from datetime import date
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bayesdolphin.basics.errors import InputError
from bayesdolphin.cli import terminal

if TYPE_CHECKING:
    from bayesdolphin.results.findings.verdicts import Check
    from bayesdolphin.workflows.table_options import TableArguments

BAD_INPUT, FAILED_CHECK = 2, 3

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

File = Annotated[Path, typer.Argument(metavar="FILE", help="An assessment file.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where to write; by default reports/NAME.")
]
Seed = Annotated[int, typer.Option(help="The same file, seed and versions give the same numbers.")]
Scenario = Annotated[str | None, typer.Option(help="Which scenario; by default the first.")]
WorkerCount = Annotated[int | None, typer.Option(help="How many cores to use; by default all.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use this Dask cluster instead.")
]


def _show_version(asked: bool) -> None:
    if asked:
        terminal.say(f"bayesdolphin {metadata.version('bayesdolphin')}")
        raise typer.Exit


@app.callback()
def bayesdolphin(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Is bycatch more than a dolphin population can bear? Start with: bayesdolphin init"""


def _destination(out: Path | None, file: Path) -> Path:
    return out or Path("reports") / file.stem


def _finish(written: Path, checks: "list[Check]") -> None:
    terminal.say(f"Written to {written}")
    if any(check.status == "fail" for check in checks):
        raise typer.Exit(FAILED_CHECK)


@app.command()
def init(
    example: Annotated[
        str | None, typer.Argument(help="Which one; by default dusky_dolphin.")
    ] = None,
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path(),
    show_list: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
    species: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Start from this toothed whale's generic life history."),
    ] = None,
) -> None:
    """Copy a worked assessment to start from; or, with --species NAME [DIR], write your own."""
    from bayesdolphin.workflows import examples

    if show_list:
        terminal.say("\n".join(examples.example_names()))
        return
    if species is None:
        file = examples.copy_example(example or examples.DEFAULT, directory)
    elif directory != Path():
        raise InputError(
            '--species takes one name and one folder. Put quotes around the name: "..."'
        )
    else:  # there is then no example to name, so the first argument is the folder
        file = examples.start_species(species, Path(example or ""))
    terminal.say(f"Written to {file}. Edit it, or run it as it is: bayesdolphin assess {file}")


@app.command()
def check(file: File) -> None:
    """Validate a file and its tables, and print every prior. Nothing is sampled."""
    from bayesdolphin.advice.recorded_inputs import aim, inputs
    from bayesdolphin.checks.catalogue import of_file
    from bayesdolphin.files.loading import load
    from bayesdolphin.report.alerts import with_scenarios
    from bayesdolphin.report.command_tables import prior_table
    from bayesdolphin.report.receipts import receipts
    from bayesdolphin.workflows.runs import require_possible

    assessment = load(file)
    require_possible(assessment)
    reference = list(inputs(assessment.scenario().model, {}))
    terminal.say(assessment.name, "bold")
    for scenario in assessment.parts:
        is_reference = scenario is assessment.scenario()
        shown = [x for x in inputs(scenario.model, {}) if is_reference or x not in reference]
        terminal.table(prior_table(scenario.name, shown, is_reference), words=True)
        if is_reference or aim(scenario.model) != aim(assessment.scenario().model):
            terminal.say(aim(scenario.model))
    notes = [note for scenario in assessment.parts for note in scenario.data.notes]
    for receipt in receipts(notes):
        terminal.table(receipt, words=True)
    terminal.say()
    for caution in of_file(assessment):
        terminal.say(with_scenarios(caution), "yellow" if caution.status == "warn" else "")
    terminal.say(f"{file} is valid.")


@app.command()
def assess(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Assessment files.")],
    out: Out = None,
    draws: Annotated[int, typer.Option(help="The total over four chains.")] = 4000,
    seed: Seed = 1,
    no_report: Annotated[bool, typer.Option("--no-report", help="Skip report.html.")] = False,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Reuse no earlier work.")] = False,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
) -> None:
    """Assess one stock or many: print the advice, and write the report and results."""
    import arviz_base  # noqa: F401  It looks through every module loaded so far, so it goes first.

    from bayesdolphin.workflows import batch
    from bayesdolphin.workflows.result import REPORT
    from bayesdolphin.workflows.runs import Options
    from bayesdolphin.workflows.workers import Workers

    options, pool = Options(draws, seed, not no_cache), Workers(workers, scheduler)
    if len(files) == 1:
        out = _destination(out, files[0])
        with terminal.progress() as progress:
            findings = batch.assess_one(
                files[0], out, options, with_report=not no_report, workers=pool, progress=progress
            )
        terminal.advice(findings)
        _finish(out if no_report else out / REPORT, findings.checks)
        return
    out = out or Path("reports")
    with terminal.progress() as progress:
        entries = batch.assess_many(
            files, out, options, with_report=not no_report, workers=pool, progress=progress
        )
    for entry in entries:
        if entry.was_skipped:
            terminal.say(f"Skipped, as nothing has changed: {entry.name}", stderr=True)
        if entry.findings:
            terminal.advice(entry.findings)
    if faults := [fault for entry in entries for fault in entry.faults]:
        terminal.say(f"Written to {out / batch.INDEX}, but not every file could be assessed.")
        raise InputError(*faults)
    _finish(
        out / batch.INDEX, [x for entry in entries if entry.findings for x in entry.findings.checks]
    )


@app.command("app")
def open_app(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A file to open.")] = None,
    port: Annotated[int, typer.Option(help="The port; by default any that is free.")] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Edit and run an assessment in your browser, on this computer only."""
    if not find_spec("shiny"):
        raise InputError(
            'The app needs the extra "app". In the folder that you installed bayesdolphin from, '
            'run: pip install ".[app]"'
        )
    import webbrowser

    from bayesdolphin.app.serving import serve

    def announce(address: str) -> None:
        terminal.say(f"The app is at {address}")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(file, port, announce, lambda words: terminal.say(words, "dim"))


@app.command()
def report(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A saved result.")],
) -> None:
    """Rebuild report.html from a saved result."""
    from bayesdolphin.workflows.result import REPORT, open_result

    result = open_result(directory)
    page = (directory if directory.is_dir() else directory.parent) / REPORT
    result.report(page)
    terminal.warnings(result.checks)
    _finish(page, result.checks)


@app.command()
def export(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A saved result.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write; by default DIR/export.")
    ] = None,
) -> None:
    """Write a saved result as a Word document, a workbook, and figures in PNG and SVG."""
    from bayesdolphin.workflows.result import open_result

    result = open_result(directory)
    out = out or (directory if directory.is_dir() else directory.parent) / "export"
    result.export(out)
    terminal.warnings(result.checks)
    _finish(out, result.checks)


@app.command()
def compare(
    directories: Annotated[list[Path], typer.Argument(metavar="DIR DIR...", help="Saved results.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write comparison.html here.")
    ] = None,
) -> None:
    """Set runs side by side: what changed in the inputs, and in the advice."""
    from bayesdolphin.report.alerts import alerts
    from bayesdolphin.report.command_tables import comparison_tables
    from bayesdolphin.report.html import template
    from bayesdolphin.results import comparison, folder, storage

    if len(directories) < 2:
        raise InputError("compare needs at least two saved results.")
    runs, names = [storage.read(each).findings for each in directories], list(map(str, directories))
    tables = list(comparison_tables(comparison.compare(runs), names))
    warnings = [(name, run.checks) for name, run in zip(names, runs, strict=True)]
    for name, checks in warnings:
        if alerts(checks):
            terminal.say(name, "bold")
            terminal.warnings(checks)
    for table in tables:
        terminal.table(table)
    if out:
        page = template("comparison").render(runs=names, tables=tables, warnings=warnings)
        folder.write(out, {"comparison.html": page.encode(errors="replace")})
        _finish(out / "comparison.html", [])


@app.command()
def calibrate(
    file: File,
    out: Out = None,
    simulations: Annotated[int, typer.Option(help="How many data sets to simulate and fit.")] = 200,
    seed: Seed = 1,
    scenario: Scenario = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
) -> None:
    """Test this very model on data simulated from its own priors."""
    from bayesdolphin.files.loading import load
    from bayesdolphin.results import folder
    from bayesdolphin.workflows import calibrating
    from bayesdolphin.workflows.workers import Workers

    assessment, out = load(file), _destination(out, file)
    folder.require_writable(out, calibrating.FILES)
    with terminal.progress() as progress:
        pool = Workers(workers, scheduler)
        found = calibrating.calibrate(
            assessment,
            scenario,
            simulations=simulations,
            seed=seed,
            workers=pool,
            progress=progress,
        )
        folder.write(out, calibrating.output_files(found))
    for verdict in found.checks:
        terminal.say(f"{verdict.status}: {verdict.message}")
    _finish(out / calibrating.FILES[0], found.checks)


@app.command()
def evaluate(
    file: File,
    out: Out = None,
    seed: Seed = 1,
    scenario: Scenario = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
) -> None:
    """Try rules for setting limits against Wade's biases, and tune them to the objective."""
    from bayesdolphin.files.loading import load
    from bayesdolphin.report.evaluation.trial_summary import (
        evaluation_advice,
        evaluation_tables,
        tuned_table,
    )
    from bayesdolphin.results import folder
    from bayesdolphin.workflows import evaluating
    from bayesdolphin.workflows.workers import Workers

    assessment, out = load(file), _destination(out, file)
    folder.require_writable(out, evaluating.FILES)
    with terminal.progress() as progress:
        found = evaluating.evaluate(
            assessment, scenario, seed, Workers(workers, scheduler), progress
        )
        folder.write(out, evaluating.output_files(found))
    terminal.warnings(found.checks)
    for paragraph in evaluation_advice(found):
        terminal.say(paragraph)
    for table in (tuned_table(found), *evaluation_tables(found).values()):
        terminal.table(table)
    _finish(out / evaluating.FILES[0], found.checks)


@app.command()
def pbr(
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="Columns n, n_cv, r_max, rf; or n_min.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Write the table with PBR added.")
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="NAME=HEADER", help="Your header for a column.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="Which sheet of a workbook.")] = None,
    decimal: Annotated[str | None, typer.Option(help='The decimal mark, "." or ",".')] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The text's encoding, such as cp1250.")
    ] = None,
    deaths: Annotated[
        Path | None,
        typer.Option(
            metavar="TABLE", help="Columns stock, fishery, year, deaths, cv: gives the US status."
        ),
    ] = None,
    deaths_column: Annotated[
        list[str] | None, typer.Option(metavar="NAME=HEADER", help="As --column, for the deaths.")
    ] = None,
    deaths_sheet: Annotated[str | None, typer.Option(help="As --sheet, for the deaths.")] = None,
    deaths_decimal: Annotated[
        str | None, typer.Option(help="As --decimal, for the deaths.")
    ] = None,
    deaths_encoding: Annotated[
        str | None, typer.Option(help="As --encoding, for the deaths.")
    ] = None,
) -> None:
    """Work out Nmin and PBR for a table of stocks, and flag published figures that differ."""
    from bayesdolphin.workflows import stock_table
    from bayesdolphin.workflows.table_options import TableArguments

    stocks = TableArguments(table, column or [], sheet, decimal, encoding)
    options = deaths_sheet, deaths_decimal, deaths_encoding
    if deaths:
        _status(stocks, TableArguments(deaths, deaths_column or [], *options, "--deaths-"), out)
        return
    if deaths_column or any(options):
        raise InputError("An option describes the table of deaths, so add --deaths TABLE.")
    found = stock_table.pbr_table(stocks.source())
    if out:
        stock_table.save(found, out)
    terminal.table(stock_table.shown(found, only_flagged=out is not None), words=True)
    if out:
        _finish(out, [])


def _status(stocks: "TableArguments", deaths: "TableArguments", out: Path | None) -> None:
    from bayesdolphin.workflows import status_table

    found = status_table.status_table(stocks, deaths)
    if out:
        status_table.save(found, out)
    for table in status_table.shown(found, is_saved=out is not None):
        terminal.table(table, words=True)
    for caution in status_table.cautions(found, date.today().year):
        terminal.say(f"Warning: {caution}", "yellow")
    if out:
        terminal.say(f"Written to {out} and {status_table.fisheries_path(out)}")
