"""Stranded carcasses by year, and what their counts say of all those that were afloat."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Annotated

import numpy as np

from bayesdolphin.basics.faults import example, write
from bayesdolphin.basics.section import described
from bayesdolphin.basics.wording import listed, year_span
from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.evidence.columns import groups
from bayesdolphin.evidence.columns.spellings import YES_OR_NO
from bayesdolphin.evidence.columns.yearly import (
    YEAR,
    refuse_stray_years,
    require,
    rows_by_year,
    with_older_years,
)
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters, RecentYears
from bayesdolphin.evidence.values import Quantity, Value
from bayesdolphin.model.backend import Values
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.captures import Captures, during, pooled
from bayesdolphin.model.distributions import Fixed, Floats, Parametric
from bayesdolphin.model.fleets import BycatchSource
from bayesdolphin.model.parameters import SHARE, Parameter, latent
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.dates import DataYears
from bayesdolphin.results.findings.risk import FleetYear
from bayesdolphin.results.findings.spans import span
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.cells import CellError, is_missing, rough_number
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table, refuse_points_for_thousands
from bayesdolphin.tables.table import Marks, Table


class StrandingsSection(TableFile):
    """Carcasses found ashore, which stand for many more that are never found."""

    recovery: Annotated[
        Value,
        Quantity(
            "carcass_recovery",
            "The share of carcasses recovered",
            SHARE,
            required=True,
            is_driver=True,
        ),
        described(
            "The share of the animals killed that are found. With a column reach_shore, it is the "
            "share that floats.",
            is_usual=True,
        ),
    ] = None
    recent_years: RecentYears = 5


COLUMNS = (
    YEAR,
    Column("carcasses", "amount"),
    Column("examined", "amount", False, lookalikes=("necropsied", "necropsies", "n_examined")),
    Column("marked", "amount", False, lookalikes=("bycatch", "bycaught", "marks", "n_marked")),
    Column("reach_shore", "number", False, high=1, lookalikes=("p_strand", "p_shore")),
)


@dataclass(frozen=True)
class Strandings(BycatchSource):
    """The recent years on record, each with its rows added up.

    Attributes:
        afloat: each carcass over its chance of reaching shore.
        variance: that of `afloat`, for carcasses that come ashore at random.
        examined, marked: both 0 if every carcass is taken as bycatch.
        usual_weight: how many one carcass would have stood for, if none was found.
        rows: every year that was searched, with where it first stands.
        whole: the same with the older years too, if there are any.
    """

    year: Floats
    carcasses: Floats
    afloat: Floats
    variance: Floats
    examined: Floats
    marked: Floats
    usual_weight: float
    note: TableNote = field(compare=False)
    rows: Mapping[int, str] = field(compare=False)
    whole: "Strandings | None" = None

    def floating(self, years: Marks | slice = slice(None)) -> Parametric:
        """The carcasses afloat in a mean year."""
        return pooled(self.afloat[years], self.variance[years], self.usual_weight)

    def marked_share(self, years: Marks | slice = slice(None)) -> Parametric | Fixed:
        """The share of those that died in gear, by Jeffreys's prior for a binomial share.

        Each year's own share counts by its carcasses. A year with none examined has the others'.
        """
        is_examined = self.examined > 0
        if not is_examined.any():
            return Fixed(1.0)
        chosen = is_examined & np.isin(self.year, self.year[years])
        chosen = chosen if chosen.any() else is_examined
        weights, examined = self.afloat[chosen] / self.afloat[chosen].sum(), self.examined[chosen]
        share = weights @ (self.marked[chosen] / examined)
        sample = 1 / (weights**2 @ (1 / examined))
        return Parametric("beta", (float(share * sample + 0.5), float((1 - share) * sample + 0.5)))

    @property
    def dates(self) -> DataYears:
        return dated("bycatch", "strandings", self.year, self.rows)

    @property
    def _caught(self) -> tuple[Floats, Floats]:
        """Each year's carcasses afloat that died in gear, and the variance of that number."""
        seen = np.where(self.examined > 0, self.examined, self.examined.sum())
        marked = np.where(self.examined > 0, self.marked, self.marked.sum())
        share = marked / seen if seen.any() else np.ones(len(seen))
        of_share = self.afloat**2 * share * (1 - share) / np.maximum(seen, 1)
        return self.afloat * share, self.variance * share**2 + of_share

    @cached_property
    def is_rising(self) -> bool:
        recent, whole = (
            Captures.of_estimates(x.year, *x._caught) for x in (self, self.whole or self)
        )
        return bool(recent.rising(1, whole)[0])

    def total(self, values: Values, xp: ArrayModule) -> tuple[Array, Array | None]:
        recovery, latest = values["carcass_recovery"], None
        if self.is_rising:
            latest = values["latest_carcasses"] * values["latest_marked"] / recovery
        return values["floating_carcasses"] * values["carcasses_marked"] / recovery, latest

    def during(self, years: Sequence[int], values: Values, xp: ArrayModule) -> Array:
        whole = self.whole or self
        factor, older = during(years, whole.year, whole._caught[0], len(self.year))
        return factor * self.total(values, xp)[0] + older / values["carcass_recovery"]

    def by_year(self, values: Values) -> Iterator[FleetYear]:
        """A draw stands as high in each year's deaths as it does in the years' mean."""

        def in_the_year(name: str, of: Callable[..., Parametric | Fixed], year: Array) -> Array:
            mean = of()
            return (
                of(year).quantile(mean.cdf(values[name])) if isinstance(mean, Parametric) else 1.0
            )

        for year in self.year:
            floating = in_the_year("floating_carcasses", self.floating, self.year == year)
            marked = in_the_year("carcasses_marked", self.marked_share, self.year == year)
            yield FleetYear("", int(year), span(floating * marked / values["carcass_recovery"]))


