"""Sightings as a matrix, with a row for each animal and a column for each survey."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bayesdolphin.basics.faults import example, ignoring, write
from bayesdolphin.evidence.encounters.histories import (
    Histories,
    counted,
    marks_of,
    open_histories,
)
from bayesdolphin.evidence.encounters.keys import SightingsTable
from bayesdolphin.evidence.encounters.occasion_columns import (
    likely_years,
    may_not_be_yearly,
    year_in,
)
from bayesdolphin.evidence.encounters.seasons import Calendar, occasions, seasons
from bayesdolphin.tables.cells import Cell, CellError, is_missing, normalised, rough_number
from bayesdolphin.tables.dates import read_together
from bayesdolphin.tables.grid import Grid
from bayesdolphin.tables.header import Column, shown, text_of
from bayesdolphin.tables.table import Marks, Table


def of_matrix(
    grid: Grid, start: int, sure: list[int], doubtful: list[int], source: SightingsTable
) -> Histories:
    """The header is the grid's row `start`. `occasions` can say which columns are surveys."""
    row, cells = grid.rows[start]
    stated = len(source.occasions or ()) * (2 if source.live_and_dead else 1)
    places = sorted(sure + doubtful) if stated == len(sure + doubtful) else sure
    texts, header = [text_of(cells[x]) for x in places], _told_apart(cells, places)
    if doubtful and stated != len(places):
        raise grid.refusal(_question(grid.name, [header[x] for x in doubtful], len(sure)))
    grid = replace(grid, rows=[(x, list(header) if x == row else y) for x, y in grid.rows])
    names = {f"occasion {number}": header[x] for number, x in enumerate(places, start=1)}
    table = open_histories(grid, source, names, [Column(name, "amount") for name in names])
    histories = counted(table, *_marks(table, list(names)))
    years = [year_in(text) for text in texts]
    if source.occasions or not all(years):
        if not source.occasions and may_not_be_yearly(texts):
            _ask_for_years(table, texts)
        return histories
    calendar = Calendar.of(np.array(years, dtype=float), read_together(texts))
    return replace(
        histories,
        years=seasons(table, source, calendar),
        occasions=occasions(table, source, calendar),
    )


def _told_apart(cells: list[Cell], places: Sequence[int]) -> list[str]:
    """Surveys of one year may share a header."""
    header, repeats = list(map(text_of, cells)), Counter[str]()
    for place in places:
        repeats[label := normalised(header[place])] += 1
        if repeats[label] > 1:
            header[place] += f" ({repeats[label]})"
    return header


def _question(name: str, headers: list[str], sure: int) -> str:
    return (
        f"{name} has {sure} columns of surveys, and also {shown(headers)}, "
        "which may be more or may be something else. If not surveys, "
        + ignoring(*headers)
        + f"; if so, give the year of each of the {sure + len(headers)} in `occasions`, with the "
        "columns in the order of time."
    )


def _ask_for_years(table: Table, headers: list[str]) -> None:
    years = likely_years(headers) if len(headers) <= 60 else None
    table.fail(
        f"has the headers {shown(headers[:3])} and so on, which do not show their years, and may "
        "not be one a year. Give them years of four digits; or, to give the year of each of the "
        f"{len(headers)}, " + (example(occasions=years) if years else write(occasions=...))
    )


def _marks(table: Table, names: list[str]) -> tuple[Marks, Marks]:
    """Where each animal was seen, and where it was not surveyed."""
    known = marks_of(table.source)
    marks = np.column_stack([table.parsed(name, lambda x: _mark(x, known)) for name in names])
    if not (marks == 0).any():  # a blank or a dot is how the table says "not seen"
        return marks == 1, marks == 0
    is_blank = np.column_stack([table.missing(name) for name in names]) & np.isnan(marks)
    is_dot = np.column_stack([table.marks(table.positions[x], lambda y: y == ".") for x in names])
    is_known = (np.cumsum(marks == 1, axis=1) > 0) & (marks == 1).any(axis=0)
    problem = "but others were seen then. Write 0 or 1, or a dot if this one was not surveyed"
    for name, is_gap in zip(names, (is_blank & ~is_dot & is_known).T, strict=True):
        table.refuse(is_gap, name, problem)
    return marks == 1, is_blank & is_dot


def _mark(cell: Cell, known: Mapping[str, bool]) -> float:
    for label in (normalised(cell), normalised(rough_number(cell))):
        if label in known:
            return known[label]
    if is_missing(cell):
        return np.nan
    raise CellError(
        "but it must be 1 for seen, or 0 for not seen. To say what any other mark means, "
        + example(codes={"yes": [2]})
    )
