"""A register of known individuals, collapsed to the animals of each age in each year.

An animal is present from the year in which it enters the record to that of its death, both
included. Its age in a year is that year less the year of its birth.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import write
from bayesdolphin.evidence.columns import groups
from bayesdolphin.evidence.columns.animals import SEX
from bayesdolphin.evidence.columns.fates import doubt_the_long_unseen, refuse_undated_deaths
from bayesdolphin.evidence.columns.individuals import ID, calendar_years, identities, year_column
from bayesdolphin.evidence.columns.spellings import IS_FEMALE
from bayesdolphin.evidence.values import Year
from bayesdolphin.model.distributions import Floats
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.cells import Cell, CellError, is_missing, normalised
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table
from bayesdolphin.tables.table import Marks, Table


class Register(TableFile):
    """Known individuals, with the years of their births and deaths."""

    from_year: Year | None = None
    to_year: Year | None = None
    sex: Literal["female", "all"] = "female"

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.to_year is not None and self.to_year < (self.from_year or 0):
            raise ValueError(f"has to_year {self.to_year}, before from_year {self.from_year}.")
        return self


COLUMNS = (
    ID,
    year_column("birth"),
    year_column("death"),
    SEX,
    Column("mother", "label", required=False, lookalikes=("mom", "mum", "dam", "mother_id")),
    year_column("first_seen", False, ("first_sighting", "first_sighted", "first_year", "entry")),
)
_ALIVE = {"", "-", ".", "na", "n/a", "#n/a", "nan", "null", "none", "\\n", "alive", "living"}
_GROWN = 10  # years
_TOO_MANY_TO_MISS = 7  # deaths expected; the chance of none is then under 1 in 1,000


@dataclass(frozen=True)
class Lives:
    """What a register shows from its first year to its last.

    An unsexed animal counts as half a female. Most are calves that died young, and to leave them
    out would flatter calf survival.

    Attributes:
        at_risk: the years lived at each age, by females or else by all, to the nearest whole one.
        deaths: how many of those years ended in death.
        females: present, by year and age; None if the table has no sexes.
        births: by year.
        first_ages: the share of those calves that was first seen at each age from 0.
        are_daughters: whether the table holds females alone, and so no sons among its births.
        growth: the yearly factor by which the animals present have grown in number.
    """

    years: Floats = field(metadata={"dims": ("year",)})
    at_risk: Floats = field(metadata={"dims": ("age",)})
    deaths: Floats = field(metadata={"dims": ("age",)})
    females: Floats | None = field(metadata={"dims": ("year", "age")})
    births: Floats = field(metadata={"dims": ("year",)})
    first_ages: Floats = field(metadata={"dims": ("first_age",)})
    are_daughters: bool
    growth: float | None
    note: TableNote = field(compare=False)


@dataclass(frozen=True)
class _Animals:
    """One entry for each row. `death` is infinite for the living."""

    name: NDArray[np.str_]
    mother: NDArray[np.str_]
    birth: Floats
    death: Floats
    first_seen: Floats
    female: Floats

    def without(self, unused: Marks, table: Table, reason: str) -> "_Animals":
        table.leave_out(unused, reason)
        return _Animals(**{name: x[~unused] for name, x in vars(self).items()})

    def mothers(self) -> tuple["_Animals", Marks]:
        """Each animal's mother, and whether the table has her."""
        rows = {name: row for row, name in enumerate(self.name) if name}
        found = np.array([rows.get(name, -1) for name in self.mother], dtype=int)
        return _Animals(**{name: x[found] for name, x in vars(self).items()}), found >= 0

    def by_year_and_age(self, years: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The animals present, and those that die."""
        ages = int((np.minimum(self.death, years[-1]) - self.birth).max()) + 1
        present, dying = np.zeros((2, len(years), ages))
        for row, year in enumerate(years):
            is_there = (self.first_seen <= year) & (year <= self.death)
            age = (year - self.birth[is_there]).astype(int)
            present[row] = np.bincount(age, weights[is_there], ages)
            dying[row] = np.bincount(age, (weights * (self.death == year))[is_there], ages)
        return present, dying


def read_register(source: Register, folder: Path) -> Lives:
    table = read_table(source, folder, COLUMNS)
    listed = _animals(table)
    _refuse_the_impossible(table, listed)
    refuse_undated_deaths(table, listed.birth, listed.death)
    if "sex" not in table and source.sex == "female":  # whose mend would hide a column of deaths
        groups.question_groups(table, groups.sex)
    doubt_the_long_unseen(table, listed.birth, listed.death)
    animals, years = _in_the_study(table, source, listed)
    present, dying = animals.by_year_and_age(years, np.ones(len(animals.birth)))
    _question_quiet_ends(table, source, years, present, dying)
    females = animals.by_year_and_age(years, animals.female)
    if source.sex == "female" and not females[0].any():
        table.fail("has no females. To fit the survival of males, " + write(sex="all"))
    at_risk, deaths = np.sum(females if source.sex == "female" else (present, dying), axis=1)
    is_born = _were_born_in_view(animals, years[0])
    _doubt_gaps(table, animals, years, listed.name)
    _doubt_two_kinds_of_blank(table)
    first_ages = np.bincount((animals.first_seen - animals.birth)[is_born].astype(int))
    sexes = {"females": np.sum(animals.female == 1), "unsexed": np.sum(animals.female == 0.5)}
    totals: dict[str, Any] = {
        "animals": len(animals.birth),
        **(sexes if "sex" in table else {}),
        "years": f"{years[0]:g} to {years[-1]:g}",
        "births": is_born.sum(),
        "deaths": dying.sum(),
        "alive at the end": (present - dying)[-1].sum(),
    }
    return Lives(
        years=years,
        at_risk=_whole(at_risk - deaths) + _whole(deaths),
        deaths=_whole(deaths),
        females=females[0] if "sex" in table else None,
        births=(animals.birth[is_born] == years[:, None]).sum(axis=1, dtype=float),
        first_ages=first_ages / first_ages.sum() if is_born.any() else np.ones(1),
        are_daughters=bool((animals.female == 1).all()),
        growth=_growth(animals, is_born, years),
        note=table.finish(totals),
    )


def _in_the_study(table: Table, source: Register, animals: _Animals) -> tuple[_Animals, Floats]:
    """The animals of known age that were present in its years, and those years."""
    animals = animals.without(np.isnan(animals.birth), table, "no birth")
    table.raise_faults()
    events = np.concatenate([animals.first_seen, animals.death[np.isfinite(animals.death)]])
    first = max(animals.first_seen.min(), source.from_year or 0)
    last = events.max() if source.to_year is None else source.to_year
    if last < first:
        table.fail(f"runs from {events.min():g} to {events.max():g}, outside from_year and to_year")
    animals = animals.without(animals.death < first, table, "a death before from_year")
    animals = animals.without(animals.first_seen > last, table, "a first sighting after to_year")
    is_too_old = np.minimum(animals.death, last) - animals.birth >= largest.AGE
    table.refuse(is_too_old, "birth", f"which makes the animal {largest.AGE} or more years old")
    table.raise_faults()
    return animals, np.arange(first, last + 1.0)


def _animals(table: Table) -> _Animals:
    def death(cell: Cell) -> float:
        if normalised(cell) in _ALIVE:
            return np.inf
        if is_missing(cell):
            raise CellError("which may mean dead or alive. Give a year, or leave it blank if alive")
        return table.number("death", cell)

    birth, rows = table.numbers("birth"), len(table.rows)
    animals = _Animals(
        name=identities(table, are_distinct=True),
        mother=identities(table, "mother") if "mother" in table else np.full(rows, ""),
        birth=birth,
        death=table.parsed("death", death),
        first_seen=calendar_years(table, "first_seen") if "first_seen" in table else birth,
        female=table.words("sex", IS_FEMALE) if "sex" in table else np.ones(rows),
    )
    if "0" not in animals.name:  # how pedigrees write an unknown parent
        animals.mother[animals.mother == "0"] = ""
    is_a_mother = np.isin(animals.name, animals.mother[animals.mother != ""])
    return replace(
        animals,
        first_seen=np.where(np.isnan(animals.first_seen), birth, animals.first_seen),
        female=np.where(np.isnan(animals.female), np.where(is_a_mother, 1, 0.5), animals.female),
    )


def _refuse_the_impossible(table: Table, animals: _Animals) -> None:
    mothers, is_listed = animals.mothers()
    birth, first_seen = animals.birth, animals.first_seen
    table.refuse(animals.death < birth, "death", "which is before the birth. Correct one of them")
    if "first_seen" in table:
        table.refuse(first_seen < birth, "first_seen", "which is before the birth")
        is_after = (first_seen > animals.death) & (animals.death >= birth)
        table.refuse(is_after, "first_seen", "which is after the death")
    for wrong, problem in (
        (mothers.birth >= birth, "who is no older than this calf of hers"),
        (mothers.death < birth, "who had died before this calf was born"),
        (mothers.female == 0, "who is a male"),
    ):
        if (wrong & is_listed).any():
            table.refuse(wrong & is_listed, "mother", f"{problem}. Check both rows")
    if table.has_faults:
        table.raise_faults()


def _doubt_two_kinds_of_blank(table: Table) -> None:
    """Beside blanks, NA may be a death whose year is unknown."""
    marks = set(map(normalised, table.cells("death"))) & _ALIVE
    if len(marks) > 1 and (unknown := marks - {"", "alive", "living"}):
        table.doubt(
            f'has more than one mark for no year of death, such as "{max(unknown)}", and all count '
            "as alive. Give each dead animal its year, and leave the cell blank for the living"
        )


def _were_born_in_view(animals: _Animals, first: float) -> Marks:
    """The calves of the females that are counted, so that births and female-years match.

    A calf whose mother is unknown is one of them if it was first seen by the age of one.
    """
    mothers, is_listed = animals.mothers()
    is_hers = np.where(
        animals.mother == "",
        animals.first_seen - animals.birth <= 1,
        is_listed & (mothers.first_seen <= animals.birth),
    )
    return is_hers & (animals.birth >= first)


def _growth(animals: _Animals, is_born: Marks, years: Floats) -> float | None:
    """The mean yearly factor. An older animal's joining the catalogue is not growth."""
    entry = np.where(is_born, animals.birth, animals.first_seen)
    before = np.array([((entry <= x) & (x <= animals.death)).sum() for x in years[:-1]])
    after = np.array(
        [(((entry < x) | (is_born & (entry == x))) & (x <= animals.death)).sum() for x in years[1:]]
    )
    return (
        float(np.exp(np.log(after / before).mean()))
        if after.size and (before * after).all()
        else None
    )


def _question_quiet_ends(
    table: Table, source: Register, years: Floats, present: Floats, dying: Floats
) -> None:
    """Years before deaths were recorded, or after, would count as years that all survived."""
    if not (recorded := np.flatnonzero(dying.any(axis=1))).size:
        return
    first, last = recorded[0], recorded[-1]
    rates = dying.sum(axis=0) / np.maximum(present[first : last + 1].sum(axis=0), 1)
    ends = (
        ("before", first, present[:first], "from_year", source.from_year),
        ("after", last, present[last + 1 :], "to_year", source.to_year),
    )
    for side, row, lived, key, stated in ends:
        if (expected := lived.sum(axis=0) @ rates) > _TOO_MANY_TO_MISS:
            (table.fail if stated is None else table.doubt)(
                f"has no death {side} {years[row]:g}, where its other years suggest about "
                f"{expected:.0f}. Set {key} to the {'first' if side == 'before' else 'last'} year "
                f"in which every death was recorded, as with {key} = {years[row]:g}"
            )


def _doubt_gaps(table: Table, animals: _Animals, years: Floats, names: NDArray[np.str_]) -> None:
    is_newborn = (animals.birth >= years[0]) & (animals.first_seen - animals.birth <= 1)
    if (strangers := is_newborn & ~np.isin(animals.mother, [*names, ""])).any():
        table.doubt(
            f'names mothers that have no row, such as "{animals.mother[strangers][0]}". Their '
            f"calves ({strangers.sum()}) are not counted as births. Add the mothers, correct their "
            "names, or leave them blank"
        )
    is_grown = np.minimum(animals.death, years[-1]) - animals.birth >= _GROWN
    if np.sum(is_grown & (animals.female == 0.5)) > is_grown.sum() / 4:
        table.doubt(
            f"has no sex for over a quarter of the animals that reached {_GROWN}, and each counts "
            "as half a female. If females are sexed by their calves, most of those are males, and "
            "both survival and calving are misread"
        )


def _whole(by_age: Floats) -> Floats:
    """Whole numbers with the same sum: a half is carried on to the next age that has one."""
    return np.diff(np.floor(np.cumsum(by_age) + 0.5), prepend=0)
