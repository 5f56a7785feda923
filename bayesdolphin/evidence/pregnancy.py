"""The calving interval, from the share of mature females that are pregnant."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from bayesdolphin.basics.faults import write
from bayesdolphin.demography.arrays import Array
from bayesdolphin.evidence.columns import groups
from bayesdolphin.evidence.columns.animals import (
    COUNT,
    SEX,
    count_column,
    counts_by_state,
    holds_counts,
    keep_sex,
    part_of_examined,
)
from bayesdolphin.evidence.columns.spellings import IS_MATURE, YES_OR_NO
from bayesdolphin.evidence.columns.unread_columns import (
    refuse_unread_counts,
)
from bayesdolphin.evidence.kind import Datasets, Evidence
from bayesdolphin.evidence.proportion import Proportion
from bayesdolphin.evidence.values import Count
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.definition import Model
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.cells import rough_number
from bayesdolphin.tables.keys import TableOptions
from bayesdolphin.tables.reader import read_table
from bayesdolphin.tables.table import Table


class PregnancySection(TableOptions):
    """How many of the mature females examined were pregnant: two counts, or a table."""

    alternatives = (("file", "pregnant"), ("file", "mature"))

    file: str | None = None
    pregnant: Count | None = None
    mature: Annotated[Count, Field(ge=1)] | None = None
    one_animal_a_row: bool = False

    @model_validator(mode="after")
    def _counts_are_possible(self) -> Self:
        if self.file is None:
            if self.pregnant is None or self.mature is None:
                raise ValueError("needs a file, or both pregnant and mature as counts.")
            if self.pregnant > self.mature:
                raise ValueError(f"has {self.pregnant} pregnant of only {self.mature} mature.")
        return self


_YEARS = 1900
"""A column with nothing under this holds years, and not counts."""
COLUMNS = (count_column("pregnant", required=True), count_column("mature"), COUNT, SEX)


@dataclass(frozen=True)
class PregnancyCounts:
    pregnant: int
    mature: int
    note: TableNote | None = field(compare=False)


def read_pregnancy(source: PregnancySection, folder: Path) -> PregnancyCounts:
    if source.file is None:
        return PregnancyCounts(source.pregnant or 0, source.mature or 0, None)
    table = read_table(source.at(source.file), folder, COLUMNS)
    keep_sex(table, "female")
    if "mature" not in table and not source.codes and holds_counts(table, "pregnant"):
        table.fail(_ask_for_the_examined(table))
    if "mature" in table and holds_counts(table, "mature"):
        pregnant, mature = part_of_examined(table, "pregnant", "mature")
        table.refuse(pregnant > mature, "pregnant", "which is more than the mature females")
    else:
        if "mature" in table:
            _keep_the_mature(table)
        pregnant, mature = counts_by_state(table, "pregnant", YES_OR_NO)
        if "count" not in table and not source.one_animal_a_row:
            refuse_unread_counts(table)
        if "mature" not in table:
            table.raise_faults()
            groups.question_groups(table, groups.maturity(pregnant, mature))
    note = table.finish({"mature females": mature.sum(), "pregnant": pregnant.sum()})
    if mature.sum() == 0:
        table.fail("counts no mature females")
    return PregnancyCounts(int(pregnant.sum()), int(mature.sum()), note)


def _ask_for_the_examined(table: Table) -> str:
    """It can only be a column that is nowhere less than the pregnant."""
    pregnant = np.nan_to_num(list(map(rough_number, table.cells("pregnant"))))
    sizes = {x: np.array(list(map(rough_number, cells))) for x, cells in table.unread()}
    fitting = [x for x, each in sizes.items() if (each >= pregnant).all() and each.min() < _YEARS]
    said = "counts pregnant females, but has no column for the mature ones that were examined. "
    return (
        said + "To name it, " + write(columns={"mature": fitting[0] if len(fitting) == 1 else ...})
    )


def _keep_the_mature(table: Table) -> None:
    table.leave_out(np.isnan(table.words("mature", IS_MATURE)), "no mature")
    is_immature = table.words("mature", IS_MATURE) == 0
    conflict = is_immature & (table.words("pregnant", YES_OR_NO) == 1)
    table.refuse(conflict, "pregnant", "but the female is immature")
    table.leave_out(is_immature, "an immature female")


@dataclass(frozen=True)
class Pregnancy(Proportion):
    """A mature female is pregnant for the gestation of each interval (Reilly & Barlow 1986)."""

    label = "pregnancy"

    @property
    def reads(self) -> tuple[str, ...]:
        return "calving_interval", "gestation"

    def shows_present_growth(self, model: Model) -> str | None:
        """A history knows how crowded the stock was, and its surveys bear on growth themselves."""
        is_fitted = model.is_uncertain("calving_interval") and not model.history
        return "the pregnancies" if is_fitted else None

    def chance(self, values: Values, backend: Backend) -> Array:
        return backend.xp.minimum(values["gestation"] / values["calving_interval"], 1)


class PregnancyEvidence(Evidence[PregnancySection, PregnancyCounts]):
    name, key, section, columns = "pregnancy", "reproduction.pregnancy", PregnancySection, COLUMNS
    informs = "reproduction"

    @classmethod
    def read(cls, keys: PregnancySection, folder: Path) -> PregnancyCounts:
        return read_pregnancy(keys, folder)

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        yield Pregnancy(self.data.pregnant, self.data.mature)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        yield (
            "The share of mature females that are pregnant estimates gestation over calving "
            "interval."
        )
