"""The age at maturity, from females that were found mature or immature."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Literal

import numpy as np

from bayesdolphin.basics.faults import ignoring, write
from bayesdolphin.demography.arrays import by_age, logistic
from bayesdolphin.evidence.columns.animals import (
    AGE,
    COUNT,
    SEX,
    age_classes,
    count_column,
    counts_by_state,
    doubt_outlying_ages,
    holds_counts,
    keep_sex,
    pair_of_counts,
    part_of_examined,
)
from bayesdolphin.evidence.columns.spellings import IS_MATURE
from bayesdolphin.evidence.columns.unread_columns import (
    refuse_unread_counts,
)
from bayesdolphin.evidence.kind import Datasets, Evidence
from bayesdolphin.evidence.values import Quantity, Value, lognormal
from bayesdolphin.model import parameters
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.likelihood import Data, Likelihood, Panel, inside_unit
from bayesdolphin.model.observations import Binomial, Observation
from bayesdolphin.model.parameters import POSITIVE
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.cells import is_missing
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table
from bayesdolphin.tables.table import Table


class MaturitySection(TableFile):
    """Females found mature or immature at each age."""

    age_50: Annotated[
        Value,
        Quantity(
            "age_50",
            "Age at which half are mature",
            parameters.AGE,
            {"dist": "normal", "mean": 7, "sd": 3, "lower": 0},
        ),
    ] = None
    slope: Annotated[
        Value,
        # This CV is a standard deviation of 1 on the log scale.
        Quantity("maturity_slope", "Steepness of maturity", POSITIVE, lognormal(1, 1.3108)),
    ] = None
    ogive: bool = False
    one_animal_a_row: bool = False
    sex: Literal["female", "all"] = "female"


_COUNTS = (count_column("mature", required=True), count_column("immature"), count_column("n"))
COLUMNS = (AGE, *_COUNTS, COUNT, SEX)


@dataclass(frozen=True)
class MaturityCounts:
    """Females examined, and found mature, at each distinct age."""

    ages: Floats
    mature: Floats
    examined: Floats
    note: TableNote = field(compare=False)


def read_maturity(source: MaturitySection, folder: Path) -> MaturityCounts:
    table = read_table(source, folder, COLUMNS)
    keep_sex(table, source.sex)
    table.leave_out_missing("age")
    table.leave_out(np.isinf(age_classes(table)[1]), "an open age class")
    mature, examined = _mature_of_examined(table, source)
    first, last = age_classes(table)
    table.raise_faults()
    if not (seen := examined > 0).any():
        table.fail("counts no animals")
    if (last - first >= 2)[seen & (mature < examined)].any():
        table.doubt("has classes of three years or more, and each is read as its middle age")
    ages = (first + np.where(np.isinf(last), first, last)) / 2
    doubt_outlying_ages(table, ages, examined)
    note = table.finish({"examined": examined.sum(), "mature": mature.sum()})
    distinct, index = np.unique(ages[seen].round(2), return_inverse=True)
    return MaturityCounts(
        distinct, np.bincount(index, mature[seen]), np.bincount(index, examined[seen]), note
    )


def _mature_of_examined(table: Table, source: MaturitySection) -> tuple[Floats, Floats]:
    """From two counts, or else from each row's state."""
    if "immature" in table:
        mature, immature = pair_of_counts(table, "mature", "immature")
        return mature, mature + immature
    in_words = table.marks(
        table.positions["mature"], lambda x: str(x)[:1].isalpha() and not is_missing(x)
    ).any()
    are_counts = holds_counts(table, "mature") or ("n" in source.columns and not in_words)
    if examined_as := next((x for x in ("n", "count") if are_counts and x in table), None):
        mature, examined = part_of_examined(table, "mature", examined_as)
        table.refuse(mature > examined, "mature", "which is more than were examined")
        return mature, examined
    if "n" in table:
        header = table.header[table.positions["n"]]
        table.fail(
            f'has a column "{header}". If it counts the animals in that state, '
            + write(columns={"count": header})
            + ". If it is the number examined, of which `mature` were mature, "
            + write(columns={"n": header})
            + "; if neither, "
            + ignoring(header)
        )
    mature, examined = counts_by_state(table, "mature", IS_MATURE)
    is_settled = "count" in table and (in_words or "count" in source.columns)
    if not (source.one_animal_a_row or is_settled):
        refuse_unread_counts(table)
    return mature, examined


@dataclass(frozen=True)
class Maturity(Likelihood):
    """The share mature is logistic in age (Dans et al. 2003)."""

    label = "maturity"

    counts: MaturityCounts

    @property
    def reads(self) -> tuple[str, ...]:
        return "age_50", "maturity_slope"

    def data(self) -> Data:
        return {"maturity": self.counts.mature}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        age_50, slope = (by_age(values[name], backend.xp) for name in self.reads)
        chance = logistic(slope * (self.counts.ages - age_50), backend.xp)
        return {"maturity": Binomial(self.counts.examined, inside_unit(chance))}

    def panels(self, outcome: Data) -> list[Panel]:
        starts = np.unique(np.floor(self.counts.ages), return_index=True)[1]
        mature, examined, summed_ages = (
            np.add.reduceat(each, starts, axis=-1)
            for each in (
                outcome["maturity"],
                self.counts.examined,
                self.counts.ages * self.counts.examined,
            )
        )
        labels = "Maturity", "Age in years", "Share of females mature"
        return [Panel("maturity", *labels, summed_ages / examined, mature, examined)]


class MaturityEvidence(Evidence[MaturitySection, MaturityCounts]):
    name, key, section, columns = "maturity", "reproduction.maturity", MaturitySection, COLUMNS
    help = "The columns age, immature and mature, in place of the age at first birth."
    is_usual = True

    @classmethod
    def read(cls, keys: MaturitySection, folder: Path) -> MaturityCounts:
        return read_maturity(keys, folder)

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        yield Maturity(self.data)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        start = "along the fitted curve" if self.keys.ogive else "at the age when half are mature"
        yield f"Maturity is logistic in age. Females first give birth {start}, plus gestation."
