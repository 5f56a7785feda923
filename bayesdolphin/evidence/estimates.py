"""Yearly estimates of bycatch by fleet, as agencies publish them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.wording import counted, listed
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
from bayesdolphin.evidence.columns.unread_columns import parting_columns
from bayesdolphin.evidence.columns.yearly import (
    CV,
    SE,
    YEAR,
    cv_of,
    refuse_repeats,
    refuse_stray_years,
    require,
    span_of,
)
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters, RecentYears
from bayesdolphin.model.backend import Values
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.parameters import STANDARD_NORMAL, Parameter, latent
from bayesdolphin.model.stock import Stock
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


_TOTAL = re.compile(r"total|^(sum|all)(_|$)")
COLUMNS = (YEAR, Column("bycatch", "amount"), FLEET, GROUP, CV, SE)


@dataclass(frozen=True)
class FleetEstimates(FleetTable):
    """The recent years' estimates, each with the standard deviation of its logarithm."""

    estimate: Floats
    log_sd: Floats
    note: TableNote = field(compare=False)

    unnamed = "Estimated fleets"

    @property
    def to_means(self) -> Floats:
        """Averages each fleet over its own years on record, shape (entries, fleets)."""
        return self.in_fleet / self.in_fleet.sum(axis=0)

    def _caught(self, values: Values, xp: ArrayModule = np) -> Array:
        """Each entry's animals, lognormal with the estimate as their mean."""
        return self.estimate * mean_one(self.log_sd, values["estimate_error"], xp)

    def total(self, values: Values, xp: ArrayModule) -> tuple[Array, Array | None]:
        return self._caught(values, xp) @ self.to_means.sum(axis=-1), None

    def by_fleet(self, values: Values) -> list[Array]:
        return list((self._caught(values) @ self.to_means).T)

    def by_year(self, values: Values) -> Iterator[FleetYear]:
        return self._by_year_and_group(self._caught(values))


def read_estimates(source: EstimatesSection, folder: Path) -> FleetEstimates:
    table = read_table(source, folder, COLUMNS)
    require(table, "year")
    require_fleets(table)
    refuse_points_for_thousands(table, "bycatch")
    refuse_stray_years(table, table.numbers("year"))
    table.raise_faults()
    _refuse_repeats(table)
    _doubt_totals(table)
    _keep_recent(table, source.recent_years)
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
    by_fleet = ByFleet(year[order], fleet[order], names, groups)
    doubt_misspelt_fleets(table, by_fleet)
    totals: dict[str, float | str] = {
        "years": span_of(year),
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
        headers = ", ".join(f'"{x}"' for x in (*own[: max(len(own) - 1, 1)], *parting))
        mend = (
            f"They differ in {listed(parting)}. If they are fleets, write columns = {{ fleet = "
            f"[{headers}] }}; to use only some, filter them with `where`"
        )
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


def _keep_recent(table: Table, years: int) -> None:
    """A blank is a year that was not monitored, which is not a year without bycatch."""
    fleets = dict(zip(sorted(set(labels(table, "fleet"))), named(table, "fleet")[0], strict=True))
    table.leave_out(table.missing("bycatch"), "no estimate")
    table.raise_faults()
    year = table.numbers("year")
    table.leave_out(year <= year.max() - years, f"a year before the last {years}")
    left = set(labels(table, "fleet"))
    if absent := [f'"{name}"' for label, name in fleets.items() if label not in left]:
        table.doubt(
            f"has no estimate for {listed(absent)} in its last {years} years, so bycatch leaves "
            "that out. If it still fishes, state it under bycatch.fleets; if not, filter it out "
            "with `where`"
        )


class EstimatesEvidence(Evidence[EstimatesSection, FleetEstimates]):
    """They were fitted elsewhere, so they have no likelihood."""

    name, key, section, columns = "estimates", "bycatch.estimates", EstimatesSection, COLUMNS
    help = "The columns year and bycatch, and optionally fleet and cv."

    @classmethod
    def read(cls, keys: EstimatesSection, folder: Path) -> FleetEstimates:
        return read_estimates(keys, folder)

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        entries = self.data.entries("bycatch_estimate")
        yield latent("estimate_error", "Estimates of bycatch", STANDARD_NORMAL, entries)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        yield (
            "Each fleet's bycatch is the mean of its estimates in the table's last "
            f"{counted(self.keys.recent_years, 'year')}. Their errors are taken to be "
            "independent, and an estimate without a CV to be exact."
        )
