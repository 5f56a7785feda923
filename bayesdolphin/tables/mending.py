"""Mending cells without a change to her file: `replace`, `fill_down`, units and percentages."""

import dataclasses
import math
import re
from collections.abc import Collection
from itertools import pairwise

import numpy as np

from bayesdolphin.basics.faults import write
from bayesdolphin.basics.wording import counted
from bayesdolphin.tables.cells import Cell, has_failed, is_missing, normalised, rough_number
from bayesdolphin.tables.header import shown, text_of
from bayesdolphin.tables.summaries import find_summaries
from bayesdolphin.tables.table import Table


def replace_cells(table: Table) -> None:
    """In the columns that are read or filtered on."""
    for old, new in table.source.replace.items():
        sought, count = normalised(old), 0
        for position in table.account.uses:
            same = {x for x in set(table.cells_at(position)) if normalised(x) == sought}
            for cells in (cells for _, cells in table.rows if cells[position] in same):
                cells[position] = new if isinstance(new, str) else float(new)
                count += 1
        table.account.mends[f'"{old}" replaced in'] = counted(count, "cell")
        if not count:
            table.doubt(f'has no cell "{old}" among those that are read. Remove it from `replace`')


def fill_down(table: Table, positions: Collection[int]) -> list[int]:
    """Each blank takes the cell above it. Gives the positions that were filled in the last row."""
    in_last_row = [x for x in positions if table.rows and table.rows[-1][1][x] == ""]
    for position in positions:
        read_as = table.columns.get(table.account.uses.get(position, ""))
        if read_as and read_as.kind == "amount":
            header = table.header[position]
            table.fail(f'has amounts under "{header}", which `fill_down` would count again')
        for (_, above), (_, cells) in pairwise(table.rows):
            if cells[position] == "":
                cells[position] = above[position]
        table.account.mends["filled down"] = shown([table.header[x] for x in sorted(positions)])
    return in_last_row


def unfill_grand_total(table: Table, filled: Collection[int]) -> None:
    """A total at the foot has a blank for its year too, and belongs to no block."""
    row, cells = table.rows[-1]
    last = row, ["" if position in filled else x for position, x in enumerate(cells)]
    summary = find_summaries(dataclasses.replace(table, rows=[*table.rows[:-1], last])).get(row)
    if summary and not summary.could_be_data:
        table.rows[-1] = last


def read_percentages(table: Table) -> None:
    """Under a header with "%", numbers that could not be shares or CVs are percentages."""
    for name, position in table.positions.items():
        column, header = table.columns[name], table.header[position]
        if not (column.kind == "number" and column.high <= 10 and "%" in header):
            continue
        bare = {x for x in table.cells(name) if "%" not in str(x) and rough_number(x) > 0}
        values = list(map(rough_number, bare))
        if values and min(values) > 1 and max(values) > column.high:
            for cells in (cells for _, cells in table.rows if cells[position] in bare):
                cell = cells[position]
                cells[position] = f"{cell}%" if isinstance(cell, str) else cell / 100
            table.account.mends[f'"{header}" read as'] = "percentages"


def settle_units(table: Table) -> None:
    """A first row with words in every column of numbers holds units, or more of the header.

    It may say "thousands", so it is left out only once the user has listed its words.
    """
    numeric = [x for name, x in table.positions.items() if table.columns[name].kind != "label"]
    if len(table.rows) < 2 or not numeric:
        return
    (row, first), (_, second) = table.rows[:2]
    units = {x: text_of(first[x]) for x in numeric if not is_missing(first[x])}
    if (
        not units
        or any(_holds_a_value(table, x, first[x]) for x in numeric)
        or has_failed(next(iter(units.values())))
    ):
        return
    is_header = [x for x in units if not math.isnan(rough_number(second[x]))]
    if len(is_header) < min(2, len(numeric)) and not any(
        re.search(r"[%(\[]", units[x]) for x in is_header
    ):
        return
    if not set(map(normalised, units.values())) <= set(map(normalised, table.source.ignore.values)):
        table.fail(
            f"has a row of units, or a second row of headers, in {table.grid.place(row)}: "
            f"{shown(list(units.values()))}. If the figures need no converting but for "
            "percentages, "
            + write(ignore={"values": list(dict.fromkeys(units.values()))})
            + ". Otherwise convert them, and delete that row"
        )
    table.leave_out(np.arange(len(table.rows)) == 0, "units")
    for position in (x for x, unit in units.items() if "%" in unit and "%" not in table.header[x]):
        table.header[position] += " (%)"


def _holds_a_value(table: Table, position: int, cell: Cell) -> bool:
    """A number or a date; or a word that other rows have too, as a code for a state is."""
    if is_missing(cell):
        return False
    is_shared = any(cells[position] == cell for _, cells in table.rows[1:200])
    return is_shared or not isinstance(cell, str) or bool(re.match(r"[^\w(\[]*\d", cell))
