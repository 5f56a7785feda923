"""The commands. Each imports what it needs as it runs, so that `--help` is instant."""

import threading
from datetime import date
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bayesdolphin.basics.errors import InputError
from bayesdolphin.cli import assessing, reviewing, studies, terminal
from bayesdolphin.cli.arguments import File, finish

if TYPE_CHECKING:
    from bayesdolphin.files.loading import Assessment
    from bayesdolphin.workflows.table_options import TableArguments

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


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
    from bayesdolphin.files.inputs import read_inputs
    from bayesdolphin.files.loading import loaded
    from bayesdolphin.workflows.runs import require_possible

    inputs, faults = read_inputs(file), list[str]()
    for stock in inputs.stocks or [""]:
        try:
            require_possible(assessment := loaded(inputs.of_stock(stock or None)))
            _describe(assessment)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    terminal.say(f"{file} is valid.")


def _describe(assessment: "Assessment") -> None:
    from bayesdolphin.advice.recorded_inputs import aim, inputs
    from bayesdolphin.checks.catalogue import of_file
    from bayesdolphin.report.alerts import with_scenarios
    from bayesdolphin.report.command_tables import prior_table
    from bayesdolphin.report.receipts import receipts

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


for command in (
    assessing.assess,
    assessing.report,
    assessing.export,
    reviewing.compare,
    reviewing.bridge,
    reviewing.verify,
    studies.calibrate,
    studies.evaluate,
):
    app.command()(command)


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
        finish(out, [])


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
