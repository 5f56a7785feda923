"""Nmin and PBR for a whole table of stocks."""

import contextlib
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from bayesdolphin.advice.rules.pbr import minimum_abundance, potential_biological_removal
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.wording import listed, number
from bayesdolphin.report import parts
from bayesdolphin.report.export.workbook.cells import Number, Worksheet
from bayesdolphin.report.export.workbook.writer import xlsx
from bayesdolphin.results import folder
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.results.summary_files import csv_bytes
from bayesdolphin.tables.cells import Cell, CellError, NumberFormat, is_missing, normalised
from bayesdolphin.tables.header import Column, told_apart
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table
from bayesdolphin.tables.table import Table
from bayesdolphin.workflows.table_options import as_options

ADDED = ("n_min_computed", "pbr_computed", "pbr_status", "pbr_note")
_COLUMNS = (
    Column("n", "amount", required=False, lookalikes=("n",)),
    Column("n_cv", "number", required=False, high=10, lookalikes=("n_cv",)),
    Column("n_min", "amount", required=False, lookalikes=("n_min",)),
    Column("r_max", "number", high=0.3),
    Column("rf", "number", high=1),
    Column("pbr", "amount", required=False, lookalikes=("pbr",)),
)
_NOT_PUBLISHED = {
    "",
    "-",
    "--",
    "\u2013",
    "\u2014",
    ".",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
}
_OTHER_WORKBOOKS = (".xls", ".xlsm", ".xlsb", ".ods")
_FLAGGED = ("differs", "undetermined")
_AGREES_WITHIN = 0.05  # of the published figure, or this many animals


@dataclass(frozen=True)
class StockRow:
    """A row as it was, and what follows from it.

    `status` is "agrees" or "differs" beside a published PBR, and "undetermined" beside words in
    place of one. Else it is "computed" or "incomplete".
    """

    row: int
    cells: list[Cell]
    nmin: float | None
    pbr: float | None
    status: str
    note: str
    recovery_factor: float | None


@dataclass(frozen=True)
class StockTable:
    header: list[str]
    rows: list[StockRow]
    read: TableNote
    format: NumberFormat


def pbr_table(source: TableFile) -> StockTable:
    """Every row is kept: one that cannot be computed says why."""
    try:
        table = read_table(source, Path(), _COLUMNS, keep="all")
    except InputError as error:
        raise InputError(*map(as_options, error.faults)) from error
    _require_fitting_header(table)
    return with_pbr(table, {})


def open_stocks(source: TableFile, further: Sequence[Column]) -> Table:
    """The table, for a job that reads `further` columns of it before it calls `with_pbr`."""
    table = read_table(source, Path(), [*_COLUMNS, *further], keep="all")
    _require_fitting_header(table)
    return table


def _require_fitting_header(table: Table) -> None:
    if "n_min" not in table and not ("n" in table and "n_cv" in table):
        table.fail("needs a column n_min, or the columns n and n_cv")
    if taken := [name for name in ADDED if name in table.header]:
        raise InputError(
            f"{table.name} already has the column {taken[0]}. Start from the original table."
        )


def with_pbr(table: Table, totals: Mapping[str, float]) -> StockTable:
    read, width = table.finish(totals), table.account.width
    return StockTable(
        table.header[:width],
        [_stock(table, row, cells[:width]) for row, cells in table.rows],
        read,
        table.format,
    )


