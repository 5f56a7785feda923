"""Rows that summarise others, and would count them twice.

One rule finds them for every kind of data. A summary stands apart from the other rows, by a label
or by a word where they have none, and its figures follow from theirs. It is left out if that cannot
be chance, or if it could not be data in any case. Otherwise it is asked about. The English words
for a total can settle such a doubt, or raise one.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from bayesdolphin.tables.cells import Cell, CellError, is_missing, normalised, rough_number
from bayesdolphin.tables.sums import EXACT, MOST_LABELS, NEAR, agree, labelled_sums
from bayesdolphin.tables.table import Marks, Numbers, Table

_TOTAL = re.compile(r"((grand_|sub_?)?totals?|sum):?")
_TOTAL_OF = re.compile(rf"{_TOTAL.pattern}(_?\(.*|_(all|of|for)\w*)?|\w*totals?:?_?\d.*")
_WITH_TOTAL = re.compile(r"(.*_)?(sub)?totals?([_:(].*)?")
_PERHAPS = re.compile(r"(all|both)(_(?!other).*)?|combined|overall|pooled")
_HINT = re.compile("total|sum|all|both|combined|pooled")
_OF_YEARS = re.compile(r"\b((sub)?totals?|mean|average)\b", re.IGNORECASE)
_MOST_CANDIDATES, _LONGEST_FOOT = 1000, 6


@dataclass(frozen=True)
class Summary:
    """A row that is, or may be, a summary.

    Attributes:
        position: of the column in which it stands apart.
        is_named: whether a word for a total says so.
        could_be_data: whether a filter could pick it as a row of data.
        sum_of_parts: that of its first amount, if it is called a total but falls short of that.
    """

    position: int
    is_sure: bool
    is_named: bool = False
    could_be_data: bool = True
    sum_of_parts: float | None = None


Summaries = dict[int, Summary]
"""By row number."""


@dataclass(frozen=True)
class _Figures:
    """A table's amounts, the group of each row by its year or class, and which are still parts."""

    table: Table
    key: str | None
    amounts: Numbers
    is_placed: Marks
    groups: np.ndarray
    is_part: Marks


def find_summaries(table: Table, by_words_alone: bool = False) -> Summaries:
    """`by_words_alone` is for rows of several stocks, whose sums are not to be held together."""
    amounts, key = amounts_of(table), _key(table)
    keys = rough_values(table, key) if key else np.zeros(len(amounts))
    groups, is_placed = np.unique(keys, return_inverse=True)[1], ~np.isnan(keys)
    figures = _Figures(table, key, amounts, is_placed, groups, is_placed.copy())
    found = Summaries()
    finders = (_by_word,) if by_words_alone else (_by_label, _by_word)
    for index, summary in (x for find in finders for x in find(figures)):
        row = table.rows[index][0]
        if summary.is_sure or row not in found or not found[row].is_sure:
            found[row] = summary
        figures.is_part[index] &= not summary.is_sure
    return found


def _counts_animals(figures: _Figures) -> bool:
    """False if each row is one animal."""
    return bool(figures.amounts.size and np.nanmax(figures.amounts, initial=0) > 1)


def _by_label(figures: _Figures) -> Iterator[tuple[int, Summary]]:
    """The rows of a label that sums the others in its years or classes."""
    table, groups = figures.table, figures.groups
    labels = dict(_label_columns(table)) if _counts_animals(figures) else {}
    # Subtotals within another label come first, so that a grand total then adds up.
    trials = [(x, groups * MOST_LABELS + labels[y]) for x in labels for y in labels if x != y]
    for position, group in [*trials, *((x, groups) for x in labels)] * 2:
        named, hinted = (_named(table, position, x) for x in (_WITH_TOTAL, _PERHAPS))
        sums = labelled_sums(
            figures.amounts, group, labels[position], figures.is_part, named, hinted
        )
        for rows, is_sure in sums:
            summary = Summary(position, is_sure, bool(named[rows].all()))
            yield from ((index, summary) for index in rows)


def _by_word(figures: _Figures) -> Iterator[tuple[int, Summary]]:
    """Single rows with a word for a total, no year or class, or a word under the last record."""
    table, key = figures.table, figures.key
    has_years = key and table.columns[key].kind == "year"
    yield from _at_the_foot(table)
    for position in range(table.account.width):
        is_label = position == 0 or position in table.account.uses
        says_total = _named(table, position, _TOTAL_OF)
        is_named = says_total if is_label else _named(table, position, _TOTAL)
        is_hinted = is_named | (_named(table, position, _WITH_TOTAL) & is_label)
        is_no_record = says_total & (~figures.is_placed | (position == 0 and not has_years))
        for index in np.flatnonzero(is_no_record & ~is_no_record.all()).tolist():
            yield index, Summary(position, True, True, could_be_data=False)
        is_open = is_hinted & ~is_no_record & figures.is_part
        if is_hinted.all() or not _counts_animals(figures):
            continue
        for index in np.flatnonzero(is_open)[:_MOST_CANDIDATES].tolist():
            yield index, _beside_its_parts(figures, index, position, is_hinted, is_named[index])
    yield from _unplaced(figures)


def _beside_its_parts(
    figures: _Figures, index: int, position: int, is_hinted: Marks, is_named: bool
) -> Summary:
    in_group, own = figures.groups == figures.groups[index], figures.amounts[index]
    parts = figures.is_part & ~is_hinted & in_group
    summed = np.nansum(figures.amounts[parts], axis=0)
    is_sure = bool(is_named and parts.any() and not (own > 1.05 * summed + 1).any())
    falls_short = (is_hinted & in_group).sum() == 1 and (own < 0.9 * summed).all()
    return Summary(position, is_sure, True, sum_of_parts=summed[0] if falls_short else None)


