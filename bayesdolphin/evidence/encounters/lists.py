"""Sightings that are listed one a row, each with its animal and its date."""

import re

import numpy as np
from numpy.typing import NDArray

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import ignoring, write
from bayesdolphin.evidence.columns import groups
from bayesdolphin.evidence.columns.false_ids import (
    doubt_ids,
    parts_of,
    refuse_crowds,
    several_ids,
)
from bayesdolphin.evidence.columns.fates import refuse_unread_carcasses
from bayesdolphin.evidence.columns.individuals import ID, identities, refuse_other_eras, year_column
from bayesdolphin.evidence.encounters.histories import Histories
from bayesdolphin.evidence.encounters.keys import SightingsTable
from bayesdolphin.evidence.encounters.seasons import Calendar, occasions, seasons
from bayesdolphin.tables.cells import MISSING, Cell, is_missing, normalised, rough_number
from bayesdolphin.tables.dates import Date, Readings, month_in, read_together, readings
from bayesdolphin.tables.header import Column, text_of
from bayesdolphin.tables.table import Table

LIST = (
    ID,
    year_column("year", required=False),
    year_column("date", required=False),
    Column("month", "label", required=False),
    Column("day", "label", required=False),
)


def of_list(table: Table, source: SightingsTable) -> Histories:
    """With a column for each occasion, or else for each year."""
    is_by_date = "year" not in table or ("date" in table and (source.season_starts or 1) > 1)
    column = "date" if is_by_date else "year"
    table.leave_out_missing("id", column)
    rows, names = _records(table, source)
    calendar = _calendar(table, column)
    years, slots = seasons(table, source, calendar), occasions(table, source, calendar)
    animals, who = np.unique(names, return_inverse=True)
    groups.question_groups(table, groups.absence(len(animals) * len(set(years))))
    _refuse_unread_ids(table, set(animals))
    refuse_crowds(table, names, years[rows], calendar.days[rows])
    doubt_ids(table, names)
    periods = years if slots is None or source.pools_years else slots
    refuse_unread_carcasses(table, rows, names, periods[rows], calendar.days[rows])
    _, first, when = np.unique(
        years if slots is None else slots, return_index=True, return_inverse=True
    )
    if len(animals) * len(first) > largest.SIGHTING_CELLS:
        table.fail(
            f"has {len(animals):,} animals on {len(first):,} occasions, and the limit is "
            f"{largest.SIGHTING_CELLS:,} for the two multiplied. Give years in place of dates"
        )
    seen, unsurveyed = np.zeros((2, len(animals), len(first)), dtype=bool)
    seen[who, when[rows]] = True
    counts = np.ones((len(animals), 1))
    return Histories(
        table, seen, unsurveyed, counts, years[first], None if slots is None else slots[first]
    )


def _records(table: Table, source: SightingsTable) -> tuple[NDArray[np.intp], NDArray[np.str_]]:
    """The row and the animal of each sighting."""
    if not (separator := source.id_separator):
        if separator is None and (found := several_ids(table)):
            problem = (
                "which may name several animals. If so, "
                + write(id_separator=found[1])
                + "; if each cell is one name, "
                + write(id_separator="")
            )
            table.fault(found[0], table.positions["id"], problem)
        return np.arange(len(table.rows)), identities(table)
    nobody = MISSING | set(map(normalised, source.ignore.values))
    cells = (parts_of(text_of(cell), separator) for cell in table.cells("id"))
    names = [[x for x in parts if x not in nobody] for parts in cells]
    table.leave_out(np.array([not x for x in names], dtype=bool), "no id")
    sizes = [len(x) for x in names if x]
    return np.repeat(np.arange(len(sizes)), sizes), np.array([x for y in names for x in y], str)


def _calendar(table: Table, column: str) -> Calendar:
    """The years of one column, with the months and days of whichever has them."""

    def year(cell: Cell) -> float:
        date = next(filter(None, readings(text_of(cell))), None)
        return table.number(column, float(date.year) if date else cell)

    years = table.parsed(column, year)
    refuse_other_eras(table, column, years)
    table.raise_faults()
    for name in (x for x in ("date", "year") if x in table):
        dates = read_together(list(map(text_of, table.cells(name))))
        # Years that differ from those of their dates are the user's own seasons.
        if any(x and x.year != y for (x, _), y in zip(dates, years, strict=True)):
            return Calendar.of(years)
        if any(x for x, _ in dates):
            return Calendar.of(years, dates)
    if "month" not in table:
        return Calendar.of(years)
    days = table.cells("day") if "day" in table else [""] * len(years)
    pairs = list(zip(table.cells("month"), days, strict=True))
    known = {pair: _month_and_day(*pair) for pair in set(pairs)}
    return Calendar.of(years, [known[pair] for pair in pairs])


def _month_and_day(month: Cell, day: Cell) -> Readings:
    """A day is known only if it is one of a month."""
    number, of_month = rough_number(month), rough_number(day)
    named = int(number) if number in range(1, 13) else month_in(text_of(month))
    return (Date(0, named, int(of_month) if named and of_month in range(1, 32) else 0),) * 2


def _refuse_unread_ids(table: Table, animals: set[str]) -> None:
    """The rest of a group, under "id2" or under no header, would pass for unseen."""
    stem = re.sub(r"[\W\d_]+$", "", normalised(table.header[table.positions["id"]]))
    for header, cells in table.unread():
        names = {normalised(x) for x in set(cells) if not is_missing(x)}
        is_alike = re.sub(r"[\W\d_]+$", "", normalised(header)) in (stem, "")
        is_other = list(map(text_of, cells)) != list(map(text_of, table.cells("id")))
        is_serial = len(names) == len(cells)
        if is_alike and is_other and not is_serial and len(names & animals) > len(names) / 4:
            table.fail(
                f'has more ids in its column "{header}". If those animals were seen too, give '
                "each its own row; if not, " + ignoring(header)
            )
