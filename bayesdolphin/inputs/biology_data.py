"""Tables of ages, maturity, pregnancy and survivorship, collapsed to counts."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bayesdolphin.errors import InputError
from bayesdolphin.inputs import limits
from bayesdolphin.inputs.cells import is_missing
from bayesdolphin.inputs.distributions import Floats
from bayesdolphin.inputs.schema.reproduction import Maturity, Pregnancy
from bayesdolphin.inputs.schema.survival import Ages
from bayesdolphin.inputs.schema.table import TableFile
from bayesdolphin.inputs.schema.value import is_given
from bayesdolphin.inputs.table import Column, Table
from bayesdolphin.inputs.table_reader import read_table
from bayesdolphin.inputs.unread_columns import refuse_unread_counts, refuse_unread_sex
from bayesdolphin.records import TableNote

_AGE = Column("age", high=limits.AGE)
_SEX = Column("sex", required=False)
_YES_OR_NO = {"yes": 1.0, "no": 0.0}
_IS_MATURE = {"mature": 1.0, "immature": 0.0}


def _count(name: str, required: bool = False) -> Column:
    return Column(name, required, high=1e9)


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


@dataclass(frozen=True)
class MaturityCounts:
    """Females examined, and found mature, at each distinct age."""

    ages: Floats
    mature: Floats
    examined: Floats
    note: TableNote = field(compare=False)


@dataclass(frozen=True)
class PregnancyCounts:
    pregnant: int
    mature: int
    note: TableNote | None = field(compare=False)


@dataclass(frozen=True)
class Survivorship:
    """l(x) at the ages 0, 1, 2..., starting from 1."""

    lx: Floats
    note: TableNote = field(compare=False)


def read_ages(source: Ages, folder: Path, has_history: bool = False) -> AgeCounts:
    """With an age-structured history and no stated growth, a column of years dates the ages."""
    if has_history and source.year is None and not is_given(source.growth):
        try:
            return _read_ages(source, folder, [Column("year", high=limits.LATEST_YEAR)])
        except InputError:
            if "year" in source.columns:
                raise
    return _read_ages(source, folder, [])


def _read_ages(source: Ages, folder: Path, dates: list[Column]) -> AgeCounts:
    marks = [Column("bycatch")] if source.bycatch else []
    table = read_table(source, folder, [_AGE, _count("count"), _SEX, *marks, *dates])
    _keep_sex(table, source.sex)
    if "count" in table:
        table.leave_out_missing("count")
        unaged = np.array(list(map(is_missing, table.cells("age"))), dtype=bool)
        table.leave_out(unaged, f"no age ({np.nansum(_counts(table)[unaged]):,.0f} animals)")
    table.leave_out_missing("age", *(each.name for each in dates))
    if marks:
        table.leave_out_unknown("bycatch", _YES_OR_NO)
    table.leave_out(table.numbers("age", "age") < source.min_age, "an age below min_age")
    ages, counts = table.numbers("age", "age"), _counts(table)
    causes = table.words("bycatch", _YES_OR_NO) if marks else np.zeros(len(ages))
    year = table.numbers("year", "year") if dates else np.full(len(ages), source.year or 0.0)
    is_open = _is_open(table)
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


def read_maturity(source: Maturity, folder: Path) -> MaturityCounts:
    columns = [_AGE, _count("mature", required=True), _count("immature"), _count("count"), _SEX]
    table = read_table(source, folder, columns)
    _keep_sex(table, source.sex)
    table.leave_out_missing("age")
    table.leave_out(_is_open(table), "an open age class")
    if "immature" in table:
        mature, immature = _pair_of_counts(table, "mature", "immature")
        examined = mature + immature
    else:
        mature, examined = _counts_by_state(table, "mature", _IS_MATURE)
        in_words = any(str(cell)[:1].isalpha() for cell in table.cells("mature"))
        if not (source.one_animal_a_row or (in_words and "count" in table)):
            refuse_unread_counts(table)
    ages = table.numbers("age", "age")
    note = table.finish()
    if not (seen := examined > 0).any():
        table.fail("counts no animals")
    distinct, index = np.unique(ages[seen].round(2), return_inverse=True)
    return MaturityCounts(
        distinct, np.bincount(index, mature[seen]), np.bincount(index, examined[seen]), note
    )


def read_pregnancy(source: Pregnancy, folder: Path) -> PregnancyCounts:
    if source.file is None:
        return PregnancyCounts(source.pregnant or 0, source.mature or 0, None)
    columns = [_count("pregnant", required=True), _count("mature"), _count("count"), _SEX]
    table = read_table(source.at(source.file), folder, columns)
    _keep_sex(table, "female")
    if "mature" in table and _holds_counts(table, "mature"):
        pregnant, mature = _pair_of_counts(table, "pregnant", "mature")
        table.refuse(pregnant > mature, "pregnant", "which is more than the mature females")
    else:
        if "mature" in table:
            table.leave_out_unknown("mature", _IS_MATURE)
            is_mature = table.words("mature", _IS_MATURE)
            conflict = (is_mature == 0) & (table.words("pregnant", _YES_OR_NO) == 1)
            table.refuse(conflict, "pregnant", "but the female is immature")
            table.leave_out(is_mature == 0, "an immature female")
        pregnant, mature = _counts_by_state(table, "pregnant", _YES_OR_NO)
        if "count" not in table and not source.one_animal_a_row:
            refuse_unread_counts(table)
    note = table.finish()
    if mature.sum() == 0:
        table.fail("counts no mature females")
    return PregnancyCounts(int(pregnant.sum()), int(mature.sum()), note)


def read_life_table(source: TableFile, folder: Path) -> Survivorship:
    """Survivorship on any radix. Ages that are skipped get a constant hazard."""
    table = read_table(source, folder, [_AGE, Column("lx")])
    table.leave_out_missing("age", "lx")
    ages, lx = table.numbers("age", "whole"), table.numbers("lx")
    table.refuse(np.append(False, np.diff(ages) <= 0)[: len(ages)], "age", "but ages must rise")
    table.refuse(np.append(False, np.diff(lx) > 0)[: len(lx)], "lx", "but survivorship cannot rise")
    note = table.finish()
    if ages[0] != 0 or len(ages) < 3 or lx[1] == 0:
        table.fail("must start at age 0, and go on for at least two more ages with survivors")
    log_lx = np.interp(np.arange(ages[-1] + 1), ages, np.log(lx / lx[0] + 1e-300))
    return Survivorship(np.exp(log_lx), note)


def _keep_sex(table: Table, sex: str) -> None:
    if sex == "female" and "sex" not in table:
        refuse_unread_sex(table)
    elif sex == "female":
        table.refuse_merged_cells(table.positions["sex"])
        female = table.words("sex", {"female": 1.0, "male": 0.0, "unsexed": np.nan})
        table.leave_out(female != 1, "a male or unsexed animal")


def _is_open(table: Table) -> np.ndarray:
    return np.array([str(cell).endswith("+") for cell in table.cells("age")], dtype=bool)


def _counts(table: Table) -> Floats:
    return table.numbers("count", "whole") if "count" in table else np.ones(len(table.rows))


def _counts_by_state(table: Table, column: str, states: dict[str, float]) -> tuple[Floats, Floats]:
    """Each row's animals in the state that counts as 1, and in all."""
    table.leave_out_unknown(column, states)
    if "count" in table:
        table.leave_out_missing("count")
    return _counts(table) * table.words(column, states), _counts(table)


def _holds_counts(table: Table, column: str) -> bool:
    """Whether a column counts animals, or else gives each one's state as a word, 0 or 1."""
    if table.source.codes.keys() & {"mature", "immature"}:
        return False
    cells = {str(cell).removesuffix(".0") for cell in table.cells(column)}
    return any(cell[:1].isdigit() and cell not in ("0", "1") for cell in cells)


def _pair_of_counts(table: Table, first: str, second: str) -> tuple[Floats, Floats]:
    def both() -> tuple[Floats, Floats]:
        return table.numbers(first, "whole"), table.numbers(second, "whole")

    table.leave_out(np.isnan(both()).all(axis=0), "no counts")
    counts = both()
    if not table.faults:
        for name, column in zip((first, second), counts, strict=True):
            table.refuse(np.isnan(column), name, "but the row has another count. Write 0 for none")
    return counts
