"""The one reader of users' tables: from a file to the data rows that the user has asked for."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np

from bayesdolphin.basics.faults import write
from bayesdolphin.tables import mending, settling, summaries
from bayesdolphin.tables.cells import (
    UNCALCULATED,
    NumberFormat,
    has_failed,
    is_missing,
    may_be_thousands,
    normalised,
    rough_number,
)
from bayesdolphin.tables.grid import Grid, read_grid
from bayesdolphin.tables.header import Column, Wanted, shown, text_of
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.layout import laid_out
from bayesdolphin.tables.row_filter import apply_filters
from bayesdolphin.tables.table import Table
from bayesdolphin.tables.workbook import Merged

Keep = Literal["parts", "totals", "all"]


def read_table(
    source: TableFile, folder: Path, columns: Sequence[Column], keep: Keep = "parts"
) -> Table:
    """Open a table, down to its data rows that pass the filter.

    Where a year has both a total and its parts, `keep` says which are used. With "all", failed
    cells are left for the caller to judge too.
    """
    wanted = Wanted(source, columns)
    return table_in(read_grid(source, folder, wanted.score), wanted, keep)


def table_in(grid: Grid, wanted: Wanted, keep: Keep = "parts") -> Table:
    """`read_table`, for a file that is already open."""
    source, (table, places) = wanted.source, laid_out(grid, wanted)
    filters = {_position(table, header, "where"): x for header, x in source.where.items()}
    table.account.uses = dict.fromkeys(filters, "a filter") | table.account.uses
    table.account.ignored = {_position(table, x, "ignore") for x in source.ignore.columns}
    mending.replace_cells(table)
    filled = mending.fill_down(table, {_position(table, x, "fill_down") for x in source.fill_down})
    if keep != "all":
        mending.settle_units(table)
    _settle_decimal_mark(table)
    _blank_ignored_values(table)
    mending.read_percentages(table)
    _add_columns(table, places)
    if filled and keep != "all":
        mending.unfill_grand_total(table, filled)
    found = summaries.find_summaries(table, by_words_alone=keep == "all")
    settling.leave_out_what_is_no_record(table, found)
    _refuse_failed_cells(table, list(filters))
    apply_filters(table, filters)
    if keep != "all":
        _refuse_failed_cells(table, [x for each in places.values() for x in each])
        _refuse_merged_amounts(table)
        settling.settle(table, found, set(filters), keep == "totals")
    return table


def _position(table: Table, header: str, key: str) -> int:
    def bare(text: str) -> str:
        return normalised(text).translate(dict.fromkeys(map(ord, "_.-")))

    matches = (
        [x for x, text in enumerate(table.header) if form(text) == form(header)]
        for form in (str, normalised, bare)
    )
    if not (places := next(filter(None, matches), [])):
        table.fail(f'has no column "{header}", which `{key}` names. It has {shown(table.header)}')
    if len(places) > 1 and header:
        table.fail(f'has more than one column "{header}". Rename all but one')
    return places[0]


def _settle_decimal_mark(table: Table) -> None:
    if table.source.decimal is None:
        used = {cell for column in table.positions for cell in table.cells(column)}
        delimiter = table.grid.delimiter
        table.format = NumberFormat.inferred(used, delimiter)
        if table.format.decimal is None and delimiter != ",":
            others = {cell for _, cells in table.rows[:1000] for cell in cells}
            table.format = NumberFormat.inferred(others, delimiter, if_mixed=None)


def refuse_points_for_thousands(table: Table, column: str, is_large: bool = False) -> None:
    """Ask about amounts such as 5.200, which may be thousands whatever the other columns use.

    Unless the column `is_large`, it takes a final zero, or whole numbers beside them, to raise the
    doubt: neither is how a computer rounds.
    """
    cells = {cell for cell in set(table.cells(column)) if not is_missing(cell)}
    pointed = {cell for cell in cells if isinstance(cell, str) and "." in cell}
    if table.source.decimal or table.format.decimal == "," or not pointed:
        return
    is_unlike_rounding = cells - {"0"} != pointed or any(cell.endswith("0") for cell in pointed)
    others = (x for name in table.positions for x in set(table.cells(name)) if isinstance(x, str))
    has_three_decimals = any(x[-4:-3] == "." and not may_be_thousands(x) for x in others)
    if all(map(may_be_thousands, pointed)) and (
        is_large or (is_unlike_rounding and not has_three_decimals)
    ):
        index = next(x for x, cell in enumerate(table.cells(column)) if cell in pointed)
        cell = str(table.cells(column)[index])
        problem = (
            f"which may mean {cell.replace('.', '')} or {rough_number(cell):g}. For thousands, "
            "write the numbers without their points; otherwise, " + write(decimal=".")
        )
        table.fault(index, table.positions[column], problem)


def _blank_ignored_values(table: Table) -> None:
    """If 99 stands for an unknown age, a count of 99 beside a known age is still a count."""
    ignored = {NumberFormat(".").label(x) for x in table.source.ignore.values} - {""}
    if not ignored:
        return
    hits = {
        x: table.marks(x, lambda cell: table.format.label(cell) in ignored)
        for x in table.account.uses
    }
    amounts = [x for name, x in table.positions.items() if table.columns[name].kind == "amount"]
    elsewhere = np.any([hit for x, hit in hits.items() if x not in amounts], axis=0)
    for position, hit in hits.items():
        is_blank = hit & elsewhere if position in amounts and elsewhere.any() else hit
        for index in np.flatnonzero(is_blank):
            table.rows[index][1][position] = "NA"


def _add_columns(table: Table, places: dict[str, list[int]]) -> None:
    """Labels that are joined from several columns, and values that are `set`."""
    for name, parts in places.items():
        if len(parts) > 1:
            table.positions[name] = len(table.header)
            table.header.append(" and ".join(table.header[x] for x in parts))
            for _, cells in table.rows:
                cells.append(" ".join(text_of(cells[x]) for x in parts if cells[x] != ""))
    for name, value in table.source.set.items():
        table.positions[name] = len(table.header)
        table.header.append(f"set.{name}")
        for _, cells in table.rows:
            cells.append(value if isinstance(value, str) else float(value))
    table.account.uses |= {position: name for name, position in table.positions.items()}


def _refuse_failed_cells(table: Table, positions: list[int]) -> None:
    for position in positions:
        for index in np.flatnonzero(table.marks(position, has_failed)):
            row, cells = table.rows[index]
            problem = (
                "a formula that was never calculated. Open the file in a spreadsheet, and save it"
                if cells[position] == UNCALCULATED
                else f"the error {cells[position]}. Mend its formula, or write NA if it is unknown"
            )
            cell = f"cell {table.grid.address(row, position)} ({table.header[position]})"
            table.faults.append(f"{table.name}, {cell} holds {problem}.")
    if table.has_faults:
        table.raise_faults()


def _refuse_merged_amounts(table: Table) -> None:
    for name in table.positions if table.grid.sheet else ():
        if table.columns[name].kind == "amount":
            is_merged = np.array([isinstance(x, Merged) for x in table.cells(name)], dtype=bool)
            problem = "in a cell merged with the row above. Give each row its own part of it"
            table.refuse(is_merged, name, problem)
