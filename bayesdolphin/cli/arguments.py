"""What the commands share: their usual arguments, where they write, and how they end."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bayesdolphin.basics.file_names import storable
from bayesdolphin.cli import terminal

if TYPE_CHECKING:
    from bayesdolphin.results.findings.verdicts import Check

BAD_INPUT, FAILED_CHECK = 2, 3

File = Annotated[Path, typer.Argument(metavar="FILE", help="An assessment file, or its archive.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where to write; by default reports/NAME.")
]
Seed = Annotated[int, typer.Option(help="The same file, seed and versions give the same numbers.")]
Scenario = Annotated[str | None, typer.Option(help="Which scenario; by default the first.")]
WorkerCount = Annotated[int | None, typer.Option(help="How many cores to use; by default all.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use this Dask cluster instead.")
]
Saved = Annotated[Path, typer.Argument(metavar="DIR", help="A saved result.")]
Draws = Annotated[int, typer.Option(help="The total over four chains.")]
Stock = Annotated[str | None, typer.Option(help="Which stock, if the file has several.")]


def destination(out: Path | None, file_name: str, stock: str | None = None) -> Path:
    names = (storable(each) or "stock" for each in (Path(file_name).stem, stock) if each)
    return out or Path("reports", *names)


def finish(written: Path, checks: "list[Check]") -> None:
    terminal.say(f"Written to {written}")
    if any(check.status == "fail" for check in checks):
        raise typer.Exit(FAILED_CHECK)
