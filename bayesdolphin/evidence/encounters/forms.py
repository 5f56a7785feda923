"""Telling the shape in which a table of sightings comes."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from bayesdolphin.basics.faults import example, write
from bayesdolphin.evidence.encounters.histories import (
    COUNT,
    Histories,
    marks_of,
    of_the_living,
    open_histories,
)
from bayesdolphin.evidence.encounters.keys import SightingsTable
from bayesdolphin.evidence.encounters.lists import LIST, of_list
from bayesdolphin.evidence.encounters.matrices import of_matrix
from bayesdolphin.evidence.encounters.occasion_columns import Matrix, headed_alike, year_in
from bayesdolphin.evidence.encounters.strings import HISTORY, of_mark, of_strings
from bayesdolphin.tables.cells import Cell, is_missing, normalised, rough_number
from bayesdolphin.tables.grid import Grid, best_header, parted_by_spaces, read_grid
from bayesdolphin.tables.header import Wanted, shown, text_of
from bayesdolphin.tables.mark import read_mark
from bayesdolphin.tables.reader import table_in

COLUMNS = (
    *(replace(each, required=False) for each in (*LIST, HISTORY)),
    replace(COUNT, kind="label"),
)
"""Those of all its shapes."""

_TOP = 200  # rows enough to tell a table's shape


def read_histories(source: SightingsTable, folder: Path) -> Histories:
    # This refuses any other name under `columns`, and lets `count` be a list.
    Wanted(source, COLUMNS)
    mark = read_mark(source, folder)
    histories = of_mark(mark, source) if mark else _of_table(source, folder)
    table = histories.table
    if source.groups and not mark:
        table.doubt("is not a MARK file, so `groups` has no effect. Leave that out")
    if "year" in table or "date" in table:
        if source.live_and_dead:
            table.fail("is a list, which has no pairs of columns. Remove `live_and_dead`")
        return histories
    if source.id_separator:
        table.fail("is not a list of sightings, so `id_separator` has no effect. Leave that out")
    if histories.years is None and (source.occasion or (source.season_starts or 1) > 1):
        key = "occasion" if source.occasion else "season_starts"
        table.fail(f"is not read by its dates, so `{key}` has no effect. Leave that out")
    return of_the_living(histories, source)


def _of_table(source: SightingsTable, folder: Path) -> Histories:
    named = source.columns.keys() | source.set.keys()
    lists = [] if named & {"history", "count"} else [Wanted(source, LIST)]

    def is_a_list(cells: list[Cell]) -> bool:
        found = (
            x.positions(list(map(text_of, cells)), "")[0] for x in lists if x.score(cells) >= 1
        )
        return any((each.keys() | source.set.keys()) & {"year", "date"} for each in found)

    def score(cells: list[Cell]) -> float:
        """A header names a list's columns, or a history, or several occasions."""
        filled = len(cells) - cells.count("")
        distinct = list(dict.fromkeys(cells))  # of which a row of marks has few, however wide
        has_history = bool({"history", "ch"} & set(map(normalised, distinct)))
        has_occasions = all(headed_alike(list(map(text_of, x))) for x in (distinct, cells))
        return max(3 * is_a_list(distinct), 2 * has_history, has_occasions) + filled / 1e6

    grid = read_grid(source, folder, score, may_turn=False)
    if best_header(grid.rows, score)[1] < 1:
        grid = parted_by_spaces(grid)
    start, best = best_header(grid.rows, score)
    if lists and (is_a_list(grid.rows[start][1]) or named & {"year", "date", "month", "day"}):
        return of_list(table_in(grid, lists[0]), source)
    is_headed = best >= 2 or (best >= 1 and _heads_occasions(grid, start))
    grid, start = (grid, start) if is_headed else _with_a_header(grid, marks_of(source))
    return _of_histories(grid, start, is_headed, source)


