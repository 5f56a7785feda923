"""The calving interval from the years in which known females did and did not give birth."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
from pydantic import Field, PlainValidator, SerializeAsAny
from scipy import stats

from bayesdolphin.basics.faults import write
from bayesdolphin.basics.section import shown
from bayesdolphin.demography.arrays import by_age
from bayesdolphin.evidence.columns.false_ids import several_ids
from bayesdolphin.evidence.columns.fates import refuse_unread_carcasses
from bayesdolphin.evidence.columns.individuals import (
    ID,
    calendar_years,
    identities,
    refuse_repeats,
    year_column,
)
from bayesdolphin.evidence.columns.spellings import YES_OR_NO
from bayesdolphin.evidence.kind import Datasets, Evidence, Reading
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.likelihood import Data, Likelihood, Panel, inside_unit
from bayesdolphin.model.observations import Binomial, Observation
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.dates import DataYears
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table
from bayesdolphin.tables.table import Table

_Keys: TypeAlias = TableFile | Literal["register"]


def _calving(given: Any) -> Any:
    if isinstance(given, dict):
        return TableFile.model_validate(given)
    if given is None or given == "register":
        return given
    raise ValueError(f'is {shown(given)}, but must be "register", or a table with its file.')


_Checked: TypeAlias = SerializeAsAny[
    Annotated[_Keys | None, PlainValidator(_calving, _Keys | None)]
]

_BEYOND_CHANCE = 0.001
COLUMNS = (ID, year_column("year"), Column("calf", "label"))


@dataclass(frozen=True)
class CalvingCounts:
    years: Floats
    births: Floats
    females: Floats
    note: TableNote = field(compare=False)


def read_calving(source: TableFile, folder: Path) -> CalvingCounts:
    table = read_table(source, folder, COLUMNS)
    table.leave_out_missing("id", "year")
    table.leave_out(np.isnan(table.words("calf", YES_OR_NO)), "no calf")
    names = identities(table)
    year = calendar_years(table, "year")
    calf = table.words("calf", YES_OR_NO)
    table.raise_faults()
    mend = "Give each female one row a year"
    refuse_repeats(table, np.char.add(year.astype(str), np.char.add(" ", names)), mend)
    table.raise_faults()
    if found := several_ids(table):
        table.fault(found[0], table.positions["id"], f"which may name several females. {mend}")
        table.raise_faults()
    refuse_unread_carcasses(table, np.arange(len(names)), names, year, year)
    if calf.all():
        table.fail(
            "has a calf in every row. Add a row for each year in which a mature female was seen "
            "without a new one; if a blank means no, " + write(codes={"no": [""]})
        )
    order = np.lexsort((year, names))
    _doubt_patterns(table, names[order], year[order], calf[order])
    years, when = np.unique(year, return_inverse=True)
    totals: dict[str, float | str] = {
        "females": len(set(names)),
        "female-years": len(names),
        "calves": calf.sum(),
        "years": f"{years[0]:g} to {years[-1]:g}",
    }
    return CalvingCounts(
        years, np.bincount(when, calf), np.bincount(when).astype(float), table.finish(totals)
    )


def _doubt_patterns(table: Table, names: np.ndarray, year: Floats, calf: Floats) -> None:
    """Two habits of recording each make births look more frequent than they are."""

    def are_births_commoner(among: np.ndarray, others: np.ndarray) -> bool:
        counts = [[(calf[x] == 1).sum(), (calf[x] == 0).sum()] for x in (among, others)]
        return bool(stats.fisher_exact(counts, "greater").pvalue < _BEYOND_CHANCE)

    is_first = np.append(True, names[1:] != names[:-1])
    if calf[is_first].mean() > 0.75 and are_births_commoner(is_first, ~is_first):
        table.doubt(
            "starts most females with a birth. If that calf is how a female was known to be "
            "mature, the birth rate is overstated: delete that row of hers"
        )
    follows = ~is_first & (year == np.roll(year, 1) + 1)
    after_one = follows & (np.roll(calf, 1) == 1)
    if are_births_commoner(after_one, follows & ~after_one):
        table.doubt(
            "has births most often in the year after a birth. If one calf is marked for as long as "
            "it stays with its mother, the birth rate is overstated: mark only its first year"
        )


@dataclass(frozen=True)
class Calving(Likelihood):
    """A mature female gives birth in a year with chance 1 / `calving_interval`.

    The gaps between her calves are never averaged, since long gaps do not fit in a short study.
    """

    label = "calving"

    counts: CalvingCounts

    @property
    def reads(self) -> tuple[str, ...]:
        return ("calving_interval",)

    def data(self) -> Data:
        return {"calving": self.counts.births}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        chance = by_age(inside_unit(1 / values["calving_interval"]), backend.xp)
        return {"calving": Binomial(self.counts.females, chance * np.ones(len(self.counts.years)))}

    def shows_present_growth(self, model: Model) -> str | None:
        """A history knows how crowded the stock was, and its surveys bear on growth themselves."""
        is_fitted = model.is_uncertain("calving_interval") and not model.history
        return "the calves seen" if is_fitted else None

    def panels(self, outcome: Data) -> list[Panel]:
        labels = "Calving", "Year", "Share of females with a new calf"
        return [
            Panel("calving", *labels, self.counts.years, outcome["calving"], self.counts.females)
        ]


class CalvingEvidence(Evidence[_Keys, CalvingCounts | Literal["register"]]):
    """Its key names a table, or else the register, whose own kind then fits the births."""

    name, key, columns, informs = "calving", "reproduction.calving", COLUMNS, "reproduction"

    @classmethod
    def annotation(cls) -> Any:
        return Annotated[_Checked, Field(default=None)]

    @classmethod
    def read(cls, keys: _Keys, folder: Path) -> CalvingCounts:
        assert isinstance(keys, TableFile)
        return read_calving(keys, folder)

    @classmethod
    def gather(cls, keys: _Keys, reading: Reading) -> CalvingCounts | Literal["register"] | None:
        return keys if isinstance(keys, str) else super().gather(keys, reading)

    @property
    def is_of_register(self) -> bool:
        return isinstance(self.data, str)

    def tables(self) -> Iterator[tuple[str, Any]]:
        yield from () if self.is_of_register else super().tables()

    def dates(self) -> Iterator[DataYears]:
        if isinstance(self.data, CalvingCounts):
            yield dated("reproduction", self.name, self.data.years)

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        if isinstance(self.data, CalvingCounts):
            yield Calving(self.data)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        whose = "of breeding age in the register" if self.is_of_register else "that was seen"
        yield (
            f"The calving interval is one over the yearly births to each female {whose}. A calf "
            "that died unseen is not counted, so calf survival should be that from first sighting."
        )
