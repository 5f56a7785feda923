"""Estimates of abundance, and indices of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from scipy import special

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.faults import ignoring, write
from bayesdolphin.basics.section import dotted
from bayesdolphin.basics.wording import listed, year_span
from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.evidence.columns import groups
from bayesdolphin.evidence.columns.unread_columns import (
    parting_columns,
)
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
    with_older_years,
)
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters, Reading, RecentYears
from bayesdolphin.evidence.trend import EXTRA_CV, Trend, trend_methods
from bayesdolphin.evidence.values import Quantity, Value
from bayesdolphin.model.backend import Values
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.likelihood import Data, Panel
from bayesdolphin.model.observations import LogNormal, Relative
from bayesdolphin.model.parameters import POSITIVE
from bayesdolphin.model.series import AbundanceSeries, Estimates
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.dates import DataYears
from bayesdolphin.results.findings.projections import Estimated
from bayesdolphin.results.findings.spans import Band
from bayesdolphin.tables.cells import normalised
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table, refuse_points_for_thousands
from bayesdolphin.tables.table import Table

_Z_95TH_PERCENTILE = 1.645


class SeriesSection(TableFile):
    """Estimates by year, each with a `cv`, or with `lower` and `upper`."""

    probability: Annotated[float, Field(gt=0, lt=1)] = 0.95
    replicates: bool = False


class SurveysSection(SeriesSection):
    """Estimates of the whole stock's abundance."""

    recent_years: RecentYears = 8
    trend: Trend = None
    extra_cv: Annotated[
        Value, Quantity("survey_extra_cv", "Extra CV of the surveys", EXTRA_CV, 0)
    ] = None
    bias: Annotated[
        Value, Quantity("survey_bias", "Surveys over true abundance", POSITIVE, 1, is_driver=True)
    ] = None


class Index(SeriesSection):
    """Estimates that rise and fall with abundance, on a scale of their own."""

    extra_cv: Annotated[
        Value, Quantity("index_extra_cv_{}", "Extra CV of the index {}", EXTRA_CV, 0)
    ] = None


_BOUNDS = [Column(x, "number", required=False, lookalikes=(x,)) for x in ("lower", "upper")]
COLUMNS = (YEAR, Column("estimate", "amount"), CV, SE, *_BOUNDS, Column("stratum", "label", False))


def read_surveys(source: SurveysSection, folder: Path, recent_only: bool) -> Estimates:
    if not recent_only:
        return _read_series(source, folder, True, None)
    return with_older_years(lambda x, y: _read_series(x, y, True, x.recent_years), source, folder)


def read_index(source: Index, folder: Path) -> Estimates:
    index = _read_series(source, folder, False, None)
    if np.ptp(index.year) == 0:
        raise InputError(
            f"{index.note.file} has an estimate for {index.year[0]:.0f} only. An index has a scale "
            "of its own, so it says nothing until it has two years. Add another, or remove it."
        )
    return index


def _read_series(
    source: SeriesSection, folder: Path, in_animals: bool, recent_years: int | None
) -> Estimates:
    table = read_table(source, folder, COLUMNS, keep="totals")
    if not ("cv" in table or "se" in table or ("lower" in table and "upper" in table)):
        table.fail(
            "needs a column cv or se, or the columns lower and upper. To name yours, "
            + write(columns={"cv": ...})
        )
    _leave_out_unsurveyed(table)
    require(table, "year")
    rows = rows_by_year(table)
    if recent_years and not table.has_faults and table.rows:
        year = table.numbers("year")
        refuse_stray_years(table, year)
        old = year <= np.max(np.nan_to_num(year)) - recent_years
        table.leave_out(old, f"a year before the last {recent_years}")
    if in_animals:
        refuse_points_for_thousands(table, "estimate", is_large=True)
    _leave_out_empty_surveys(table)
    year, estimate = table.numbers("year"), table.numbers("estimate")
    log_sd = _log_sd(table, estimate, source.probability)
    if "stratum" in table:
        _doubt_changing_strata(table, year)
    if "stratum" in table and len(set(year)) < len(year):
        year, estimate, log_sd = _strata_added(table, source, year, estimate, log_sd)
    elif not source.replicates:
        label = next(iter(parting_columns(table, list(year))), ...)
        mend = "To add up strata, " + write(columns={"stratum": label})
        mend += "; if each row covers the whole stock, " + write(replicates=True)
        if label is not ...:
            mend += "; if they are of several stocks, " + write(where={label: ...})
        refuse_repeats(table, list(year), mend)
    table.raise_faults()
    groups.question_groups(table)
    if in_animals and estimate.min() < 1:
        table.fail(f"has an estimate of {estimate.min():g}, but must give numbers of animals")
    totals = {"years": year_span(year), "estimates": len(year), "latest": estimate[year.argmax()]}
    return in_order(year, estimate, log_sd, table.finish(totals), rows)


