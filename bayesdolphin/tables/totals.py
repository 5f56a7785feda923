"""Rows that sum others, and would count them twice. They are found by their arithmetic.

A row is left out only if its sums cannot be chance. Otherwise it is asked about. The English words
for a total can settle such a doubt, or raise one.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from bayesdolphin.tables.cells import Cell, CellError, is_missing, normalised, rough_number
from bayesdolphin.tables.table import Marks, Numbers, Table

_TOTAL = re.compile(r"((grand_|sub_?)?totals?|sum):?")
_TOTAL_OF = re.compile(rf"{_TOTAL.pattern}(_?\(.*|_(all|of|for)\w*)?|\w*totals?:?_?\d.*")
_WITH_TOTAL = re.compile(r"(.*_)?(sub)?totals?([_:(].*)?")
_PERHAPS = re.compile(r"(all|both)(_(?!other).*)?|combined|overall|pooled")
_HINT = re.compile("total|sum|all|both|combined|pooled")
_SURE = 3
"""The evidence that is more than chance. Each sum that fits gives 1, and a large one 2 more."""

_EXACT, _NEAR = 0.005, 0.02
_MOST_LABELS = 200
_MOST_CANDIDATES = 1000
_LONGEST_RUN = 12


@dataclass(frozen=True)
class Totals:
    """By row number: the totals, and the rows that may be, each with the column that marks it.

    Attributes:
        named: the totals that say so themselves.
    """

    sure: dict[int, int] = field(default_factory=dict)
    doubtful: dict[int, int] = field(default_factory=dict)
    named: set[int] = field(default_factory=set)


def find_totals(table: Table) -> Totals:
    """Totals that stand beside their parts, in the same year or class, under a label."""
    found, amounts, key = Totals(), _amounts(table), _key(table)
    found.doubtful.update(dict.fromkeys(_summaries_at_the_foot(table), 0))
    if not amounts.size or np.nanmax(amounts, initial=0) <= 1:
        return found  # each row is one animal
    keys = _values(table, key) if key else np.zeros(len(amounts))
    groups, is_part = np.unique(keys, return_inverse=True)[1], ~np.isnan(keys)
    labels = dict(_label_columns(table))
    # Subtotals within another label come first, so that a grand total then adds up.
    trials = [(x, groups * _MOST_LABELS + labels[y]) for x in labels for y in labels if x != y]
    for position, group in [*trials, *((x, groups) for x in labels)] * 2:
        is_named, is_hinted = (_named(table, position, x) for x in (_WITH_TOTAL, _PERHAPS))
        for rows, is_sure in _sums(amounts, group, labels[position], is_part, is_named, is_hinted):
            marked = dict.fromkeys((table.rows[x][0] for x in rows), position)
            (found.sure if is_sure else found.doubtful).update(marked)
            found.named.update(marked if is_named[rows].all() else ())
            is_part[rows] &= not is_sure
    for position in range(table.account.width):
        is_label = position == 0 or position in table.account.uses
        is_named = _named(table, position, _TOTAL_OF if is_label else _TOTAL)
        is_hinted = is_named | (_named(table, position, _WITH_TOTAL) & is_label)
        for index in np.flatnonzero(is_hinted & is_part & ~is_hinted.all())[:_MOST_CANDIDATES]:
            parts, row = is_part & ~is_hinted & (groups == groups[index]), table.rows[index][0]
            is_more = amounts[index] > 1.05 * np.nansum(amounts[parts], axis=0) + 1
            is_sure = is_named[index] and parts.any() and not is_more.any()
            (found.sure if is_sure else found.doubtful)[row] = position
            found.named.add(row)
    return found


def _sums(
    amounts: Numbers,
    group: np.ndarray,
    label: np.ndarray,
    is_part: Marks,
    named: Marks,
    hinted: Marks,
) -> Iterator[tuple[np.ndarray, bool]]:
    """The rows of each label that sums the others in its groups, and whether it surely does."""
    rows = np.flatnonzero(is_part)[np.argsort(group[is_part], kind="stable")]
    if not rows.size:
        return
    group, own = np.unique(group[rows], return_inverse=True)[1], np.nan_to_num(amounts[rows])
    rest = np.column_stack([np.bincount(group, x)[group] for x in own.T]) - own
    others, is_run = np.bincount(group)[group] - 1, _sums_a_run(own, group)
    is_exact, is_near = (_agree(rest, own, tolerance) for tolerance in (_EXACT, _NEAR))
    is_large = (own >= 100).any(axis=1)
    # Two equal rows are two fleets or causes, but hardly two strata with one large estimate.
    has_parts = (others > 1) | (is_large & (own.shape[1] == 1))
    evidence = ((is_near & has_parts) | is_run) * ((own > 0).sum(axis=1) + 2 * is_large)
    is_most = hinted[rows] & (others > 0) & (own >= 0.8 * rest).all(axis=1)
    # Rows that are twins in every year, as the figures change, may be one part and its total.
    are_twins = (is_exact & (others == 1) & ~(named | hinted)[rows]).all()
    if are_twins and len(np.unique(own[(own > 0).sum(axis=1) >= _SURE], axis=0)) > 1:
        yield rows[label[rows] == label[rows[-1]]], False
    for each in np.unique(label[rows][(evidence > 0) | is_most]):
        its = label[rows] == each
        fitting, weight = (is_near | is_run)[its].mean(), evidence[its].sum()
        is_usual = 2 * its.sum() > group.max() and is_near[its].all()
        is_proven = (
            (is_exact | is_run)[its].all() and (evidence[its] > 0).sum() > 1 and weight >= _SURE
        )
        if is_proven or (fitting == 1 and named[rows[its]].all()):
            yield rows[its], True
        elif (fitting >= 0.5 and weight >= _SURE / fitting) or is_usual or hinted[rows[its]].all():
            yield rows[its], False


def _sums_a_run(own: Numbers, group: np.ndarray) -> Marks:
    """Which rows equal the sum of the two or more just above or below them in their group."""
    found, running = np.zeros(len(own), dtype=bool), np.vstack([0 * own[:1], own.cumsum(axis=0)])
    for length in range(2, min(_LONGEST_RUN, len(own) - 1) + 1):
        sums, is_together = running[length:] - running[:-length], group[length:] == group[:-length]
        for run, place in ((sums[:-1], slice(length, None)), (sums[1:], slice(-length))):
            found[place] |= is_together & np.isclose(run, own[place], rtol=1e-4).all(axis=1)
    return found & own.any(axis=1) & (np.bincount(group)[group] <= _MOST_LABELS)


def _agree(sums: Numbers, stated: Numbers, tolerance: float) -> Marks:
    """In every column, but for rounding."""
    return (np.abs(sums - stated) <= tolerance * stated).all(axis=-1)


def _summaries_at_the_foot(table: Table) -> list[int]:
    """Last rows that start with words, under IDs or years, and hold a sum, a mean or a count."""
    first = table.cells_at(0)
    is_word = [bool(x) and not any(map(str.isdigit, str(x))) for x in first[-6:]]
    foot = is_word[::-1].index(False) if False in is_word else 0
    if (
        not foot
        or 0 in table.account.uses
        or not all(re.search(r"\d", str(x)) for x in first[:-foot])
    ):
        return []
    for name in (x for x in table.positions if table.columns[x].kind in ("class", "amount")):
        values = _values(table, name)
        if (above := values[:-foot][~np.isnan(values[:-foot])]).any():
            summaries = np.array([above.sum(), above.mean(), len(above)])
            if np.isclose(values[-foot:, None], summaries, rtol=_NEAR).any():
                return [row for row, _ in table.rows[-foot:]]
    return []


def leave_out_unplaced_totals(table: Table, found: Totals) -> None:
    """Totals with words or nothing for their year or class, which could not be data in any case."""
    key, amounts = _key(table), _amounts(table)
    is_total = np.zeros(len(table.rows), dtype=bool)
    unplaced = np.isnan(_values(table, key)) if key else is_total
    if key and amounts.size and 0 < unplaced.sum() <= _MOST_CANDIDATES:
        is_part = ~unplaced & np.array([row not in found.sure for row, _ in table.rows])
        parts = np.column_stack([np.nan_to_num(amounts), np.ones(len(amounts))]) * is_part[:, None]
        running = np.vstack([0 * parts[:1], parts.cumsum(axis=0)])
        ends = running[[0, *np.flatnonzero(unplaced), -1]]
        for index in np.flatnonzero(unplaced & (np.nansum(amounts, axis=1) > 0)):
            # "Unknown" is no total however its count falls, nor is a slip such as 2001*.
            if (cell := table.rows[index][1][table.positions[key]]) and (
                is_missing(cell) or re.search(r"\d", str(cell))
            ):
                continue
            runs, is_stated = np.abs(ends - running[index]), ~np.isnan(amounts[index])
            runs = np.vstack([runs, running[-1]])
            fits = _agree(runs[:, :-1][:, is_stated], amounts[index][is_stated], _EXACT)
            is_total[index] = (fits & (runs[:, -1] > 1)).any()
    may_be_named = unplaced if key and table.columns[key].kind == "year" else ~is_total
    for position in range(table.account.width):
        is_named = _named(table, position, _TOTAL_OF)
        is_named &= may_be_named if position == 0 else unplaced
        is_total |= is_named & ~is_named.all()
    table.leave_out(is_total, "a total")


def whole_years(table: Table, is_total: Marks) -> Marks:
    """The one total, if any, in each year that covers all of that year's parts."""
    years, amounts, is_whole = _values(table, "year"), _amounts(table), np.zeros_like(is_total)
    for index in np.flatnonzero(is_total):
        its_year = years == years[index]
        covers = _agree(np.nansum(amounts[its_year & ~is_total], axis=0), amounts[index], _NEAR)
        is_whole[index] = covers and not is_whole[its_year].any()
    return is_whole


def _named(table: Table, position: int, words: re.Pattern[str]) -> Marks:
    def is_named(cell: Cell) -> bool:
        # Most cells can be passed over without being normalised.
        return bool(_HINT.search(str(cell).lower()) and words.fullmatch(normalised(cell)))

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
    """Each column of a few labels, not all numbers or classes, with a number for each label."""
    for position in range(table.account.width):
        read_as = table.account.uses.get(position, "")
        if read_as in table.columns and table.columns[read_as].kind != "label":
            continue
        distinct = dict.fromkeys(cells := table.cells_at(position))
        if 1 < len(distinct) < _MOST_LABELS and not all(str(x)[:1].isdigit() for x in distinct):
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
