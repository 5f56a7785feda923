"""Yearly estimates of bycatch by fleet, as agencies publish them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from pathlib import Path

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.fingerprint import stream
from bayesdolphin.basics.wording import counted, listed, year_span
from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.demography.projection import mean_one
from bayesdolphin.evidence.columns.by_fleet import (
    FLEET,
    GROUP,
    ByFleet,
    FleetTable,
    doubt_misspelt_fleets,
    groups_of,
    labels,
    named,
    require_fleets,
)
from bayesdolphin.evidence.columns.groups import question_groups
from bayesdolphin.evidence.columns.unread_columns import how_to_part, parting_columns
from bayesdolphin.evidence.columns.yearly import (
    CV,
    SE,
    YEAR,
    cv_of,
    refuse_repeats,
    refuse_stray_years,
    require,
    rows_by_year,
    with_older_years,
)
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters, RecentYears
from bayesdolphin.model.backend import Values
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.captures import Captures, during, pooled
from bayesdolphin.model.distributions import Fixed, Floats, Parametric
from bayesdolphin.model.parameters import Parameter, latent
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.dates import DataYears
from bayesdolphin.results.findings.risk import FleetYear
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.cells import normalised
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table, refuse_points_for_thousands
from bayesdolphin.tables.table import Table


class EstimatesSection(TableFile):
    """Yearly estimates of bycatch that were made elsewhere, by fleet."""

    recent_years: RecentYears = 5


_TOTAL = re.compile(r"mean|average|total|^(sum|all)(_|$)")
COLUMNS = (YEAR, Column("bycatch", "amount"), FLEET, GROUP, CV, SE)
_MEAN, _LATEST = "estimated_bycatch_{}", "latest_estimate_{}"
_DRAWS_BY_YEAR = 2000


@dataclass(frozen=True)
class FleetEstimates(FleetTable):
    """The recent years' estimates, each with the standard deviation of its logarithm.

    A fleet's estimates that have a CV, and its zeros, are pooled as captures. The rest are exact.

    Attributes:
        whole: the same with the older years too, if there are any.
    """

    estimate: Floats
    log_sd: Floats
    note: TableNote = field(compare=False)
    whole: "FleetEstimates | None" = None

    unnamed = "Estimated fleets"

    @property
    def dates(self) -> DataYears:
        return dated("bycatch", "estimates", self.year, self.rows)

    @cached_property
    def _variance(self) -> Floats:
        return self.estimate**2 * np.expm1(self.log_sd**2)

    @cached_property
    def _rising(self) -> np.ndarray:
        whole = self._captures(self.whole) if self.whole else None
        return self._captures(self).rising(len(self.fleet_names), whole)

    def _captures(self, of: "FleetEstimates") -> Captures:
        """Its own or its whole record's, for the fleets that it has."""
        fleet = np.full(len(of.year), -1)
        for place, name in enumerate(self.fleet_names):
            fleet[of._entries_of(name)] = place
        rows = fleet >= 0
        return Captures.of_estimates(
            of.year[rows], of.estimate[rows], of._variance[rows], fleet[rows]
        )

    @property
    def is_rising(self) -> bool:
        return bool(self._rising.any())

    @cached_property
    def _labels(self) -> np.ndarray:
        return np.array(list(map(normalised, self.fleet_names)))[self.fleet]

    def _entries_of(self, name: str) -> np.ndarray:
        """Those of a fleet, which another reading of the table may spell otherwise."""
        return np.flatnonzero(self._labels == normalised(name))

    def _usual_scale(self, name: str) -> float:
        """The animals that one of a fleet's captures stands for; 0 if none of its years tells."""
        rows = self._entries_of(name)
        if (rows := rows[self._variance[rows] > 0]).size:
            return float(self._variance[rows].sum() / self.estimate[rows].sum())
        return self.whole._usual_scale(name) if self.whole else 0.0

    @property
    def unscaled_zeros(self) -> list[str]:
        """The fleets that have only zeros, and no estimate to say what a zero may hide."""
        caught = np.bincount(self.fleet, self.estimate)
        zeros = compress(zip(self.fleet_names, self.fleets, strict=True), caught == 0)
        return [fleet.name for name, fleet in zeros if not self._usual_scale(name)]

    @cached_property
    def _means(self) -> dict[str, tuple[float, Parametric | Fixed]]:
        """By its parameter, each fleet's mean and any rising one's last year: exact, and pooled."""
        found: dict[str, tuple[float, Parametric | Fixed]] = {}
        for place, name in enumerate(self.fleet_names):
            rows, scale = np.flatnonzero(self.fleet == place), self._usual_scale(name)
            for key, its in {
                _MEAN: rows,
                **({_LATEST: rows[-1:]} if self._rising[place] else {}),
            }.items():
                animals, is_exact = self.estimate[its], self._variance[its] == 0
                is_counted = not scale or (is_exact & (animals > 0)).all()
                prior = (
                    Fixed(0.0)
                    if is_counted
                    else pooled(animals * ~is_exact, self._variance[its], scale)
                )
                found[key.format(place + 1)] = float((animals * is_exact).mean()), prior
        return found

    @property
    def parameters(self) -> Iterator[Parameter]:
        return (latent(x, "Estimates of bycatch", prior) for x, (_, prior) in self._means.items())

    def _by_fleet(self, values: Values, in_latest_year: bool = False) -> list[Array]:
        keys = (_LATEST if x and in_latest_year else _MEAN for x in self._rising)
        names = (key.format(number) for number, key in enumerate(keys, start=1))
        return [self._means[name][0] + values[name] for name in names]

    def total(self, values: Values, xp: ArrayModule) -> tuple[Array, Array | None]:
        return sum(self._by_fleet(values)), sum(self.by_fleet(values)) if self.is_rising else None

    def by_fleet(self, values: Values) -> list[Array]:
        return self._by_fleet(values, in_latest_year=True)

    def during(self, years: Sequence[int], values: Values, xp: ArrayModule) -> Array:
        whole, found = self.whole or self, 0.0
        means = dict(zip(map(normalised, self.fleet_names), self._by_fleet(values), strict=True))
        for place, name in enumerate(whole.fleet_names):
            rows, recent = whole.fleet == place, len(self._entries_of(name))
            factor, older = during(years, whole.year[rows], whole.estimate[rows], recent)
            found = found + factor * means.get(normalised(name), 0.0) + older
        return found

    def by_year(self, values: Values) -> Iterator[FleetYear]:
        """As they were published: each is lognormal, with the estimate as its mean."""
        errors = stream(0, "estimates").standard_normal((_DRAWS_BY_YEAR // 2, len(self.year)))
        return self._by_year_and_group(
            self.estimate * mean_one(self.log_sd, np.vstack([errors, -errors]))
        )


def read_estimates(source: EstimatesSection, folder: Path) -> FleetEstimates:
    return with_older_years(_read_recent, source, folder)


def _read_recent(source: EstimatesSection, folder: Path) -> FleetEstimates:
    table = read_table(source, folder, COLUMNS)
    require(table, "year")
    require_fleets(table)
    refuse_points_for_thousands(table, "bycatch")
    refuse_stray_years(table, table.numbers("year"))
    table.raise_faults()
    _refuse_repeats(table)
    _doubt_totals(table)
    question_groups(table)
    rows = _keep_recent(table, source.recent_years)
    year, bycatch = table.numbers("year"), table.numbers("bycatch")
    cv = cv_of(table, bycatch)
    table.raise_faults()
    if len(year) > largest.OBSERVER_ROWS:
        table.fail(f"has over {largest.OBSERVER_ROWS:,} recent rows. Use fewer fleets or years")
    is_exact = np.isnan(cv) & (bycatch > 0)
    if not np.isnan(cv).all() and bycatch[is_exact].sum() > bycatch.sum() / 10:
        table.doubt(
            "has no CV for over a tenth of its animals, so those are taken as counted exactly. If "
            "they are estimates, give them one; if not, write 0"
        )
    (names, fleet), groups = named(table, "fleet"), groups_of(table)
    order = np.lexsort((fleet, year))
    by_fleet = ByFleet(year[order], fleet[order], names, groups, rows)
    doubt_misspelt_fleets(table, by_fleet)
    totals: dict[str, float | str] = {
        "years": year_span(year),
        "fleets": len(names),
        "animals": bycatch.sum(),
        "estimates taken as exact": int(is_exact.sum()),
    }
    return FleetEstimates(
        **vars(by_fleet),
        estimate=bycatch[order],
        log_sd=np.sqrt(np.log1p(np.nan_to_num(cv[order]) ** 2)),
        note=table.finish(totals),
    )


def _refuse_repeats(table: Table) -> None:
    keys: list[object] = list(zip(table.numbers("year"), labels(table, "fleet"), strict=True))
    if len(set(keys)) == len(keys):
        return
    groups_of(table)
    mend = "Give each fleet one row a year"
    if parting := parting_columns(table, keys):
        own = [table.header[x] for x, use in table.account.uses.items() if use == "fleet"]
        mend = how_to_part(parting, fleet=[*own[: max(len(own) - 1, 1)], *parting])
    refuse_repeats(table, keys, mend)
    table.raise_faults()


def _doubt_totals(table: Table) -> None:
    """Small counts can add up by chance, and a fleet that is taken for a total is lost."""
    totals = set(table.account.left_out.get("a total", ()))
    for row, cells in (each for each in table.grid.rows if each[0] in totals):
        if not any(_TOTAL.search(normalised(cell)) for cell in cells):
            table.doubt(
                f"has figures, as in {table.grid.place(row)}, that add up others and are left out "
                "as totals. If they are, delete them; if not, list every fleet in `where`"
            )
            return


def _keep_recent(table: Table, years: int) -> dict[int, str]:
    """Give the rows of all years on record. A blank was not monitored, and is not a zero."""
    fleets = dict(zip(sorted(set(labels(table, "fleet"))), named(table, "fleet")[0], strict=True))
    table.leave_out(table.missing("bycatch"), "no estimate")
    table.raise_faults()
    year, rows = table.numbers("year"), rows_by_year(table)
    table.leave_out(year <= year.max() - years, f"a year before the last {years}")
    left = set(labels(table, "fleet"))
    if absent := [f'"{name}"' for label, name in fleets.items() if label not in left]:
        table.doubt(
            f"has no estimate for {listed(absent)} in its last {years} years, so bycatch leaves "
            "that out. If it still fishes, state it under bycatch.fleets; if not, filter it out "
            "with `where`"
        )
    return rows


class EstimatesEvidence(Evidence[EstimatesSection, FleetEstimates]):
    """They were fitted elsewhere, so they have no likelihood."""

    name, key, section, columns = "estimates", "bycatch.estimates", EstimatesSection, COLUMNS
    help = "The columns year and bycatch, and optionally fleet and cv."

    @classmethod
    def read(cls, keys: EstimatesSection, folder: Path) -> FleetEstimates:
        return read_estimates(keys, folder)

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        return self.data.parameters

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        yield (
            "Each fleet's bycatch is the mean of its estimates in the table's last "
            f"{counted(self.keys.recent_years, 'year')}. Those with a CV are pooled with its "
            "zeros, as the captures that they are worth. Any others are taken to be exact."
        )
