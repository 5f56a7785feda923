"""The mean age at first birth from the ages at which known females first calved."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.demography.arrays import by_age
from bayesdolphin.evidence.columns import groups
from bayesdolphin.evidence.columns.animals import COUNT, counts_of, doubt_outlying_ages
from bayesdolphin.evidence.columns.individuals import identities
from bayesdolphin.evidence.columns.unread_columns import refuse_unread_counts
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters
from bayesdolphin.evidence.places import as_parameter, placed_values
from bayesdolphin.evidence.values import Quantity, Value, lognormal
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.biology import (
    FIRST_BIRTH,
    FIRST_BIRTH_LABEL,
    first_birth,
    first_birth_parameters,
)
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.likelihood import Data, Likelihood, Panel
from bayesdolphin.model.observations import Multinomial, Observation
from bayesdolphin.model.parameters import YEARS, Parameter, Range
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table


class FirstBirthsSection(TableFile):
    """The ages at which known females had their first calves."""

    sd: Annotated[
        Value,
        Quantity(
            "first_birth_sd",
            "Spread of the age at first birth",
            Range(0.25, 25, "it is a standard deviation from 0.25 to 25 years"),
            lognormal(1.5, 0.7, lower=0.25, upper=25),
        ),
    ] = None
    one_animal_a_row: bool = False


_AGE = Column("age", "class", low=1, high=largest.AGE)
_YEARS_TO_SPARE = 10
COLUMNS = (_AGE, COUNT, Column("id", "label", required=False))


@dataclass(frozen=True)
class FirstBirthCounts:
    """Females by their age at first birth, to the nearest year: 1, 2, 3... to past the oldest."""

    counts: Floats
    note: TableNote = field(compare=False)


def read_first_births(source: FirstBirthsSection, folder: Path) -> FirstBirthCounts:
    table = read_table(source, folder, COLUMNS)
    table.leave_out_missing("age", *["count"] * ("count" in table))
    groups.question_groups(table)
    ages, counts = table.numbers("age"), counts_of(table)
    if "id" in table:
        identities(table, are_distinct=True)
    table.raise_faults()
    is_class = table.parsed("age", lambda cell: table.format.span(cell)[1]) > ages
    table.refuse(is_class, "age", "but a first birth needs one age. Give the likeliest, or NA")
    if not ("count" in table or "id" in table or source.one_animal_a_row):
        refuse_unread_counts(table)
    if counts.sum() == 0:
        table.fail("counts no females")
    doubt_outlying_ages(table, ages, counts)
    note = table.finish({"females": counts.sum(), "mean age": np.average(ages, weights=counts)})
    nearest = np.rint(ages).astype(int)
    return FirstBirthCounts(np.bincount(nearest - 1, counts, nearest.max() + _YEARS_TO_SPARE), note)


@dataclass(frozen=True)
class FirstBirths(Likelihood):
    """Whole ages on a normal curve, whose best centre is their mean even if they are skewed.

    Attributes:
        centre: the parameters that give the age at first birth.
        counts: females by age, from 1.
    """

    label = "first births"

    centre: tuple[str, ...]
    counts: np.ndarray

    @property
    def reads(self) -> tuple[str, ...]:
        return *self.centre, "first_birth_sd"

    @property
    def _ages(self) -> np.ndarray:
        return np.arange(1.0, len(self.counts) + 1)

    def data(self) -> Data:
        return {"first_births": self.counts}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp = backend.xp
        distance = (self._ages - by_age(first_birth(values), xp)) / by_age(
            values["first_birth_sd"], xp
        )
        heights = xp.exp(-(distance**2) / 2) + 1e-300
        shares = heights / heights.sum(axis=-1, keepdims=True)
        return {"first_births": Multinomial(int(self.counts.sum()), shares)}

    def panels(self, outcome: Data) -> list[Panel]:
        labels = "First births", "Mother's age in years", "Females"
        return [
            Panel("first_births", *labels, self._ages, outcome["first_births"], shows_mean_x=True)
        ]


class FirstBirthsEvidence(Evidence[FirstBirthsSection, FirstBirthCounts]):
    name, key, columns = "first_births", "reproduction.first_births", COLUMNS
    section = FirstBirthsSection

    @classmethod
    def read(cls, keys: FirstBirthsSection, folder: Path) -> FirstBirthCounts:
        return read_first_births(keys, folder)

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        """A default that is wide enough for any toothed whale, for these data to improve on."""
        if not {FIRST_BIRTH, "age_50"} & stated.keys():
            wide = Quantity(FIRST_BIRTH, FIRST_BIRTH_LABEL, YEARS, lognormal(8, 0.6, lower=1))
            yield from map(
                as_parameter, placed_values(wide.stated(None), "reproduction", FIRST_BIRTH)
            )

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        yield FirstBirths(tuple(first_birth_parameters(model.parameters)), self.data.counts)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        yield "The age at first birth is fitted as the mean of those observed."
