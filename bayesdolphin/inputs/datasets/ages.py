"""Ages of the dead or the living, collapsed to counts."""

import contextlib
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bayesdolphin.errors import InputError
from bayesdolphin.inputs import limits
from bayesdolphin.inputs.assessment.distributions import Floats
from bayesdolphin.inputs.assessment.schema.survival import Ages
from bayesdolphin.inputs.assessment.schema.value import is_given
from bayesdolphin.inputs.datasets.animals import (
    AGE,
    SEX,
    YES_OR_NO,
    count_column,
    counts_of,
    is_open_class,
    keep_sex,
)
from bayesdolphin.inputs.datasets.unread_columns import refuse_unread_counts
from bayesdolphin.inputs.tables.cells import is_missing
from bayesdolphin.inputs.tables.reader import read_table
from bayesdolphin.inputs.tables.table import Column
from bayesdolphin.records import TableNote


@dataclass(frozen=True)
class AgeCounts:
    """Animals at each whole age from `min_age`; the last class holds all who are older.

    `counts` has one row, or two when causes are known: other deaths, then bycatch. Ages that
    are held against a history have their `years`, and the same counts for each in `by_year`.
    """

    min_age: int
    counts: Floats
    oldest: float = field(compare=False)
    note: TableNote = field(compare=False)
    years: Floats | None = field(default=None, metadata={"dims": ("year",)})
    by_year: Floats | None = field(default=None, metadata={"dims": ("year", "cause", "row")})


def read_ages(source: Ages, folder: Path, history: tuple[float, float] | None = None) -> AgeCounts:
    """`history` is the first and last year of an age-structured history, if there is one.

    With no stated year or growth, a column of years then dates the ages. Unless the user has named
    that column, it must give every animal a year of the history, or else it is left unread.
    """
    if history is None or source.year is not None or is_given(source.growth):
        return _read_ages(source, folder, [])
    if "year" in source.columns:
        return _read_ages(source, folder, [Column("year", high=limits.LATEST_YEAR)])
    with contextlib.suppress(InputError):
        dated = _read_ages(source, folder, [Column("year", True, *history)])
        if "no year" not in dated.note.left_out:
            return dated
    return _read_ages(source, folder, [])


def _read_ages(source: Ages, folder: Path, dates: list[Column]) -> AgeCounts:
    marks = [Column("bycatch")] if source.bycatch else []
    table = read_table(source, folder, [AGE, count_column("count"), SEX, *marks, *dates])
    keep_sex(table, source.sex)
    if "count" in table:
        table.leave_out_missing("count")
        unaged = np.array(list(map(is_missing, table.cells("age"))), dtype=bool)
        table.leave_out(unaged, f"no age ({np.nansum(counts_of(table)[unaged]):,.0f} animals)")
    table.leave_out_missing("age", *(each.name for each in dates))
    if marks:
        table.leave_out_unknown("bycatch", YES_OR_NO)
    table.leave_out(table.numbers("age", "age") < source.min_age, "an age below min_age")
    ages, counts = table.numbers("age", "age"), counts_of(table)
    causes = table.words("bycatch", YES_OR_NO) if marks else np.zeros(len(ages))
    year = table.numbers("year", "year") if dates else np.full(len(ages), source.year or 0.0)
    is_open = is_open_class(table)
    if is_open.any():
        problem = "but older animals have exact ages. Give a best age, or pool them with open_age"
        table.refuse(is_open & (ages < np.floor(ages[~is_open].max(initial=0))), "age", problem)
    if "count" not in table and not source.one_animal_a_row:
        refuse_unread_counts(table)
    note = table.finish()
    if counts.sum() == 0:
        table.fail("counts no animals")
    oldest = float(ages[counts > 0].max())
    stated = [] if source.open_age is None else [source.open_age]
    last = int(min([*ages[is_open], *stated, oldest + 1, limits.AGE - 1]))
    if last <= source.min_age:
        table.fail(f"has one age class between min_age {source.min_age} and open age {last}")
    years, when = np.unique(year, return_inverse=True)
    by_year = np.zeros((len(years), 1 + len(marks), last + 1))
    np.add.at(by_year, (when, causes.astype(int), np.minimum(ages, last).astype(int)), counts)
    by_year = by_year[..., source.min_age :]
    found = AgeCounts(source.min_age, by_year.sum(axis=0), oldest, note)
    is_dated = dates or source.year is not None
    return replace(found, years=years, by_year=by_year) if is_dated else found
