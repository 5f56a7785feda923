"""Who was seen when, and how many animals each row of histories stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bayesdolphin.basics.faults import ignoring, write
from bayesdolphin.evidence.columns.false_ids import refuse_rows_of_the_unmarked
from bayesdolphin.evidence.columns.individuals import ID, identities
from bayesdolphin.evidence.columns.unread_columns import are_ids, is_called_a_count
from bayesdolphin.evidence.encounters.keys import SightingsTable
from bayesdolphin.model.distributions import Floats
from bayesdolphin.tables.cells import Cell, is_missing, normalised, rough_number
from bayesdolphin.tables.grid import Grid
from bayesdolphin.tables.header import Column, Wanted, shown
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import table_in
from bayesdolphin.tables.table import Marks, Table

COUNT = Column("count", "amount", False, -1e9, 1e9, ("freq", "frequency", "n", "number"))

_MOST_GROUPINGS = 8
_ENOUGH_TO_TELL = 5  # animals seen twice


@dataclass(frozen=True)
class Histories:
    """Who was seen when.

    Attributes:
        seen: shape (animals or histories, columns).
        unsurveyed: where the animal could not have been seen, in the same shape.
        counts: the animals with each history, shape (histories, groups). In MARK's convention,
            a negative count is of animals that were not released at their last sighting.
        years: in which each column's season began, if the table shows them.
        occasions: a number for each column's month or day, if the table shows them.
    """

    table: Table
    seen: Marks
    unsurveyed: Marks
    counts: Floats
    years: Floats | None = None
    occasions: Floats | None = None


def marks_of(source: TableFile) -> dict[str, bool]:
    """Whether each way of writing a mark means seen."""
    stated = {
        normalised(x): key == "yes" for key in ("yes", "no") for x in source.codes.get(key, ())
    }
    return {"0": False, "1": True, "false": False, "true": True} | stated


def open_histories(
    grid: Grid, source: SightingsTable, headers: dict[str, str], columns: Sequence[Column]
) -> Table:
    """The table, with any `id` and `count`. Counts may be in several columns, as by sex."""
    named, counts = {**source.columns, **headers}, [COUNT]
    if isinstance(several := named.get("count"), list) and len(several) > 1:
        parts = {f"count {number}": x for number, x in enumerate(several, start=1)}
        named = {name: x for name, x in named.items() if name != "count"} | parts
        counts = [replace(COUNT, name=name, lookalikes=()) for name in parts]
    wanted = [*columns, replace(ID, required=False), *counts]
    table = table_in(grid, Wanted(source.model_copy(update={"columns": named}), wanted))
    table.account.coded |= {"yes", "no"}
    return table


def counted(table: Table, seen: Marks, unsurveyed: Marks, groups: Sequence[str] = ()) -> Histories:
    """One animal a row, unless there are columns of counts."""
    columns = groups or [x for x in table.positions if x.startswith("count")]
    for name in columns:
        table.refuse(table.missing(name), name, "but it must count the animals with this history")
    counts = np.column_stack(
        [table.numbers(x, whole=True) for x in columns] or [np.ones(len(seen))]
    )
    if "id" in table:
        identities(table, are_distinct=True)
        refuse_rows_of_the_unmarked(table)
    table.raise_faults()
    if not columns:
        _refuse_unread_counts(table, seen)
    return Histories(table, seen, unsurveyed, counts)


def _refuse_unread_counts(table: Table, seen: Marks) -> None:
    """Whole numbers beside histories that never repeat, or never within a group, count them."""
    unread, rows = list(table.unread()), len(seen)
    patterns = np.unique(seen, axis=0, return_inverse=True)[1].ravel()
    named = [x for x, cells in unread if rows > 1 and are_ids(x, cells)]
    # Animals with names of their own have different histories by chance, unless there are many.
    is_by_chance = ("id" in table or named) and rows < max(8, 2 ** min(seen.shape[1], 30) / 2)
    groupings = [cells for _, cells in unread if len(set(cells)) <= rows / 4][:_MOST_GROUPINGS]
    groupings.append([""] * rows)
    suspects: dict[str, Floats] = {}
    for header, cells in unread:
        if header in named or (numbers := _as_counts(cells, seen)) is None:
            continue
        distinct = max(len(set(zip(patterns, x, strict=True))) for x in groupings if x is not cells)
        is_collapsed = distinct >= 0.9 * rows and not is_by_chance
        is_bare = table.account.header_row == 0 and not named and len(set(cells)) > 2
        if is_collapsed or is_bare or (is_called_a_count(header) and not is_by_chance):
            suspects[header] = numbers
    if suspects:
        whole = [x for x, each in suspects.items() if (2 * each == sum(suspects.values())).all()]
        counts = whole if len(whole) == 1 else list(suspects)
        mend = write(columns={"count": counts if len(counts) > 1 else counts[0]})
        table.fail(
            f"is read as one animal a row, but {shown(counts)} may count the "
            "animals with each history. If so, " + mend + "; if not, " + ignoring(*suspects)
        )


def _as_counts(cells: list[Cell], seen: Marks) -> Floats | None:
    """None for years, for each row's sum or first sighting, and for what would change nothing."""
    known = {x: 0 if is_missing(x) else rough_number(x) for x in set(cells)}
    numbers = np.array([known[x] for x in cells], dtype=float)
    stated = numbers[numbers != 0]
    if not (numbers % 1 == 0).all() or (stated == 1).all() or len(set(numbers)) == 1:
        return None
    first, last = seen.argmax(axis=1) + 1, seen.shape[1] - seen[:, ::-1].argmax(axis=1)
    is_derived = any((numbers == x).all() for x in (seen.sum(axis=1), first, last))
    return None if is_derived or ((stated > 1900) & (stated < 2100)).all() else numbers


