"""The user's `replace` and `fill_down`, which mend cells without a change to her file."""

import copy
import dataclasses
from collections.abc import Collection
from itertools import pairwise

from bayesdolphin.basics.wording import counted
from bayesdolphin.tables.cells import normalised, rough_number
from bayesdolphin.tables.header import shown
from bayesdolphin.tables.table import Table
from bayesdolphin.tables.totals import find_totals, leave_out_unplaced_totals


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
    account, rows = copy.deepcopy(table.account), [*table.rows[:-1], last]
    trial = dataclasses.replace(table, rows=rows, account=account, faults=[], repeats={})
    leave_out_unplaced_totals(trial, find_totals(trial))
    if last not in trial.rows[-1:]:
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