def _stock(table: Table, row: int, cells: list[Cell]) -> StockRow:
    known, unreadable = {}, {}
    for name in (column.name for column in _COLUMNS if column.name in table):
        if not is_missing(cell := cells[table.positions[name]]):
            try:
                known[name] = table.number(name, cell)
            except CellError as error:
                unreadable[name] = f'{name} is "{cell}", {as_options(error.problem)}'
    from_estimate = None
    if "n" in known and "n_cv" in known:
        from_estimate = float(minimum_abundance(known["n"], known["n_cv"]))
    # A stated Nmin wins, so one that cannot be read must not be quietly replaced.
    nmin = None if "n_min" in unreadable else known.get("n_min", from_estimate)
    if nmin is None or "r_max" not in known or "rf" not in known:
        return StockRow(
            row=row,
            cells=cells,
            nmin=nmin,
            pbr=None,
            status="incomplete",
            note=_why_not(known, unreadable, nmin),
            recovery_factor=known.get("rf"),
        )
    pbr = float(potential_biological_removal(nmin, known["r_max"], known["rf"]))
    notes = list(unreadable.values())
    if from_estimate is not None and not math.isclose(nmin, from_estimate, rel_tol=_AGREES_WITHIN):
        notes.append(f"n_min is used as given; n and n_cv would give {number(from_estimate)}")
    status = "computed"
    if "pbr" in known:
        agrees = abs(pbr - known["pbr"]) <= _AGREES_WITHIN * max(known["pbr"], 1) + 1e-12
        status = "agrees" if agrees else "differs"
        if not agrees:
            notes.insert(
                0, f"the table has PBR {known['pbr']:g}, but its own figures give {number(pbr)}"
            )
    elif "pbr" in table and normalised(said := cells[table.positions["pbr"]]) not in _NOT_PUBLISHED:
        status = "undetermined"
        notes = [note for note in notes if note != unreadable.get("pbr")]
        notes.insert(0, f'the table gives PBR as "{said}", so the figure here is not one to use')
    return StockRow(row, cells, nmin, pbr, status, "; ".join(notes), known["rf"])


def _why_not(known: Mapping[str, float], unreadable: Mapping[str, str], nmin: float | None) -> str:
    needed = [*(["n_min", "n", "n_cv"] if nmin is None else []), "r_max", "rf"]
    missing = [name for name in needed if name not in known and name not in unreadable]
    return "; ".join([*unreadable.values(), *([f"no {listed(missing)}"] if missing else [])])


def as_written(found: StockTable) -> tuple[list[str], Iterator[list[object]]]:
    """The header and the rows of the CSV."""

    def as_typed(cell: Cell) -> object:
        """The computed figures have decimal points, so the table's own get them too."""
        if isinstance(cell, str) and ("," in cell or ("." in cell and found.format.decimal == ",")):
            with contextlib.suppress(CellError):
                cell = found.format.number(cell)
        return int(cell) if isinstance(cell, float) and cell.is_integer() else cell

    rows = ([*map(as_typed, x.cells), x.nmin, x.pbr, x.status, x.note] for x in found.rows)
    return [*found.header, *ADDED], rows


def save(found: StockTable, path: Path) -> None:
    folder.write(path.parent, {path.name: table_bytes(path, *as_written(found))})


def table_bytes(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """A workbook if the path's ending says so, and else CSV."""
    if path.suffix.lower() in _OTHER_WORKBOOKS:
        raise InputError(f"{path} cannot be written in that format. End its name in .xlsx or .csv.")
    if path.suffix.lower() != ".xlsx":
        return csv_bytes(header, rows)
    heads = told_apart([x or "(no header)" for x in header])
    cells = [dict(zip(heads, map(_workbook_cell, row), strict=True)) for row in rows]
    return xlsx(path.stem, [Worksheet("Stocks", "", list(cells))])


def _workbook_cell(value: object) -> Number | str:
    if isinstance(value, int | float) and math.isfinite(value):
        return Number(value, "General")
    return "" if value is None else str(value)


def shown(found: StockTable, only_flagged: bool) -> parts.ShownTable:
    """The stocks for the terminal, each named by its first two columns of words."""
    own = {column.name for column in _COLUMNS}
    naming = [i for i, title in enumerate(found.header) if normalised(title) not in own]
    rows = [
        [
            str(each.row),
            ", ".join(
                [str(x) for i in naming if isinstance(x := each.cells[i], str) and x[:1].isalpha()][
                    :2
                ]
            ),
            *("-" if x is None else number(x, 4) for x in (each.nmin, each.pbr)),
            each.status,
            each.note,
        ]
        for each in found.rows
        if each.status in _FLAGGED or not only_flagged
    ]
    counts = [
        f"{count} {status}" for status, count in Counter(x.status for x in found.rows).items()
    ]
    left_out = "".join(
        f" Left out: {n} with {reason}." for reason, n in found.read.left_out.items()
    )
    caption = f"{len(found.rows)} stocks, by status: {listed(counts)}.{left_out}"
    if (ledger := found.read.ledger) and ledger.is_encoding_a_guess:
        caption += f" Read as {ledger.encoding}; if its letters are wrong, give --encoding."
    return parts.ShownTable(caption, ["Row", "Stock", "Nmin", "PBR", "Status", "Note"], rows)
