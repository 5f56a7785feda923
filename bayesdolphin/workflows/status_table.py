"""The US status table: a table of stocks, and the deaths of each in its fisheries."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from bayesdolphin.advice.rules import status
from bayesdolphin.advice.rules.status import NamedStock
from bayesdolphin.basics.errors import InputError
from bayesdolphin.files.status.fishery_deaths import read_fishery_deaths
from bayesdolphin.files.status.stock_list import STATUS_COLUMNS, name_key, named_stocks
from bayesdolphin.model.calendar import misdated
from bayesdolphin.report import status_table as words
from bayesdolphin.report.parts import ShownTable
from bayesdolphin.report.receipts import receipt
from bayesdolphin.results import folder
from bayesdolphin.results.findings.stock_status import StatusTable, StockStatus
from bayesdolphin.results.summary_files import csv_bytes
from bayesdolphin.tables.table import Table
from bayesdolphin.workflows import stock_table
from bayesdolphin.workflows.stock_table import StockRow, StockTable
from bayesdolphin.workflows.table_options import TableArguments


@dataclass(frozen=True)
class StocksAndDeaths:
    """`rows` and `status` hold the same stocks, in the same order."""

    rows: StockTable
    status: StatusTable
    receipts: list[ShownTable]


def status_table(stocks: TableArguments, deaths: TableArguments) -> StocksAndDeaths:
    """Both tables are read before either's faults are raised."""
    faults: list[str] = []
    named = None
    with _gathered(faults, stocks):
        table, named = _read_stocks(stocks)
    with _gathered(faults, deaths):
        source = deaths.source(joined=("stock", "fishery"))
        killed = read_fishery_deaths(source, named, status.YEARS_AVERAGED)
    if faults or named is None:
        raise InputError(*faults)
    rows = stock_table.with_pbr(table, {"stocks": len(named)})
    statuses = tuple(
        status.stock_status(
            stock, _computed(row), killed.by_stock.get(name_key(stock.name), []), killed.last_year
        )
        for stock, row in zip(named, rows.rows, strict=True)
    )
    found = StatusTable(
        year=killed.last_year,
        stocks=statuses,
        has_listings="listed" in table,
        has_survey_years="survey_year" in table,
        stocks_read=rows.read,
        deaths_read=killed.note,
        years_of_deaths=killed.rows,
    )
    noted = [_noted(row, x, found) for row, x in zip(rows.rows, statuses, strict=True)]
    receipts = [_reworded(receipt(rows.read), stocks), _reworded(receipt(killed.note), deaths)]
    return StocksAndDeaths(replace(rows, rows=noted), found, receipts)


@contextlib.contextmanager
def _gathered(faults: list[str], arguments: TableArguments) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults += map(arguments.reworded, error.faults)


def _read_stocks(arguments: TableArguments) -> tuple[Table, list[NamedStock]]:
    table = stock_table.open_stocks(arguments.source(joined=("stock",)), STATUS_COLUMNS)
    table.faults += [
        f"{table.name} already has the column {name}, which would be added. Rename yours."
        for name in words.STOCK_COLUMNS
        if name in table.header
    ]
    named = named_stocks(table)
    table.raise_faults()
    return table, named


def _computed(row: StockRow) -> status.ComputedPbr:
    return status.ComputedPbr(row.pbr, row.recovery_factor, row.status == "undetermined")


def _noted(row: StockRow, stock: StockStatus, table: StatusTable) -> StockRow:
    note = "; ".join(filter(None, [row.note, *words.notes(stock, table)]))
    return replace(row, status="undetermined" if stock.is_undetermined else row.status, note=note)


def _reworded(shown: ShownTable, arguments: TableArguments) -> ShownTable:
    (label, source), *rest = shown.rows
    return replace(shown, rows=[[label, arguments.reworded(source)], *rest])


def fisheries_path(out: Path) -> Path:
    return out.parent / f"{out.stem}_fisheries.csv"


def save(found: StocksAndDeaths, out: Path) -> None:
    """Both files, or neither."""
    header, rows = stock_table.as_written(found.rows)
    stocks = found.status.stocks
    with_status = ([*row, *words.stock_cells(x)] for row, x in zip(rows, stocks, strict=True))
    files = {
        out.name: stock_table.table_bytes(out, [*header, *words.STOCK_COLUMNS], with_status),
        fisheries_path(out).name: csv_bytes(words.FISHERY_COLUMNS, words.fishery_rows(stocks)),
    }
    folder.write(out.parent, files)


def shown(found: StocksAndDeaths, is_saved: bool) -> list[ShownTable]:
    """The receipts come first, so that the answer is what stays on the screen."""
    stocks, notes = found.status.stocks, [row.note for row in found.rows.rows]
    fisheries = [] if is_saved else [words.fisheries_table(stocks)]
    tables = [*fisheries, words.stocks_table(found.status), words.notes_table(stocks, notes)]
    return [*found.receipts, *(each for each in tables if each.rows)]


def cautions(found: StocksAndDeaths, this_year: int) -> list[str]:
    """`this_year` is the clock's, which gives a warning and changes nothing that is written."""
    old_by_now = [
        each.name
        for each in found.status.stocks
        if status.is_old(each.survey_year, this_year) and not each.has_old_survey
    ]
    return [
        *_misdated(found.status, this_year),
        *words.cautions(found.status, old_by_now, this_year),
    ]


def _misdated(table: StatusTable, this_year: int) -> Iterator[str]:
    surveys = {x.survey_year: f'the survey of "{x.name}"' for x in table.stocks if x.survey_year}
    for places, is_yearly in ((table.years_of_deaths, True), (surveys, False)):
        for each in misdated(places, this_year, is_yearly):
            yield each.question(places[each.year])
