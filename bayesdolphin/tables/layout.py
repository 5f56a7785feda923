"""Which rows of a grid are titles, headers and notes, and which are data.

This goes by where the values are, which holds in any language.
"""

import math
import re
from collections import Counter
from itertools import pairwise

import numpy as np

from bayesdolphin.tables.cells import (
    Cell,
    CellError,
    NumberFormat,
    has_failed,
    is_missing,
    normalised,
    rough_number,
)
from bayesdolphin.tables.grid import Grid, best_header
from bayesdolphin.tables.header import Wanted, text_of
from bayesdolphin.tables.ledger import Account
from bayesdolphin.tables.table import Table

_WORD = re.compile(r"[^\W\d_]{2,}")


def laid_out(grid: Grid, wanted: Wanted) -> tuple[Table, dict[str, list[int]]]:
    """The rows under the first header, and the positions of each column's headers."""
    start = first_header(grid, wanted)
    number, cells = grid.rows[start]
    header = list(map(text_of, cells))
    places, faults = wanted.positions(header, grid.name)
    if faults:
        raise grid.refusal(*faults)
    table = Table(
        source=wanted.source,
        grid=grid,
        header=header,
        rows=grid.rows[start + 1 :],
        positions={name: each[0] for name, each in places.items()},
        columns={each.name: each for each in wanted.columns},
        format=NumberFormat(wanted.source.decimal),
        account=Account(number, titles=start, width=len(header)),
    )
    table.account.uses = {place: name for name, each in places.items() for place in each}
    _refuse_data_above(table, start)
    _refuse_titled_blocks(table, wanted)
    _leave_out_notes(table)
    _align_under_later_headers(table, wanted)
    return table, places


def first_header(grid: Grid, wanted: Wanted) -> int:
    """The best header, unless an earlier one will do and has data under it."""
    best, score = best_header(grid.rows, wanted.score)
    if score < 1:  # The best may then be a row of data that holds a word such as "mature".
        widths = [len(cells) - cells.count("") for _, cells in grid.rows[: best + 1]]
        return next((x for x, width in enumerate(widths) if width >= widths[best]), best)
    for position in range(best - 1):
        fits, (_, below) = wanted.score(grid.rows[position][1]) >= 1, grid.rows[position + 1]
        if fits and wanted.score(below) < 1 and not all(math.isnan(rough_number(x)) for x in below):
            return position
    return best


def _refuse_data_above(table: Table, start: int) -> None:
    def holds_a_value(cells: list[Cell], column: str) -> bool:
        try:
            return table.number(column, rough_number(cells[table.positions[column]])) >= 0
        except (CellError, IndexError):
            return False

    numeric = [x for x in table.positions if table.columns[x].kind != "label"]
    needed = [name for name in numeric if table.columns[name].required]
    for row, cells in table.grid.rows[:start]:
        if needed and all(holds_a_value(cells, name) for name in needed):
            table.fail(
                f"has what looks like data in {table.grid.place(row)}, above its header in "
                f"{table.grid.place(table.account.header_row)}. Move it under the header, or "
                "delete it"
            )


def _refuse_titled_blocks(table: Table, wanted: Wanted) -> None:
    """A title within the data, such as "Males", says something of its rows that would be lost."""

    def is_a_title(cells: list[Cell]) -> bool:
        if len(cells) - cells.count("") != 1 or len(table.header) == 1:
            return False
        text = _first_filled(cells)[1]
        return _is_text(text) and not any(map(str.isdigit, str(text)))

    opens_with_one = bool(table.rows) and is_a_title(table.rows[0][1])
    for (row, cells), (_, below) in pairwise(table.rows[1:]):
        if is_a_title(cells) and not is_a_title(below):
            is_second = opens_with_one and not _is_a_comment(cells)
            if is_second or wanted.score(below) >= 1:
                table.fail(
                    f'has the title "{_first_filled(cells)[1]}" in {table.grid.place(row)}, over '
                    "rows that would be pooled with those above. If they differ, as in sex or "
                    "fleet, say so in a column. Then delete the title"
                )


def _leave_out_notes(table: Table) -> None:
    """Notes are the rows of prose after the last data, and lone cells that start with "#"."""
    is_note = np.array([_is_a_comment(cells) for _, cells in table.rows], dtype=bool)
    seen: Counter[tuple[int, Cell]] = Counter()
    for index in reversed(range(len(table.rows))):
        cells = table.rows[index][1]
        if not seen and not is_note[index] and _is_prose(_first_filled(cells)[1], table):
            seen.update(
                (x, row[x]) for _, row in table.rows for x in table.account.uses if x < len(row)
            )
        if not (is_note[index] or _is_a_note(cells, table, seen)):
            break
        is_note[index] = True
    table.leave_out(is_note, "a note")


