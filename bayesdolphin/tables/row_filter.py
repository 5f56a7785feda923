"""The user's `where`: which of a table's rows are used."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bayesdolphin.basics.wording import listed
from bayesdolphin.tables.cells import Cell, CellError, NumberFormat, is_missing
from bayesdolphin.tables.keys import Between
from bayesdolphin.tables.table import Table


def apply_filters(table: Table, filters: Mapping[int, Any]) -> None:
    """Keep the rows whose cells, at each position, are among those allowed."""
    if filters and "year" in table and table.positions["year"] not in filters:
        table.account.years_before_filters = set(table.cells("year"))
    passing = {position: _passing(table, position, x) for position, x in filters.items()}
    for position, allowed in passing.items():
        header, cells = table.header[position], table.cells_at(position)
        unknown = {cell for cell in set(cells) - allowed if is_missing(cell)}
        table.leave_out(np.array([cell in unknown for cell in cells], bool), f"no {header}")
        rejected = [cell not in allowed for cell in table.cells_at(position)]
        table.leave_out(np.array(rejected, bool), f"another {header}")


def _passing(table: Table, position: int, allowed: Any) -> set[Cell]:
    choices = allowed if isinstance(allowed, list) else [allowed]
    if "" not in choices:
        table.refuse_block_labels(position)
    header, distinct = table.header[position], set(table.cells_at(position))
    if isinstance(allowed, Between):
        return {cell for cell in distinct if _lies_between(cell, allowed, table, header)}
    labels = {cell: table.format.label(cell) for cell in distinct}
    wanted = {NumberFormat(".").label(str(choice)): choice for choice in choices}
    passing = {cell for cell in distinct if labels[cell] in wanted}
    # A choice that matches nothing may be a misspelling of a row that is being left out.
    if passing != distinct and (absent := sorted(wanted.keys() - labels.values())):
        seen = listed(sorted(set(labels.values())))
        table.fail(f"has no row where {header} is {wanted[absent[0]]!r}. Its values are {seen}")
    return passing


def _lies_between(cell: Cell, allowed: Between, table: Table, header: str) -> bool:
    if is_missing(cell):
        return False
    for parse in (table.format.number, table.format.year, lambda x: table.format.span(x)[0]):
        try:
            return allowed.holds(parse(cell))
        except CellError:
            continue
    raise table.grid.refusal(
        f'{table.name}: {header} is "{cell}", so it cannot be filtered by a range.'
    )
