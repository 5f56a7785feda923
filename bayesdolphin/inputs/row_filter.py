"""Which of a table's data rows are used: the user's `where`, and no row that sums others."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from bayesdolphin.errors import InputError
from bayesdolphin.inputs.cells import CellError, NumberFormat, is_missing
from bayesdolphin.inputs.grid import Cell, normalised
from bayesdolphin.inputs.schema.table import Between
from bayesdolphin.inputs.table import Table, label_of
from bayesdolphin.wording import listed

_BARE_TOTAL = re.compile(r"((grand_|sub_?)?totals?|sum):?")
TOTAL = re.compile(rf"{_BARE_TOTAL.pattern}(_?[(\d].*|_(all|of|for)\w*)?")
_PERHAPS_TOTAL = re.compile(r"all|all_\w+|combined|overall|both")


def apply_filters(table: Table, filters: Mapping[int, Any]) -> None:
    """Keep the rows whose cells, at each position, are among those allowed."""
    passing = {position: _passing(table, position, x) for position, x in filters.items()}
    for position, allowed in passing.items():
        header, cells = table.header[position], table.cells_at(position)
        unknown = {cell for cell in set(cells) - allowed if is_missing(cell)}
        table.leave_out(np.array([cell in unknown for cell in cells], bool), f"no {header}")
        rejected = [cell not in allowed for cell in table.cells_at(position)]
        table.leave_out(np.array(rejected, bool), f"another {header}")


def _passing(table: Table, position: int, allowed: Any) -> set[Cell]:
    table.refuse_merged_cells(position)
    header, distinct = table.header[position], set(table.cells_at(position))
    if isinstance(allowed, Between):
        return {cell for cell in distinct if _lies_between(cell, allowed, table, header)}
    labels = {cell: label_of(cell, table.format) for cell in distinct}
    choices = allowed if isinstance(allowed, list) else [allowed]
    wanted = {label_of(str(choice), NumberFormat(".")): choice for choice in choices}
    passing = {cell for cell in distinct if labels[cell] in wanted}
    # A choice that matches nothing may be a misspelling of a row that is being left out.
    if passing != distinct and (absent := sorted(wanted.keys() - labels.values())):
        seen = listed(sorted(set(labels.values())))
        table.fail(f"has no row where {header} is {wanted[absent[0]]!r}. Its values are {seen}")
    return passing


def _lies_between(cell: Cell, allowed: Between, table: Table, header: str) -> bool:
    if is_missing(cell):
        return False
    for parse in (table.format.number, table.format.year):
        try:
            return allowed.holds(parse(cell))
        except CellError:
            continue
    raise InputError(f'{table.name}: {header} is "{cell}", so it cannot be filtered by a range.')


def leave_out_totals(table: Table) -> None:
    """A row that sums others would count them twice. One that only may do so is refused."""
    for position, header in enumerate(table.header):
        cells = table.cells_at(position)
        labels = {cell: normalised(cell) for cell in set(cells) if isinstance(cell, str)}
        totals = {cell for cell, label in labels.items() if TOTAL.fullmatch(label)}
        marked = totals | {x for x, label in labels.items() if _PERHAPS_TOTAL.fullmatch(label)}
        if not marked or marked == set(cells):
            continue
        if position and position not in table.positions.values():  # "Total of 41" is a remark
            totals = {cell for cell in totals if _BARE_TOTAL.fullmatch(labels[cell])}
        is_marked = np.array([cell in marked for cell in cells], bool)
        is_total = np.array([cell in totals for cell in cells], bool)
        is_total &= ~_has_its_own_year(table, is_marked)
        table.faults += [
            f'{table.name}, row {table.rows[index][0]}: {header} is "{cells[index]}", which may '
            "be a total of other rows. Leave it out with `where`, or reword it."
            for index in np.flatnonzero(is_marked & ~is_total)
        ]
        table.leave_out(is_total, "a total")


def _has_its_own_year(table: Table, is_marked: np.ndarray) -> np.ndarray:
    """Rows of a year that no unmarked row has: leaving one out would lose the year."""
    if "year" not in table:
        return np.zeros(len(table.rows), bool)

    def year(cell: Cell) -> float | None:
        try:
            return table.format.year(cell)
        except CellError:
            return None

    years = list(map(year, table.cells("year")))
    others = {None, *(each for each, mark in zip(years, is_marked, strict=True) if not mark)}
    return np.array([each not in others for each in years], bool)