def _first_filled(cells: list[Cell]) -> tuple[int, Cell]:
    return next((position, cell) for position, cell in enumerate(cells) if cell != "")


def _is_a_comment(cells: list[Cell]) -> bool:
    if not (isinstance(first := cells[0], str) and first.startswith("#")):
        return False
    if has_failed(first) or is_missing(first):
        return False
    return bool(re.match(r"#\s+(?!\d+$)", first)) or not any(cells[1:])


def _is_prose(cell: Cell, table: Table) -> bool:
    """Words that could not be a slip for a value, as "5 years" or a lone "adult" could."""
    if not isinstance(cell, str) or is_missing(cell) or has_failed(cell):
        return False
    codes = {normalised(x) for each in table.source.codes.values() for x in each}
    if normalised(cell) in codes or (codes and set(normalised(cell)) <= {*codes, *"01."}):
        return False  # a code, or a history that is spelt in codes
    if not any(map(str.isalnum, cell)):  # a rule or a fence
        return True
    words = _WORD.findall(cell)
    if cell[0].isdigit() or not words:
        return len(words) > 1
    return len(table.account.uses) > 1 or cell != words[0]


def _is_a_note(cells: list[Cell], table: Table, seen: Counter[tuple[int, Cell]]) -> bool:
    """Prose with no value beside it, or with one stray value where a comma has split it.

    A value is a number, a mark for a missing one, or a word that other rows have there too.
    """
    start, text = _first_filled(cells)
    if not _is_prose(text, table):
        return False
    filled = [(x, cells[x]) for x in table.account.uses if x < len(cells) and cells[x] != ""]
    values = sum(
        seen[position, cell] > 1 or (position != start and not _is_text(cell))
        for position, cell in filled
    )
    read_as = table.account.uses.get(start)
    is_no_record = len(cells) < len(table.header) or (
        read_as is not None and table.columns[read_as].kind != "label"
    )
    is_split = " " in str(text) and is_no_record and len(filled) < len(table.account.uses)
    return values <= is_split


def _is_text(cell: Cell) -> bool:
    is_special = is_missing(cell) or has_failed(cell)
    return isinstance(cell, str) and not is_special and bool(_WORD.search(cell))


def _align_under_later_headers(table: Table, wanted: Wanted) -> None:
    """A later header may have other columns, or another order. Each row goes by its own."""
    anchor, first = min(table.account.uses), list(map(normalised, table.header))
    at_anchor = {cells[anchor] for _, cells in table.rows if anchor < len(cells)}
    titles = {x for x in at_anchor - {""} if normalised(x) in first or wanted.is_a_header(x)}
    order, width, is_header = None, len(table.header), np.zeros(len(table.rows), dtype=bool)
    for index, (row, cells) in enumerate(table.rows):
        if anchor < len(cells) and cells[anchor] in titles and wanted.score(cells) >= 1:
            is_header[index], width = True, len(cells)
            is_same = list(map(normalised, cells)) == first
            order = None if is_same else _order(table, wanted, row, list(map(text_of, cells)))
        elif len(cells) > width and any(cell != "" for cell in cells[width:]):
            table.faults.append(
                f"{table.name}, {table.grid.place(row)} has {len(cells)} cells under {width} "
                "headers. Put quotes around any cell that holds the separator."
            )
        elif order:
            by_place = dict(zip(order, cells, strict=False))
            table.rows[index] = row, [by_place.get(x, "") for x in range(len(table.header))]
    width = table.account.width = len(table.header)
    for index, (row, cells) in enumerate(table.rows):
        if len(cells) != width:
            table.rows[index] = row, (cells + [""] * width)[:width]
    table.leave_out(is_header, "a repeated header")


def _order(table: Table, wanted: Wanted, row: int, header: list[str]) -> list[int]:
    """The table's position for each cell under a later header. New columns are added to it."""
    ours, _ = wanted.positions(table.header, table.name)
    theirs, faults = wanted.positions(header, table.name)
    if faults or theirs.keys() != ours.keys():
        table.fail(
            f"has another header in {table.grid.place(row)}, which differs from the first in the "
            "columns that are read. Give both parts the same columns, or keep only one"
        )
    order = {a: b for name in theirs for a, b in zip(theirs[name], ours[name], strict=True)}
    for position, text in enumerate(header):
        if position not in order:
            same = (x for x, y in enumerate(table.header) if normalised(y) == normalised(text))
            order[position] = next((x for x in same if x not in order.values()), len(table.header))
            table.header += [text] * (order[position] == len(table.header))
    return [order[position] for position in range(len(header))]