def _of_histories(grid: Grid, start: int, is_headed: bool, source: SightingsTable) -> Histories:
    header, marks = list(map(text_of, grid.rows[start][1])), marks_of(source)
    taken = (x if isinstance(x, list) else [x] for x in source.columns.values())
    settled = set(map(normalised, sum(taken, [*source.ignore.columns, *source.where])))
    free = {x: _below(grid, start, x) for x, y in enumerate(header) if normalised(y) not in settled}
    if history := source.columns.get("history") or _column_of_strings(header, free, marks):
        return of_strings(open_histories(grid, source, {"history": history}, [HISTORY]))
    sure, doubtful = Matrix(header, free, marks).surveys(is_headed)
    if len(sure) > 1:
        return of_matrix(grid, start, sure, doubtful, source)
    top = max(grid.rows[:_TOP], key=lambda row: len(row[1]))[1]
    raise grid.refusal(
        f"{grid.name} is not a MARK file, a matrix of 0 and 1, or histories such as 01101. As a "
        "list of sightings, it needs the columns id, and year or date; its header seems to be "
        f"{shown(list(map(text_of, top)))}. To name yours, "
        + write(columns={"id": ..., "date": ...})
        + ". If it is a matrix of other marks, "
        + example(codes={"yes": ["x"]})
        + "."
    )


def _below(grid: Grid, start: int, place: int) -> list[Cell]:
    return [x[place] if place < len(x) else "" for _, x in grid.rows[start + 1 : start + _TOP]]


def _heads_occasions(grid: Grid, start: int) -> bool:
    """A row of data may hold years too, or ids that look like them. But so do the rows below it."""
    places = headed_alike(list(map(text_of, grid.rows[start][1])))[:20]
    below = [text_of(x) for place in places for x in _below(grid, start, place)]
    return sum(len(x) > 1 and (bool(year_in(x)) or x.isdigit()) for x in below) <= len(below) / 3


def _is_a_string(cell: Cell, marks: Mapping[str, bool]) -> bool:
    text = text_of(cell).lstrip("'").casefold()
    return len(text) > 1 and all(x == "." or x in marks for x in text)


def _column_of_strings(
    header: list[str], free: Mapping[int, list[Cell]], marks: Mapping[str, bool]
) -> str | None:
    named = (x for x in free if normalised(header[x]) in ("history", "ch"))
    shaped = (
        place
        for place, cells in free.items()
        if cells and np.mean([_is_a_string(x, marks) for x in cells]) > 0.5
        if not all(rough_number(x) in (0, 1) and "." in text_of(x) for x in cells)
    )
    return next((header[x] for found in (named, shaped) for x in found), None)


def _with_a_header(grid: Grid, marks: Mapping[str, bool]) -> tuple[Grid, int]:
    """The header is the row above the first history. If there is none, columns are numbered."""

    def histories_in(cells: list[Cell]) -> list[int]:
        marked = [x for x, cell in enumerate(cells) if cell != "" and normalised(cell) in marks]
        strings = [x for x, cell in enumerate(cells) if _is_a_string(cell, marks)]
        return marked if len(marked) > 1 else strings

    found = ((x, histories_in(cells)) for x, (_, cells) in enumerate(grid.rows[:_TOP]))
    first, places = next((each for each in found if each[1]), (1, []))
    while first and places and _is_a_faulty_history(grid.rows[first - 1][1], places):
        first -= 1
    if first > 0:
        return grid, first - 1
    width = max(len(cells) for _, cells in grid.rows[:_TOP])
    return grid.under([f"column {number}" for number in range(1, width + 1)]), 0


def _is_a_faulty_history(cells: list[Cell], places: list[int]) -> bool:
    """Other digits, where the row below has marks, must be refused and not taken for a header."""
    texts = [text_of(cells[x]) for x in places if x < len(cells)]
    if len(texts) < len(places) or not any(texts):
        return False
    is_numbering = len(texts) > 1 and texts == [str(x + 1) for x in range(len(texts))]
    return not is_numbering and all(is_missing(x) or re.fullmatch(r"[\d.]+", x) for x in texts)