def _leave_out_unsurveyed(table: Table) -> None:
    is_missing = table.missing("estimate")
    if "stratum" in table:
        year = table.numbers("year")
        problem = "but the year's other strata have one. Write 0 for none, or filter the year out"
        table.refuse(is_missing & np.isin(year, year[~is_missing]), "estimate", problem)
    table.leave_out(is_missing, "no estimate")


def _leave_out_empty_surveys(table: Table) -> None:
    """A stratum may be empty, but a lognormal survey of the whole stock cannot be."""
    year, is_empty = table.numbers("year"), table.numbers("estimate") == 0
    if "stratum" in table:
        is_empty &= ~np.isin(year, year[~is_empty])
    if is_empty.any():
        table.doubt(
            f"has an estimate of 0 for {listed([f'{x:.0f}' for x in np.unique(year[is_empty])])}, "
            "which cannot be fitted and is left out. The stock may therefore be smaller than it "
            "seems. To use that survey, give it a small estimate and a wide cv"
        )
    table.leave_out(is_empty, "no animal seen")


def _log_sd(table: Table, estimate: Floats, probability: float) -> Floats:
    log_sd = np.sqrt(np.log1p(cv_of(table, estimate) ** 2))
    if "lower" in table and "upper" in table:
        lower, upper = table.numbers("lower"), table.numbers("upper")
        outside = (lower > estimate) | (upper < estimate)
        table.refuse(outside, "estimate", "which lies outside its own interval")
        width = 2 * special.ndtri((1 + probability) / 2)
        ratio = upper / np.where(lower > 0, lower, np.nan)
        log_sd = np.where(np.isnan(log_sd), np.log(np.maximum(ratio, 1)) / width, log_sd)
    if not table.has_faults:
        problem = "but it has neither a cv above 0, nor an se, nor an interval above 0"
        table.refuse(~(log_sd > 0) & (estimate > 0), "estimate", problem)
    return np.where(estimate > 0, log_sd, 0)


def _doubt_changing_strata(table: Table, year: Floats) -> None:
    pairs = set(zip(year, map(normalised, table.cells("stratum")), strict=True))
    if len({stratum for _, stratum in pairs}) * len(set(year)) > len(pairs):
        table.doubt(
            "has other strata in some years than in others, so its sums may cover other areas"
        )


