"""Ages of the dead or the living, collapsed to counts."""

import contextlib
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.evidence.ages.keys import AgesSection
from bayesdolphin.evidence.columns.animals import (
    AGE,
    COUNT,
    SEX,
    age_classes,
    counts_of,
    doubt_outlying_ages,
    keep_sex,
)
from bayesdolphin.evidence.columns.spellings import YES_OR_NO
from bayesdolphin.evidence.columns.unread_columns import (
    refuse_unread_counts,
)
from bayesdolphin.evidence.values import is_given
from bayesdolphin.model.distributions import Floats
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.reader import read_table
from bayesdolphin.tables.table import Table

_ALWAYS = (AGE, COUNT, SEX)
COLUMNS = (*_ALWAYS, Column("bycatch", "label", False), Column("year", "year", False))
"""The last two are read only with marks of bycatch, and with a history."""


@dataclass(frozen=True)
class AgeCounts:
    """Animals in each age class from `min_age`; the last class holds all who are older.

    A class is one whole age, unless the table has wider ones and `from_age` says where each starts.

    `counts` has one row, or two when causes are known: other deaths, then bycatch. Ages that
    are held against a history have their `years`, and the same counts for each in `by_year`.
    """

    min_age: int
    counts: Floats
    oldest: float = field(compare=False)
    note: TableNote = field(compare=False)
    years: Floats | None = field(default=None, metadata={"dims": ("year",)})
    by_year: Floats | None = field(default=None, metadata={"dims": ("year", "cause", "row")})
    from_age: Floats | None = None

    @property
    def class_starts(self) -> tuple[int, ...]:
        single = self.min_age + np.arange(self.counts.shape[1])
        return tuple(map(int, single if self.from_age is None else self.from_age))


def read_ages(
    source: AgesSection, folder: Path, history: tuple[float, float] | None = None
) -> AgeCounts:
    """`history` is the first and last year of an age-structured history, if there is one.

    With no stated year or growth, a column of years then dates the ages. Unless the user has named
    that column, it must give every animal a year of the history, or else it is left unread.
    """
    if history is None or source.year is not None or is_given(source.growth):
        return _read_ages(source, folder, [])
    if "year" in source.columns:
        return _read_ages(source, folder, [Column("year", "year", high=largest.LATEST_YEAR)])
    with contextlib.suppress(InputError):
        dated = _read_ages(source, folder, [Column("year", "year", True, *history)])
        if "no year" not in dated.note.left_out:
            return dated
    return _read_ages(source, folder, [])


def _read_ages(source: AgesSection, folder: Path, dates: list[Column]) -> AgeCounts:
    marks = [Column("bycatch", "label")] if source.bycatch else []
    table = read_table(source, folder, [*_ALWAYS, *marks, *dates])
    keep_sex(table, source.sex)
    if "count" in table:
        table.leave_out_missing("count")
        unaged = table.missing("age")
        table.leave_out(unaged, f"no age ({np.nansum(counts_of(table)[unaged]):,.0f} animals)")
    table.leave_out_missing("age", *(each.name for each in dates))
    if marks:
        table.leave_out(np.isnan(table.words("bycatch", YES_OR_NO)), "no bycatch")
    ages, ends = age_classes(table)
    is_young = ages < source.min_age
    youngest = int(max(source.min_age, ends[is_young & np.isfinite(ends)].max(initial=-1) + 1))
    table.leave_out(is_young, "an age below min_age")
    ages, ends, counts = ages[~is_young], ends[~is_young], counts_of(table)
    causes = table.words("bycatch", YES_OR_NO) if marks else np.zeros(len(ages))
    year = table.numbers("year") if dates else np.full(len(ages), source.year or 0.0)
    _refuse_overlaps(table, ages, ends)
    if "count" not in table and not source.one_animal_a_row:
        refuse_unread_counts(table)
    table.raise_faults()
    if counts.sum() == 0:
        table.fail("counts no animals")
    _doubt_wide_steps(table, ages, ends, counts)
    doubt_outlying_ages(table, ages[ends == ages], counts[ends == ages])
    oldest = float(ages[counts > 0].max())
    starts = _class_starts(source, youngest, ages, ends, counts)
    if len(starts) < 2:
        table.fail(f"has one age class between min_age {source.min_age} and its open age")
    years, when = np.unique(year, return_inverse=True)
    by_year = np.zeros((len(years), 1 + len(marks), len(starts)))
    np.add.at(
        by_year, (when, causes.astype(int), np.searchsorted(starts, ages, "right") - 1), counts
    )
    totals: dict[str, float | str] = {
        "animals" if source.sex == "all" else "females": float(counts.sum()),
        "ages": f"{ages[counts > 0].min():g} to {oldest:g}",
    }
    totals |= {"marked as bycatch": float(counts @ causes)} if marks else {}
    found = AgeCounts(youngest, by_year.sum(axis=0), oldest, table.finish(totals))
    found = replace(found, from_age=starts) if np.diff(starts).max() > 1 else found
    is_dated = dates or source.year is not None
    return replace(found, years=years, by_year=by_year) if is_dated else found


def _refuse_overlaps(table: Table, ages: Floats, ends: Floats) -> None:
    is_open = np.isinf(ends)
    problem = "but older animals have exact ages. Give a best age, or pool them with open_age"
    table.refuse(is_open & (ages < np.floor(ends[~is_open].max(initial=0))), "age", problem)
    for first, last in set(zip(ages[ends > ages], ends[ends > ages], strict=True)):
        if np.isfinite(last):
            is_other = (ages != first) | (ends != last)
            problem = (
                f"which overlaps the class from {first:g} to {last:g} of other rows. Give every "
                "animal a best age, or use the same classes throughout"
            )
            table.refuse(is_other & (ages < last + 1) & (ends >= first), "age", problem)


def _doubt_wide_steps(table: Table, ages: Floats, ends: Floats, counts: Floats) -> None:
    """Ages that are all some years apart are more likely the starts, or middles, of classes."""
    distinct = np.unique(np.floor(ages[ends == ages])).astype(int)
    step = int(np.gcd.reduce(np.diff(distinct))) if len(distinct) > 2 else 1
    if step > 1 and counts.sum() >= 10:
        table.doubt(
            f"has only ages that are a multiple of {step} years apart, which are read as exact. If "
            f"they stand for classes, write each as a range, such as 0-{step - 1}"
        )


def _class_starts(
    source: AgesSection, youngest: int, ages: Floats, ends: Floats, counts: Floats
) -> Floats:
    """The last is the open class: as stated, or else the empty one past the oldest animal."""
    stated = [] if source.open_age is None else [source.open_age]
    last = min([*ages[np.isinf(ends)], *stated, ends[counts > 0].max() + 1, largest.AGE - 1])
    starts, is_range = np.arange(youngest, int(last) + 1.0), np.isfinite(ends) & (ends > ages)
    for first, end in set(zip(ages[is_range], ends[is_range], strict=True)):
        starts = starts[(starts <= first) | (starts > end)]
    return starts
