"""Rows that sum others, and would count them twice. They are found by their arithmetic.

One that only may be a total is asked about. The English word for one can settle such a doubt, or
raise one.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from bayesdolphin.inputs.tables.cells import Cell, CellError, is_missing, normalised, rough_number
from bayesdolphin.inputs.tables.table import Marks, Numbers, Table

_TOTAL = re.compile(r"((grand_|sub_?)?totals?|sum):?")
_TOTAL_OF = re.compile(rf"{_TOTAL.pattern}(_?\(.*|_(all|of|for)\w*)?|\w*totals?:?_?\d.*")
_SURE = 3
"""The evidence that makes a total. Each sum that fits gives 1, and a large and exact one 3."""

_MOST_LABELS = 200
_MOST_CANDIDATES = 1000


@dataclass(frozen=True)
class Totals:
    """By row number: the totals, and the rows that may be, each with the column that marks it."""

    sure: dict[int, int]
    doubtful: dict[int, int]


def leave_out_unplaced_totals(table: Table) -> None:
    """Totals with no year or class of their own, which could not be read as data in any case."""
    key, amounts = _key(table), _amounts(table)
    is_total = np.zeros(len(table.rows), dtype=bool)
    unplaced = np.isnan(_values(table, key)) if key else is_total
    if amounts.size and 0 < unplaced.sum() <= _MOST_CANDIDATES:
        parts = np.where(unplaced[:, None], 0, np.nan_to_num(amounts))
        running = np.vstack([np.zeros(parts.shape[1]), parts.cumsum(axis=0)])
        starts = np.flatnonzero(np.append(True, unplaced)[:-1] | unplaced)
        for index in np.flatnonzero(unplaced & (np.nansum(amounts, axis=1) > 0)):
            ends = running[np.append(starts, len(parts))]
            # Of a run of rows above or below, of all, or of all when subtotals double them.
            sums = np.vstack([np.abs(ends - running[index]), running[-1], running[-1] / 2])
            fits = _agree(sums, amounts[index]) | np.isnan(amounts[index])
            # "Unknown" is no total, however its count falls.
            is_unknown = (
                key and is_missing(cell := table.rows[index][1][table.positions[key]]) and cell
            )
            is_total[index] = fits.all(axis=1).any() and not is_unknown
    may_be_named = unplaced if key and table.columns[key].kind == "year" else ~is_total
    for position in range(table.account.width):
        is_named = _named(table, position, _TOTAL_OF) & (
            may_be_named if position == 0 else unplaced
        )
        is_total |= is_named & ~is_named.all()
    table.leave_out(is_total, "a total")


def find_totals(table: Table) -> Totals:
    """Totals that stand beside their parts, under a label of their own."""
    found, amounts, key = Totals({}, {}), _amounts(table), _key(table)
    if not amounts.size or np.nanmax(amounts, initial=0) <= 1:
        return found  # each row is one animal
    labels = dict(_label_columns(table))
    groups = (
        np.unique(_values(table, key), return_inverse=True)[1]
        if key
        else np.zeros(len(amounts), int)
    )
    is_part = np.ones(len(amounts), dtype=bool)
    # Subtotals within another label come first, so that a grand total then adds up.
    trials = [(x, groups * _MOST_LABELS + labels[y]) for x in labels for y in labels if x != y]
    for position, group in [*trials, *((x, groups) for x in labels)]:
        for rows, is_sure in _sums(amounts, group, labels[position], is_part):
            is_sure = is_sure or _named(table, position, _TOTAL_OF)[rows].all()
            marked = dict.fromkeys((table.rows[x][0] for x in rows), position)
            (found.sure if is_sure else found.doubtful).update(marked)
            is_part[rows] &= not is_sure
    found.doubtful.update(_words_among_numbers(table, amounts) if key is None else {})
    for position in range(table.account.width):
        is_read_or_first = position == 0 or position in table.account.uses
        is_named = _named(table, position, _TOTAL_OF if is_read_or_first else _TOTAL)
        for index in np.flatnonzero(is_named & is_part & ~is_named.all())[:_MOST_CANDIDATES]:
            parts = is_part & ~is_named & (groups == groups[index])
            is_no_more = amounts[index] <= 1.05 * np.nansum(amounts[parts], axis=0) + 1
            is_sure = parts.any() and (is_no_more | np.isnan(amounts[index])).all()
            (found.sure if is_sure else found.doubtful)[table.rows[index][0]] = position
    return found


def _words_among_numbers(table: Table, amounts: Numbers) -> dict[int, int]:
    """A last row that has words where the others have, say, years, and that adds them up."""
    (row, cells), first = table.rows[-1], table.cells_at(0)
    is_odd = (
        np.isnan(rough_number(cells[0]))
        and not np.isnan(list(map(rough_number, set(first[:-1])))).any()
    )
    return (
        {row: 0}
        if is_odd and len(first) > 1 and _agree(amounts[:-1].sum(axis=0), amounts[-1]).all()
        else {}
    )


def _sums(
    amounts: Numbers, group: np.ndarray, label: np.ndarray, is_part: Marks
) -> Iterator[tuple[np.ndarray, bool]]:
    """The rows of each label that is the sum of the rest of its groups, and whether surely so."""
    rows = np.flatnonzero(is_part)
    group, label, own = np.unique(group[rows], return_inverse=True)[1], label[rows], amounts[rows]
    sums = np.column_stack([np.bincount(group, x)[group] for x in np.nan_to_num(own).T])
    rest, others = sums - np.nan_to_num(own), np.bincount(group)[group] - 1
    fits = (_agree(rest, own) | np.isnan(own)).all(axis=1)
    is_exact = (own >= 100) & (own % 10 != 0) & (np.abs(rest - own) <= others[:, None] / 2)
    evidence = fits * (others > 1) * np.where(is_exact, _SURE, own > 0).sum(axis=1)
    for each in np.unique(label[evidence > 0]):
        is_its = label == each
        share, weight = fits[is_its].mean(), evidence[is_its].sum()
        is_usual = 2 * is_its.sum() >= group.max() + 1
        if share == 1 and (weight >= _SURE or is_usual):
            yield rows[is_its], weight >= _SURE
        elif share >= 0.5 and weight >= 2 * _SURE:
            yield rows[is_its], False


def _agree(sums: Numbers, stated: Numbers) -> Marks:
    """But for rounding."""
    return np.abs(sums - stated) <= 0.005 * stated


def _named(table: Table, position: int, words: re.Pattern[str]) -> Marks:
    def is_named(cell: Cell) -> bool:
        text = str(cell).lower()  # most cells can be passed over without being normalised
        return ("total" in text or "sum" in text) and bool(words.fullmatch(normalised(cell)))

    return table.marks(position, is_named)


def _key(table: Table) -> str | None:
    keys = [
        x for kind in ("class", "year") for x in table.positions if table.columns[x].kind == kind
    ]
    return keys[0] if keys else None


def _amounts(table: Table) -> Numbers:
    names = (name for name in table.positions if table.columns[name].kind == "amount")
    columns = [_values(table, x) for x in names if table.positions[x] < table.account.width]
    columns = [each for each in columns if not np.isnan(each).all()]
    return np.column_stack(columns) if columns else np.empty((len(table.rows), 0))


def _label_columns(table: Table) -> Iterator[tuple[int, np.ndarray]]:
    """Each column of a few labels, not all of them numbers, with a number for each label."""
    for position in range(table.account.width):
        read_as = table.account.uses.get(position, "")
        if read_as in table.columns and table.columns[read_as].kind != "label":
            continue
        distinct = dict.fromkeys(cells := table.cells_at(position))
        if 1 < len(distinct) < _MOST_LABELS and np.isnan(list(map(rough_number, distinct))).any():
            numbers = {cell: number for number, cell in enumerate(distinct)}
            yield position, np.array([numbers[cell] for cell in cells])


def _values(table: Table, column: str) -> Numbers:
    """NaN for what cannot be read, which is a fault only in the rows that stay."""
    parsers: dict[str, Callable[[Cell], float]] = {
        "year": table.format.year,
        "class": lambda cell: table.format.span(cell)[0],
    }

    def value(cell: Cell) -> float:
        try:
            return parsers.get(table.columns[column].kind, table.format.number)(cell)
        except CellError:
            return rough_number(cell)

    cells = table.cells(column)
    known = {cell: value(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells], dtype=float)