def _unplaced(figures: _Figures) -> Iterator[tuple[int, Summary]]:
    """With words or nothing for a year or class, and the sums of a run of rows or of them all."""
    table, amounts, unplaced = figures.table, figures.amounts, ~figures.is_placed
    if not (figures.key and amounts.size and 0 < unplaced.sum() <= _MOST_CANDIDATES):
        return
    parts = np.column_stack([np.nan_to_num(amounts), np.ones(len(amounts))])
    running = np.vstack([0 * parts[:1], (parts * figures.is_part[:, None]).cumsum(axis=0)])
    ends, position = running[[0, *np.flatnonzero(unplaced), -1]], table.positions[figures.key]
    for index in np.flatnonzero(unplaced & (np.nansum(amounts, axis=1) > 0)).tolist():
        cell = table.rows[index][1][position]
        if _OF_YEARS.search(str(cell)) and _has_its_years(figures, str(cell)):
            yield index, Summary(position, True, True, could_be_data=False)
        # "Unknown" is no total however its count falls, nor is a slip such as 2001*.
        if cell and (is_missing(cell) or re.search(r"\d", str(cell))):
            continue
        runs = np.vstack([np.abs(ends - running[index]), running[-1]])
        is_stated = ~np.isnan(amounts[index])
        fits = agree(runs[:, :-1][:, is_stated], amounts[index][is_stated], EXACT)
        if (fits & (runs[:, -1] > 1)).any():
            yield index, Summary(position, True, could_be_data=False)


def _has_its_years(figures: _Figures, words: str) -> bool:
    """Whether "2017 total" or "Mean 2016-2021" stands beside rows of the years that it names."""
    named = [int(year) for year in re.findall(r"\d{4}", words)]
    years = rough_values(figures.table, str(figures.key))[figures.is_placed]
    return bool(((years >= min(named, default=0)) & (years <= max(named, default=np.inf))).any())


def _at_the_foot(table: Table) -> Iterator[tuple[int, Summary]]:
    """Last rows with words under IDs or blanks, beside a sum, a mean or a count of the rest."""
    for position in (x for x in range(table.account.width) if x not in table.account.uses):
        last = [cells[position] for _, cells in table.rows[-_LONGEST_FOOT:]]
        is_word = [bool(x) and not any(map(str.isdigit, str(x))) for x in reversed(last)]
        if not (foot := is_word.index(False) if False in is_word else 0):
            continue
        above = table.cells_at(position)[:-foot]
        is_under_ids = position == 0 and all(re.search(r"\d", str(x)) for x in above)
        if is_under_ids or not any(above):
            is_near, is_exact = _follow_from_the_rest(table, foot)
            if is_exact or (is_near and is_under_ids):
                summary = Summary(position, is_exact, could_be_data=not is_exact)
                yield from ((x, summary) for x in range(len(table.rows))[-foot:])


def _follow_from_the_rest(table: Table, foot: int) -> tuple[bool, bool]:
    """Whether a figure at the foot is near a summary of those above, and if past all chance."""
    is_near = is_exact = False
    for name in (x for x in table.positions if table.columns[x].kind in ("class", "amount")):
        values = rough_values(table, name)
        if (above := values[:-foot][~np.isnan(values[:-foot])]).any():
            stated, summaries = values[-foot:], np.array([above.sum(), above.mean(), len(above)])
            is_near |= bool(np.isclose(stated[:, None], summaries, rtol=NEAR).any())
            # No record has a fraction among whole numbers, still less the very one of their mean.
            is_mean = np.isclose(stated, above.mean(), rtol=0, atol=0.05) & (stated % 1 > 0)
            is_exact |= bool(is_mean.any() and not (above % 1).any())
    return is_near, is_exact


def _named(table: Table, position: int, words: re.Pattern[str]) -> Marks:
    """Most columns, and then most cells, can be passed over without being normalised."""

    def is_named(cell: Cell) -> bool:
        return bool(_HINT.search(str(cell).lower()) and words.fullmatch(normalised(cell)))

    if not _HINT.search(" ".join(map(str, set(table.cells_at(position)))).lower()):
        return np.zeros(len(table.rows), dtype=bool)
    return table.marks(position, is_named)


def _key(table: Table) -> str | None:
    keys = [
        x for kind in ("class", "year") for x in table.positions if table.columns[x].kind == kind
    ]
    return keys[0] if keys else None


def amounts_of(table: Table) -> Numbers:
    names = (name for name in table.positions if table.columns[name].kind == "amount")
    columns = [rough_values(table, x) for x in names if table.positions[x] < table.account.width]
    columns = [each for each in columns if not np.isnan(each).all()]
    return np.column_stack(columns) if columns else np.empty((len(table.rows), 0))


def _label_columns(table: Table) -> Iterator[tuple[int, np.ndarray]]:
    """Each column of a few labels, not all numbers or classes, with a number for each label."""
    for position in range(table.account.width):
        read_as = table.account.uses.get(position, "")
        if read_as in table.columns and table.columns[read_as].kind != "label":
            continue
        distinct = dict.fromkeys(cells := table.cells_at(position))
        if 1 < len(distinct) < MOST_LABELS and not all(str(x)[:1].isdigit() for x in distinct):
            numbers = {cell: number for number, cell in enumerate(distinct)}
            yield position, np.array([numbers[cell] for cell in cells])


def rough_values(table: Table, column: str) -> Numbers:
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