def _strata_added(
    table: Table, source: SeriesSection, year: Floats, estimate: Floats, log_sd: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each year's sum, with the strata's errors taken as independent."""
    if source.replicates:
        header = table.header[table.positions["stratum"]]
        table.fail(
            f'has strata under "{header}", which are added up, but `replicates` would pool them. '
            "To add them up, "
            + write(replicates=False)
            + "; or, if each row covers the whole stock, "
            + ignoring(header)
        )
    strata = list(map(normalised, table.cells("stratum")))
    refuse_repeats(table, list(zip(year, strata, strict=True)), "Give each stratum once a year")
    table.raise_faults()
    years, index = np.unique(year, return_inverse=True)
    total = np.bincount(index, estimate)
    variance = np.bincount(index, estimate**2 * np.expm1(log_sd**2))
    return years, total, np.sqrt(np.log1p(variance / total**2))


@dataclass(frozen=True)
class Surveyed(AbundanceSeries):
    """Estimates whose median is the true abundance times their bias."""

    table: Estimates

    reads = ("survey_bias", "survey_extra_cv")
    bias = "survey_bias"
    is_survey = True
    extra_cv = "survey_extra_cv"

    @property
    def estimates(self) -> Estimates:
        return self.table

    def observation(self, animals: Array, values: Values, data: Data, xp: ArrayModule) -> LogNormal:
        log_sd = self._log_sd(self.table.log_sd**2, values["survey_extra_cv"], data, xp)
        return LogNormal(animals * by_age(values["survey_bias"], xp), log_sd)

    def in_animals(self, values: Values, fitted: Band) -> Estimated:
        bias = float(np.median(values["survey_bias"]))
        return _scaled("Surveys" if bias == 1 else "Surveys, less their bias", self.table, 1 / bias)

    def panel(self, outcome: Data) -> Panel:
        labels = "Abundance surveys", "Year", "Animals"
        return Panel(self.name, *labels, self.table.year, outcome[self.name])


@dataclass(frozen=True)
class Indexed(AbundanceSeries):
    """Estimates of the stock's shape through time, on a scale of their own."""

    table: Estimates
    title: str = field(compare=False)

    @property
    def estimates(self) -> Estimates:
        return self.table

    @property
    def reads(self) -> tuple[str, ...]:
        return (self.name.replace("index", "index_extra_cv"),)

    def observation(self, animals: Array, values: Values, data: Data, xp: ArrayModule) -> LogNormal:
        log_sd = self._log_sd(self.table.log_sd**2, values[self.reads[0]], data, xp)
        return Relative.fitted(data[self.name], animals, log_sd, xp)

    def in_animals(self, values: Values, fitted: Band) -> Estimated:
        """At the scale that fits the median abundance best."""
        index = self.table
        gaps = np.log((np.interp(index.year, fitted.x, fitted.median) + 1e-9) / index.estimate)
        scale = np.exp(np.average(gaps, weights=index.log_sd**-2))
        return _scaled(f"Index: {self.title}", index, scale)

    def panel(self, outcome: Data) -> Panel:
        labels = f'The index "{self.title}"', "Year", "Index"
        return Panel(self.name, *labels, self.table.year, outcome[self.name])


def _scaled(name: str, series: Estimates, scale: float) -> Estimated:
    ends = np.exp(_Z_95TH_PERCENTILE * np.outer([-1, 0, 1], series.log_sd))
    return Estimated(name, Band(series.year.tolist(), *(ends * series.estimate * scale).tolist()))


class SurveysEvidence(Evidence[SurveysSection, Estimates]):
    name, key, section, columns = "surveys", "abundance.surveys", SurveysSection, COLUMNS
    help, is_usual, informs = "The columns year, estimate and cv.", True, "abundance"

    @classmethod
    def read(cls, keys: SurveysSection, folder: Path) -> Estimates:
        return read_surveys(keys, folder, recent_only=False)

    @classmethod
    def gather(cls, keys: SurveysSection, reading: Reading) -> Estimates | None:
        return reading.table(read_surveys, cls.key, keys, not reading.stated("abundance.history"))

    def years(self) -> Mapping[str, Floats]:
        return {self.key: self.data.year}

    def tables(self) -> Iterator[tuple[str, Any]]:
        yield self.name, self.data
        if self.data.whole:
            yield "all_surveys", replace(self.data.whole, note=self.data.note)

    def dates(self) -> Iterator[DataYears]:
        yield dated("abundance", self.name, self.data.year, self.data.rows)

    def counts(self, parameters: Parameters) -> Iterator[AbundanceSeries]:
        yield Surveyed("surveys", self.data.whole or self.data)

    def series(self, parameters: Parameters, others: Datasets) -> Iterator[AbundanceSeries]:
        yield Surveyed("surveys", self.data)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        return trend_methods(stock, others)


class IndicesEvidence(Evidence[dict[str, Index], dict[str, Estimates]]):
    """They are keyed by the user's own names, so results number them instead."""

    name, key, section, columns = "index", "abundance.indices", Index, COLUMNS

    @classmethod
    def annotation(cls) -> Any:
        return Annotated[dict[str, Index], Field(default_factory=dict, max_length=largest.INDICES)]

    @classmethod
    def table_key(cls) -> str:
        return f"{cls.key}.*"

    @classmethod
    def gather(cls, keys: dict[str, Index], reading: Reading) -> dict[str, Estimates]:
        found = {x: reading.table(read_index, cls._key_of(x), index) for x, index in keys.items()}
        return {name: data for name, data in found.items() if data}

    @classmethod
    def _key_of(cls, name: str) -> str:
        return dotted([*cls.key.split("."), name])

    def tables(self) -> Iterator[tuple[str, Any]]:
        yield from ((f"index_{i}", data) for i, data in enumerate(self.data.values(), start=1))

    def years(self) -> Mapping[str, Floats]:
        return {self._key_of(name): index.year for name, index in self.data.items()}

    def dates(self) -> Iterator[DataYears]:
        for name, index in self.data.items():
            yield dated("abundance", f'index "{name}"', index.year, index.rows)

    def series(self, parameters: Parameters, others: Datasets) -> Iterator[AbundanceSeries]:
        for title, (name, index) in zip(self.data, self.tables(), strict=True):
            yield Indexed(name, index, title)