def read_strandings(source: StrandingsSection, folder: Path) -> Strandings:
    return with_older_years(_read_recent, source, folder)


def _read_recent(source: StrandingsSection, folder: Path) -> Strandings:
    table = read_table(source, folder, COLUMNS)
    require(table, "year")
    refuse_points_for_thousands(table, "carcasses")
    refuse_stray_years(table, table.numbers("year"))
    table.raise_faults()
    groups.question_groups(table, groups.species, groups.stranded_alive)
    rows = _keep_recent(table, source.recent_years)
    carcasses = table.numbers("carcasses", whole=True)
    examined, marked = _examinations(table, carcasses)
    weight = _weights(table, carcasses)
    table.raise_faults()
    if "marked" in source.set and (marked == carcasses).all():  # stated, and so not a sample
        examined = marked = np.zeros_like(carcasses)
    elif "marked" in table and carcasses.any() and not examined.any():
        table.fail(
            f"has no carcass examined in its last {source.recent_years} years, so the share that "
            "died in gear is unknown. Raise recent_years"
        )
    _refuse_repeated_rows(table, carcasses)
    years, place = np.unique(table.numbers("year"), return_inverse=True)
    totals: dict[str, float | str] = {"years": year_span(years), "carcasses": carcasses.sum()}
    if examined.any():
        totals |= {"examined": examined.sum(), "with marks of capture": marked.sum()}
    else:
        totals["taken as bycatch"] = "all"
    stood_for = np.nan_to_num(weight)
    if "reach_shore" in table:
        totals["afloat"] = round(float(carcasses @ stood_for))
    by_row = carcasses, carcasses * stood_for, carcasses * stood_for**2, examined, marked
    found, afloat, variance, examined, marked = (np.bincount(place, x) for x in by_row)
    usual = 1 / float(np.nanmean(1 / weight))
    note = table.finish(totals)
    return Strandings(years, found, afloat, variance, examined, marked, usual, note, rows)


def _keep_recent(table: Table, recent_years: int) -> dict[int, str]:
    """Give the rows of all years on record. One with no count was not searched, and is no zero."""
    year, is_blank = table.numbers("year"), table.missing("carcasses")
    is_recent = year > year[~is_blank].max(initial=0) - recent_years
    table.refuse(
        is_blank & is_recent & np.isin(year, year[~is_blank]),
        "carcasses",
        "but the year's other rows have a count. Write 0 for none, or filter the year out",
    )
    table.raise_faults()
    if (is_blank & is_recent).any() and table.numbers("carcasses")[~is_blank].all():
        table.doubt(
            "has blanks or dashes for some years, and never a 0. They are taken as not searched, "
            "and left out. If none was found, write 0; if not searched, filter them with `where`"
        )
    table.leave_out(is_blank, "no count")
    rows = rows_by_year(table)
    table.leave_out(~is_recent[~is_blank], f"a year before the last {recent_years}")
    table.raise_faults()
    last = year[~is_blank].max()
    span = np.arange(
        max(year.min(), last - recent_years + 1), max(last, _last_on_record(table) + 1)
    )
    if (absent := np.setdiff1d(span, year)).size:
        table.doubt(
            f"has no row for {listed([f'{x:.0f}' for x in absent], most=8)}, which is taken as not "
            "searched. If none was found then, add a row with 0; if not searched, one with a blank"
        )
    return rows


def _last_on_record(table: Table) -> float:
    """In the rows that a filter left out. Other species show that the beaches were searched."""
    years = [0.0]
    for cell in table.account.years_before_filters:
        with contextlib.suppress(CellError):
            years.append(table.number("year", cell))
    return max(years)


