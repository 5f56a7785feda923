"""A history: the animals killed in each past year, and the stock that has borne them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.section import Section, described
from bayesdolphin.basics.wording import listed, year_span
from bayesdolphin.evidence.columns.yearly import (
    CV,
    SE,
    YEAR,
    cv_of,
    in_order,
    refuse_repeats,
    refuse_stray_years,
    require,
    rows_by_year,
)
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters, Reading
from bayesdolphin.evidence.values import Quantity, Stated, Value, Year
from bayesdolphin.model.abundance import History
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.definition import Model
from bayesdolphin.model.history import RemovalRanges, Timeline
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.parameters import (
    ANIMALS,
    DEPLETION,
    POSITIVE,
    STANDARD_NORMAL,
    Axis,
    Parameter,
    Range,
    latent,
)
from bayesdolphin.model.series import Estimates
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.dates import DataYears
from bayesdolphin.tables.grid import best_header, read_grid
from bayesdolphin.tables.header import Column, Wanted, text_of
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table, refuse_points_for_thousands
from bayesdolphin.tables.table import Table

_POSITION = Range(0, 1, "it runs from 0, for the low catches, to 1, for the high")

_PROCESS_SD = Range(0, 1, "it is a standard deviation of log abundance, from 0 to 1")

_FACTOR = Quantity(
    "removals_factor_{}",
    "True over recorded removals, period {}",
    POSITIVE,
    natural_bound=1,
    is_driver=True,
)


class Periods(Section):
    """A factor from each year on, until the next. Earlier years have a factor of 1."""

    from_year: Annotated[list[Year], Field(min_length=1, max_length=largest.PERIODS)]
    factor: list[Annotated[Stated, _FACTOR]]

    @model_validator(mode="after")
    def _has_a_factor_for_each(self) -> Self:
        if any(earlier >= later for earlier, later in pairwise(self.from_year)):
            raise ValueError("has years in from_year that do not rise. Give each once, in order.")
        if len(self.factor) != len(self.from_year):
            raise ValueError(f"needs a factor for each of the {len(self.from_year)} in from_year.")
        return self


class HistorySection(Section):
    """Past removals, through which the surveys inform carrying capacity and depletion."""

    alternatives = (
        ("carrying_capacity", "reference_abundance"),
        ("carrying_capacity", "reference_year"),
    )

    removals: Annotated[
        TableFile,
        described("The columns year and bycatch; or year, low and high.", is_usual=True),
    ]
    dynamics: Literal["ages", "logistic"] | None = None
    carrying_capacity: Annotated[
        Value,
        Quantity("carrying_capacity", "Carrying capacity", ANIMALS),
        described("The natural size of the stock, in animals.", is_usual=True),
    ] = None
    reference_year: Year | None = None
    reference_abundance: Annotated[
        Value, Quantity("reference_abundance", "Abundance in the reference year", ANIMALS)
    ] = None
    initial_depletion: Annotated[
        Value,
        Quantity(
            "initial_depletion",
            "Depletion in the first year",
            DEPLETION,
            {"dist": "uniform", "lower": 0.01, "upper": 1},
        ),
    ] = None
    rmax: Annotated[
        Value,
        Quantity(
            "history_rmax",
            "rmax in the history",
            Range(0, 0.3, "rmax lies from 0 to 0.3"),
            is_driver=True,
        ),
    ] = None
    removals_multiplier: Annotated[
        Value | Periods,
        Quantity(
            "removals_multiplier",
            "True over recorded removals",
            POSITIVE,
            1,
            natural_bound=1,
            in_parts=Periods,
            is_driver=True,
        ),
    ] = None
    removals_position: Annotated[
        Value,
        Quantity(
            "removals_position",
            "Place between the low and high catches",
            _POSITION,
            {"dist": "uniform", "lower": 0, "upper": 1},
            is_driver=True,
        ),
    ] = None
    process_sd: Annotated[
        Value, Quantity("process_sd", "Yearly variation in log abundance", _PROCESS_SD, 0)
    ] = None

    @property
    def periods(self) -> list[int]:
        """The first year of each that has its own multiplier."""
        multiplier = self.removals_multiplier
        return multiplier.from_year if isinstance(multiplier, Periods) else []

    @property
    def has_ages(self) -> bool:
        return self.dynamics == "ages" if self.dynamics else self.rmax is None

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        has_reference = self.reference_abundance and self.reference_year is not None
        if not (self.carrying_capacity or has_reference):
            raise ValueError(
                "needs carrying_capacity, or both reference_year and reference_abundance."
            )
        return self


_BYCATCH = Column("bycatch", "amount")
_RANGE = [Column(name, "amount", required=False) for name in ("low", "high")]
COLUMNS = (YEAR, replace(_BYCATCH, required=False), *_RANGE, CV, SE)


def read_removals(source: TableFile, folder: Path) -> Estimates:
    table, columns = _opened(source, folder)
    require(table, "year", *columns)
    for column in columns:
        refuse_points_for_thousands(table, column)
    year, low, high = (table.numbers(x) for x in ("year", columns[0], columns[-1]))
    table.refuse(low > high, columns[0], "which is above the same year's high")
    middle = (low + high) / 2
    log_sd = np.sqrt(np.log1p(np.nan_to_num(cv_of(table, middle)) ** 2))
    refuse_repeats(table, list(year), "Sum each year's removals into one row")
    refuse_stray_years(table, year, largest.GAP_IN_HISTORY)
    table.raise_faults()
    if len(columns) == 1:
        note = table.finish({"years": year_span(year), "animals": middle.sum()})
        return in_order(year, middle, log_sd, note, rows_by_year(table))
    note = table.finish({"years": year_span(year), "low": low.sum(), "high": high.sum()})
    ordered = in_order(year, middle, log_sd, note, rows_by_year(table))
    return RemovalRanges(**vars(ordered), width=(high - low)[np.argsort(year)])


def _opened(source: TableFile, folder: Path) -> tuple[Table, list[str]]:
    """The table, and its columns of animals. Beside `bycatch`, a low and a high are not read."""
    if not source.columns.keys() & {"low", "high"}:
        try:
            return read_table(source, folder, [YEAR, _BYCATCH, CV, SE]), ["bycatch"]
        except InputError:
            if "bycatch" in {*source.columns, *source.set} or not _has_a_range(source, folder):
                raise
    needed = [replace(each, required=True) for each in _RANGE]
    return read_table(source, folder, [YEAR, *needed, CV, SE]), ["low", "high"]


def _has_a_range(source: TableFile, folder: Path) -> bool:
    """And no column `bycatch`."""
    wanted = Wanted(source, COLUMNS)
    rows = read_grid(source, folder, wanted.score).rows
    header = list(map(text_of, rows[best_header(rows, wanted.score)[0]][1]))
    found = wanted.positions(header, source.file)[0]
    return "bycatch" not in found and bool(found.keys() & {"low", "high"})


class HistoryEvidence(Evidence[HistorySection, Estimates]):
    name, key, section, columns = "removals", "abundance.history", HistorySection, COLUMNS

    @classmethod
    def table_key(cls) -> str:
        return f"{cls.key}.removals"

    @classmethod
    def gather(cls, keys: HistorySection, reading: Reading) -> Estimates | None:
        return reading.table(read_removals, cls.table_key(), keys.removals)

    def dates(self) -> Iterator[DataYears]:
        yield dated("bycatch", self.name, self.data.year, self.data.rows)

    def timeline(self, others: Datasets) -> Timeline:
        return Timeline.of(self.data.year, others.years().values())

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        if self.data.log_sd.any():
            years = Axis.of_years("removal_year", self.data.year)
            yield latent("removal_error", "Past removals", STANDARD_NORMAL, years)
        if self.keys.process_sd and self.keys.process_sd.given != 0:
            years = Axis.of_years("process_year", self.timeline(others).years[:-1])
            yield latent("process_error", "Good and bad years", STANDARD_NORMAL, years)

    def unused(self, stated: Parameters, others: Datasets) -> Iterator[str]:
        yield from ("abundance", "abundance_trend")
        if not isinstance(self.data, RemovalRanges):
            yield "removals_position"

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        assert model.history is not None
        yield History(model.history, model.series)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        timeline, model = self.timeline(others), stock.model
        seen = [each.name for each in others.informing("abundance")]
        seen += ["relative indices"] if any(each.bias is None for each in model.series) else []
        form = "A model with ages" if model.has_ages else "A logistic model without ages"
        yield (
            f"{form} is followed through the removals from {timeline.first} to {timeline.last}, "
            f"and fitted to the {listed(seen)}."
        )
        if "removals_position" in stock.values:
            yield "All years' removals lie at one place between their low and their high figures."
        if model.projection.is_requested:
            yield "Each draw is projected by the same model, from its own state today."
        if "process_error" in stock.values:
            yield "Good and bad years move the stock in the past and in the future alike."
        if not model.fishery.has_total:
            yield "Unless stated by age, bycatch is the mean of the last five years' removals."
