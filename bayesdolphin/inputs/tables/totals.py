"""Rows that sum others, and would count them twice. One that only may do so is refused."""

import re
from collections.abc import Callable

import numpy as np

from bayesdolphin.inputs.tables.cells import CellError
from bayesdolphin.inputs.tables.grid import Cell, normalised
from bayesdolphin.inputs.tables.table import Table

_BARE_TOTAL = re.compile(r"((grand_|sub_?)?totals?|sum):?")
TOTAL = re.compile(rf"{_BARE_TOTAL.pattern}(_?\(.*|_(all|of|for)\w*)?|\w*totals?:?_?\d.*")
_BARE_PERHAPS = re.compile(r"all|combined|overall")
_PERHAPS = re.compile(rf"{_BARE_PERHAPS.pattern}|all_(?!other)\w+|both")
_COUNTS = ("count", "mature", "immature", "pregnant")
_YEARLY_SUMS = ("total_effort", "animals", "bycatch", "estimate")


def leave_out_totals(table: Table) -> None:
    for position, header in enumerate(table.header):
        is_total, is_unsure = _marks(table, position)
        if not (is_marked := is_total | is_unsure).any() or is_marked.all():
            continue
        if "year" in table:
            is_total &= _is_a_sum_of(table, is_total, ~is_marked)
        table.faults += [
            f'{table.name}, row {row}: {header} is "{cells[position]}", which may be a total, but '
            "is not clearly the sum of other rows. Reword it, or choose rows with `where`."
            for row, cells in (table.rows[index] for index in np.flatnonzero(is_marked & ~is_total))
        ]
        table.leave_out(is_total, "a total")


def _marks(table: Table, position: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows that this column calls totals, and those that it may.

    A cell that is neither read nor the first in its row may be a remark, such as "all dead". There
    only a bare word counts, and not even that where each row is one animal.
    """
    cells = table.cells_at(position)
    labels = {cell: normalised(cell) for cell in set(cells)}
    labels = {cell: x for cell, x in labels.items() if TOTAL.fullmatch(x) or _PERHAPS.fullmatch(x)}
    marks = np.zeros((2, len(cells)), bool)
    if labels:
        is_read, has_sums = position in table.positions.values(), _has_sums(table)
        for index, (_, row) in enumerate(table.rows):
            if label := labels.get(row[position]):
                if is_read or all(cell == "" for cell in row[:position]):
                    marks[:, index] = [bool(x.fullmatch(label)) for x in (TOTAL, _PERHAPS)]
                elif has_sums:
                    marks[:, index] = [
                        bool(x.fullmatch(label)) for x in (_BARE_TOTAL, _BARE_PERHAPS)
                    ]
    return marks[0], marks[1]


def _has_sums(table: Table) -> bool:
    counts = (_values(table, name, table.format.number) for name in _COUNTS if name in table)
    return "year" in table or any((each > 1).any() for each in counts)


def _is_a_sum_of(table: Table, is_total: np.ndarray, is_part: np.ndarray) -> np.ndarray:
    """Totals that can be left out without loss: their year has other rows, which hold as much."""
    years = _values(table, "year", table.format.year)
    amounts = [_values(table, name, table.format.number) for name in _YEARLY_SUMS if name in table]
    is_sum = np.isnan(years)
    for index in np.flatnonzero(is_total & ~is_sum):
        parts = is_part & (years == years[index])
        is_larger = any(each[index] > 1.05 * np.nansum(each[parts]) + 1 for each in amounts)
        is_sum[index] = parts.any() and not is_larger
    return is_sum


def _values(table: Table, column: str, parse: Callable[[Cell], float]) -> np.ndarray:
    """NaN for what cannot be read, which is a fault only in the rows that stay."""

    def value(cell: Cell) -> float:
        try:
            return parse(cell)
        except CellError:
            return np.nan

    cells = table.cells(column)
    known = {cell: value(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells], dtype=float)