def _examinations(table: Table, carcasses: Floats) -> tuple[Floats, Floats]:
    """Without a column `examined`, they are those of the rows that say how many were marked."""
    if "marked" not in table:
        if "examined" in table:
            table.fail(
                "says how many carcasses were examined, but not how many had marks of capture. "
                "To name that column, " + write(columns={"marked": ...})
            )
        groups.question_groups(table, groups.cause_of_death(carcasses))
        return np.zeros_like(carcasses), np.zeros_like(carcasses)
    marked = _counts(table, "marked", carcasses)
    if "examined" in table:
        examined = _counts(table, "examined", carcasses)
        table.raise_faults()
        if _are_words(table, "marked", carcasses):  # one whose cause is unknown tells nothing
            examined = np.where(np.isnan(marked), 0, examined)
        table.refuse(examined > carcasses, "examined", "which is more than the carcasses found")
        table.refuse(
            np.isnan(marked) & (examined > 0),
            "marked",
            "but some were examined. If none had marks, " + example(replace={"-": 0}),
        )
        table.refuse(marked > np.nan_to_num(examined), "marked", "which is more than were examined")
    else:
        examined = np.where(np.isnan(marked), 0, carcasses)
        table.refuse(marked > carcasses, "marked", "which is more than the carcasses found")
        if ((marked > 0) & (marked < carcasses)).any():
            table.doubt(
                "has no column examined, so every carcass is taken to have been. If some were not, "
                "bycatch is understated. Add the column, or " + write(columns={"examined": ...})
            )
    return np.nan_to_num(examined), np.nan_to_num(marked)


def _are_words(table: Table, column: str, carcasses: Floats) -> bool:
    cells = {x for x in table.cells(column) if not is_missing(x)}
    are_coded = table.source.codes.keys() & YES_OR_NO.keys() and carcasses.max() <= 1
    return bool(are_coded or (cells and np.isnan(list(map(rough_number, cells))).all()))


def _counts(table: Table, column: str, carcasses: Floats) -> Floats:
    """Of carcasses; or else a yes or a no, for all those in the row."""
    if _are_words(table, column, carcasses):
        return table.words(column, YES_OR_NO) * carcasses
    return table.numbers(column, whole=True)


def _weights(table: Table, carcasses: Floats) -> Floats:
    """How many carcasses afloat each one ashore stands for; NaN where none could come ashore."""
    if "reach_shore" not in table:
        return np.ones(len(carcasses))
    chance = table.numbers("reach_shore")
    problem = "but carcasses came ashore, so the chance must be above 0"
    table.refuse(~(chance > 0) & (carcasses > 0), "reach_shore", problem)
    if not table.has_faults and not (chance > 0).any():
        table.fail("has no row in which a carcass could reach shore, so it says nothing of bycatch")
    return 1 / np.where(chance > 0, chance, np.nan)


def _refuse_repeated_rows(table: Table, carcasses: Floats) -> None:
    """A year's rows are added up, so one that was pasted in twice would count twice.

    Rows of one carcass or none may well be alike.
    """
    cells = [tuple(row) for _, row in table.rows]
    first = {row: place for place, row in reversed(list(enumerate(cells)))}
    is_repeat = np.array([first[row] != place for place, row in enumerate(cells)])
    problem = (
        "in a row that repeats another. Remove it, or tell them apart by a column for the place"
    )
    table.refuse(is_repeat & (carcasses > 1), "carcasses", problem)


class StrandingsEvidence(Evidence[StrandingsSection, Strandings]):
    """The counts' posteriors are known in closed form, so they have no likelihood."""

    name, key, section, columns = "strandings", "bycatch.strandings", StrandingsSection, COLUMNS
    help = "The columns year and carcasses, and optionally examined and marked."

    @classmethod
    def read(cls, keys: StrandingsSection, folder: Path) -> Strandings:
        return read_strandings(keys, folder)

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        yield latent("floating_carcasses", "Carcasses afloat", self.data.floating())
        yield latent("carcasses_marked", "Share with marks", self.data.marked_share())
        if self.data.is_rising:
            last = slice(-1, None)
            yield latent("latest_carcasses", "Carcasses afloat", self.data.floating(last))
            yield latent("latest_marked", "Share with marks", self.data.marked_share(last))

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        carcasses, marks, drift = self.data, "All carcasses are taken to be bycatch.", ""
        if carcasses.examined.any():
            marks = "Those that were examined give the share that died in gear."
        if (carcasses.afloat > carcasses.carcasses).any():
            drift = ", over their chance of reaching shore,"
        yield (
            f"Bycatch is the mean of the carcasses stranded in {year_span(carcasses.year)}{drift} "
            f"over the share that is recovered. {marks} The error in that recovery rate is shared "
            "by all years, and the counts say nothing of it."
        )
