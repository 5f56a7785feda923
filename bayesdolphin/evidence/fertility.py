"""Fertility by age."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import numpy as np

from bayesdolphin.basics.faults import write
from bayesdolphin.evidence.columns.animals import AGE, age_classes
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters
from bayesdolphin.evidence.values import Quantity, Value, is_given
from bayesdolphin.model.biology import FIRST_BIRTH, FIRST_BIRTH_LABEL
from bayesdolphin.model.distributions import Fixed, Floats
from bayesdolphin.model.parameters import POSITIVE, Parameter, latent
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table


class Fertility(TableFile):
    """Daughters a female and year, by age."""

    multiplier: Annotated[
        Value, Quantity("fertility_multiplier", "Multiplier of the table's fertility", POSITIVE, 1)
    ] = None


_A_CALF_A_YEAR = 0.55  # daughters, with room for rounding
COLUMNS = (AGE, Column("mx", "number", high=10))


@dataclass(frozen=True)
class Maternity:
    """m(x), daughters a female and year, at the ages 0, 1, 2... The last entry holds on."""

    mx: Floats
    note: TableNote = field(compare=False)

    @property
    def age_at_first_birth(self) -> float:
        """The age from which peak fertility would give as many births as the rise to it does."""
        peak = int(self.mx.argmax())
        return float(peak - self.mx[:peak].sum() / self.mx[peak])


def read_fertility(source: Fertility, folder: Path) -> Maternity:
    """There are no births before the first row, nor after the last unless its age is open."""
    table = read_table(source, folder, COLUMNS)
    table.leave_out_missing("age", "mx")
    (first, last), mx = age_classes(table), table.numbers("mx")
    table.refuse(first % 1 > 0, "age", "but it must be a whole number")
    problem = (
        "but each age must follow the one before. Give every age a row, or classes such as 5-9"
    )
    table.refuse(np.append(False, first[1:] != last[:-1] + 1), "age", problem)
    table.refuse((first == 0) & (mx > 0), "mx", "but no female gives birth at age 0")
    table.raise_faults()
    if not mx.any():
        table.fail("has no births at any age")
    if mx.max() > _A_CALF_A_YEAR and not is_given(source.multiplier):
        table.doubt(
            f"has mx up to {mx.max():g}, which is more than one calf a year, since mx counts "
            "daughters alone. If it counts calves of both sexes, " + write(multiplier=0.5)
        )
    years = np.where(np.isinf(last), 1, last - first + 1).astype(int)
    by_age = np.concatenate(
        [np.zeros(int(first[0])), np.repeat(mx, years), [0] * int(np.isfinite(last[-1]))]
    )
    breeding = f"{first[mx > 0][0]:g} to {last[mx > 0][-1]:g}".replace("to inf", "and over")
    return Maternity(by_age, table.finish({"breeding ages": breeding, "highest mx": mx.max()}))


class FertilityEvidence(Evidence[Fertility, Maternity]):
    """The table is taken as it stands, so it has no likelihood."""

    name, key, section, columns = "fertility", "reproduction.fertility", Fertility, COLUMNS

    @classmethod
    def read(cls, keys: Fertility, folder: Path) -> Maternity:
        return read_fertility(keys, folder)

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        yield latent(FIRST_BIRTH, FIRST_BIRTH_LABEL, Fixed(self.data.age_at_first_birth))

    def unused(self, stated: Parameters, others: Datasets) -> Iterable[str]:
        return "calving_interval", "female_fraction"

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        yield "Fertility by age follows the table given."