def of_the_living(histories: Histories, source: SightingsTable) -> Histories:
    """Without MARK's columns of deaths, and without the rows that then hold no sighting."""
    table, seen, unsurveyed = histories.table, histories.seen, histories.unsurveyed
    if source.live_and_dead is None and _may_be_pairs(histories, source):
        table.fail(
            f"has no sighting after any 1 in an even column, so its {seen.shape[1]} columns may be "
            f"{seen.shape[1] // 2} pairs, for seen alive and found dead. If so, "
            + write(live_and_dead=True)
            + "; if each is a survey of the living, "
            + write(live_and_dead=False)
        )
    if source.live_and_dead and seen.shape[1] % 2:
        table.fail(f"has {seen.shape[1]} columns, which are not pairs. Remove `live_and_dead`")
    live = slice(None, None, 2 if source.live_and_dead else 1)
    is_seen, has_animals = seen[:, live].any(axis=1), histories.counts.any(axis=1)
    table.leave_out(~is_seen, "an animal that was never seen")
    table.leave_out(~has_animals[is_seen], "a count of none")
    table.raise_faults()
    used = is_seen & has_animals
    years, occasions = (x if x is None else x[live] for x in (histories.years, histories.occasions))
    return Histories(
        table, seen[used, live], unsurveyed[used, live], histories.counts[used], years, occasions
    )


def _may_be_pairs(histories: Histories, source: SightingsTable) -> bool:
    """An animal dies once and is not seen again, whereas the living often are."""
    seen, years = histories.seen, histories.years
    if seen.shape[1] % 2 or (years is not None and (years[::2] != years[1::2]).any()):
        return False
    live, dead = seen[:, ::2], seen[:, 1::2]
    was_dead = np.cumsum(dead, axis=1) > dead
    if (was_dead & (live | dead)).any() or (dead & (np.cumsum(live, axis=1) == 0)).any():
        return False
    is_settled = source.occasions or years is not None or histories.unsurveyed[:, 1::2].any()
    returned = np.abs(histories.counts).sum(axis=1) @ (live.sum(axis=1) > 1)
    return bool(returned >= _ENOUGH_TO_TELL and (dead.any() or not is_settled))


def years_of_columns(source: SightingsTable, histories: Histories) -> Floats:
    table, columns = histories.table, histories.seen.shape[1]
    if source.occasions is None:
        return np.arange(1.0, columns + 1) if histories.years is None else histories.years
    if "year" in table or "date" in table:
        assert histories.years is not None
        if (others := np.setdiff1d(histories.years, source.occasions)).size:
            table.fail(
                f"has sightings in {others[0]:g}, which is not in `occasions`. Leave that out"
            )
        return histories.years
    if len(source.occasions) != columns:
        table.fail(
            f"has {columns} occasions, but `occasions` lists {len(source.occasions)}. Give the "
            "year of each column, repeating a year for as many columns as it has"
        )
    return np.array(source.occasions, dtype=float)
