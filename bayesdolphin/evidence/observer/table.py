"""Observers' records of effort and captures, by year and fleet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import suggestion
from bayesdolphin.basics.faults import example, ignoring, write
from bayesdolphin.basics.wording import year_span
from bayesdolphin.demography.arrays import Array, ArrayModule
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
    YEAR,
    refuse_repeats,
    refuse_stray_years,
    require,
    rows_by_year,
)
from bayesdolphin.evidence.kind import RecentYears
from bayesdolphin.evidence.values import Quantity, Value, half_normal, lognormal
from bayesdolphin.model.backend import Values
from bayesdolphin.model.calendar import dated, weights_during
from bayesdolphin.model.captures import Captures
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.fleets import ASSUMED_DISPERSION, ExpectedCaptures
from bayesdolphin.model.parameters import POSITIVE, Range
from bayesdolphin.results.findings.dates import DataYears
from bayesdolphin.results.findings.risk import FleetYear
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.cells import is_missing, normalised
from bayesdolphin.tables.header import Column, text_of
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table, refuse_points_for_thousands
from bayesdolphin.tables.table import Marks, Table

_SPREAD = Range(0, 10, "it is a standard deviation of logarithms, from 0 to 10")


class ObserverSection(TableFile):
    """Observers' records by year and fleet."""

    species: str | None = None
    recent_years: RecentYears = 5
    rate: Annotated[
        Value, Quantity("capture_rate", "Typical captures for each unit of effort", POSITIVE)
    ] = None
    year_sd: Annotated[
        Value, Quantity("year_sd", "Spread of log rates between years", _SPREAD, half_normal(1))
    ] = None
    fleet_sd: Annotated[
        Value, Quantity("fleet_sd", "Spread of log rates between fleets", _SPREAD, half_normal(1.5))
    ] = None
    extra_animals: Annotated[
        Value,
        Quantity(
            "extra_animals", "Animals beyond the first in a capture", POSITIVE, lognormal(0.7, 2)
        ),
    ] = None
    size_sd: Annotated[
        Value,
        Quantity("size_sd", "Spread of log group sizes between fleets", _SPREAD, half_normal(1)),
    ] = None

    @property
    def names_sought(self) -> list[str]:
        return [self.species] if self.species else []


@dataclass(frozen=True)
class ObserverRecords(FleetTable):
    """The catches are predicted by their likelihood, whose derived values these methods read."""

    observed_effort: Floats
    total_effort: Floats
    animals: Floats
    events: Floats | None
    note: TableNote = field(compare=False)
    recent_years: int = field(compare=False)

    unnamed = "Observed fleets"

    @property
    def is_recent(self) -> Marks:
        return self.year > self.year[-1] - self.recent_years

    @property
    def dates(self) -> DataYears:
        return dated("bycatch", "observers", self.year[self.is_recent], self.rows)

    def _captures(self, rows: Marks) -> Captures:
        """Animals come in groups, so without events they are worth fewer captures."""
        rows = rows & (self.observed_effort > 0)
        count = self.animals / ASSUMED_DISPERSION if self.events is None else self.events
        return Captures(self.year[rows], self.fleet[rows], count[rows], self.observed_effort[rows])

    @property
    def _rising_since(self) -> Floats:
        """By fleet, the last year that was watched if its rate is rising, and else 0."""
        recent, fleets = self._captures(self.is_recent), len(self.fleet_names)
        return recent.last_years(fleets) * recent.rising(fleets, self._captures(self.year >= 0))

    @property
    def is_rising(self) -> bool:
        return bool(self._rising_since.any())

    @property
    def stands_for_today(self) -> Marks:
        return self.is_recent & (self.year >= self._rising_since[self.fleet])

    def during(self, years: Sequence[int], values: Values, xp: ArrayModule) -> Array:
        weights = np.zeros(len(self.year))
        for rows in self.in_fleet.T > 0:
            weights[rows] = weights_during(years, self.year[rows])
        return values["bycatch_by_record"] @ weights

    def total(self, values: Values, xp: ArrayModule) -> tuple[Array, Array | None]:
        return values["observer_bycatch"], values["observer_latest"]

    def by_fleet(self, values: Values) -> list[Array]:
        return list(values["latest_by_fleet"].T)

    def by_year(self, values: Values) -> Iterator[FleetYear]:
        return self._by_year_and_group(values["bycatch_by_record"], self.animals)

    def expected_captures(self, values: Values) -> Iterator[ExpectedCaptures]:
        """Captures of one animal and a geometric number more have a dispersion of 1 + 2 x more.

        Variances add up, so a group's dispersion is its fleets', weighed by their catches.
        """
        groups = np.array(self.groups)[self.fleet]
        is_fishing = (self.year == self.year[-1]) & (self.total_effort > 0)
        for group in dict.fromkeys(groups[is_fishing].tolist()):
            fleets = self.fleet[rows := is_fishing & (groups == group)]
            watched = self.observed_effort[rows].sum() / self.total_effort[rows].sum()
            expected, extra = (
                values[x][:, fleets] for x in ("expected_by_fleet", "extra_by_fleet")
            )
            extra = np.average(extra, axis=-1, weights=expected + 1e-300)
            yield ExpectedCaptures(group, expected.sum(axis=-1), 1 + 2 * extra, float(watched))


_COLUMNS = (
    YEAR,
    Column("observed_effort", "amount"),
    Column("total_effort", "amount"),
    Column("animals", "amount", high=1e9),
    FLEET,
    Column("events", "amount", required=False, high=1e9, lookalikes=("events",)),
    Column("haul", "label", required=False),
    Column("species", "label", required=False),
)
COLUMNS = (*_COLUMNS, GROUP)


def read_observer(source: ObserverSection, folder: Path) -> ObserverRecords:
    # A column that is headed "group" as often holds the size of a group of animals.
    has_groups = "group" in source.columns or "group" in source.set
    table = read_table(source, folder, COLUMNS if has_groups else _COLUMNS)
    require(table, "year", "total_effort")
    require_fleets(table)
    refuse_stray_years(table, table.numbers("year"))
    for effort in ("observed_effort", "total_effort"):
        refuse_points_for_thousands(table, effort)
    is_counted = _one_row_a_stratum(table, source.species)
    year, total = table.numbers("year"), table.numbers("total_effort")
    observed = np.nan_to_num(table.numbers("observed_effort"))
    table.refuse(observed > total, "observed_effort", "which is more than the total effort")
    animals = _captures(table, "animals", observed, is_counted)
    events = _captures(table, "events", observed, is_counted) if "events" in table else None
    if events is not None:
        wrong = (events > animals) | ((events == 0) & (animals > 0))
        table.refuse(wrong, "events", "but every event has an animal, and every animal an event")
    table.raise_faults()
    question_groups(table)
    (names, fleet), groups = named(table, "fleet"), groups_of(table)
    keys, record = np.unique(np.column_stack([year, fleet]), axis=0, return_inverse=True)
    record = record.ravel()
    total = _effort_by_record(table, record, observed, total)
    if len(keys) > largest.OBSERVER_ROWS:
        table.fail(f"has over {largest.OBSERVER_ROWS:,} rows by year and fleet. Use fewer fleets")
    if not observed.any():
        table.fail("has no observed effort, so it says nothing of the bycatch rate")
    by_fleet = ByFleet(keys[:, 0], keys[:, 1].astype(int), names, groups, rows_by_year(table))
    doubt_misspelt_fleets(table, by_fleet)
    totals: dict[str, float | str] = {
        "years": year_span(year),
        "fleets": len(names),
        "observed effort": observed.sum(),
        "total effort": total.sum(),
        "animals": animals.sum(),
    }
    return ObserverRecords(
        **vars(by_fleet),
        observed_effort=np.bincount(record, observed),
        total_effort=total,
        animals=np.bincount(record, animals),
        events=None if events is None else np.bincount(record, events),
        note=table.finish(totals),
        recent_years=source.recent_years,
    )


def _one_row_a_stratum(table: Table, species: str | None) -> Marks:
    """Keep one row for each stratum, and say which of those kept are of the species wanted.

    A table of all species repeats a stratum's effort for each one caught in it, and has a row with
    no species where none was.
    """
    names = labels(table, "species")
    if species is None:
        _require_one_species(table, names)
        return np.ones(len(names), dtype=bool)
    if "species" not in table:
        table.fail('has no column "species". To name yours, ' + write(columns={"species": ...}))
    if (wanted := normalised(species).strip(".,;*")) not in names:
        known = [text_of(cell) for cell in dict.fromkeys(table.cells("species")) if cell != ""]
        table.fail(
            f'has no row of "{species}". {suggestion(species, known[:200])} If none was ever seen '
            "caught, add a row of it with 0 animals"
        )
    table.raise_faults()
    parts = table.numbers("year").tolist(), labels(table, "fleet"), labels(table, "haul")
    strata = list(zip(*parts, strict=True))
    efforts = np.nan_to_num([table.numbers(x) for x in ("observed_effort", "total_effort")]).T
    is_wanted = np.array(names) == wanted
    kept = {strata[row]: row for row in np.argsort(is_wanted, kind="stable")}
    its_row = np.array([kept[stratum] for stratum in strata])
    rows, listings = Counter(strata), list(zip(strata, names, strict=True))
    is_shared = np.array([rows[stratum] > 1 for stratum in strata])
    differ = (efforts != efforts[its_row]).any() or (table.missing("species") & is_shared).any()
    if differ or len(set(listings)) < len(listings):
        table.fail("has several strata in one year and fleet. " + _how_to_part(table, listings))
    is_kept = its_row == np.arange(len(strata))
    table.leave_out(~is_kept, "another species")
    return is_wanted[is_kept]


def _require_one_species(table: Table, names: list[str]) -> None:
    if "species" not in table:
        return
    header = table.header[table.positions["species"]]
    if len({name for name in set(names) if not is_missing(name)}) > 1:
        table.fail(
            f'has several species under "{header}". To choose one, '
            + write(species=...)
            + "; or, to count them all, "
            + ignoring(header)
        )
    if f"no {header}" in table.account.left_out:
        table.doubt(
            f'is filtered by "{header}", which drops the effort that caught nothing, and so '
            "overstates the catch rate. To choose the species instead, " + write(species=...)
        )


def _captures(table: Table, column: str, observed: Floats, is_counted: Marks) -> Floats:
    counts = np.where(is_counted, table.numbers(column, whole=True), 0)
    is_blank = table.missing(column) & is_counted
    problem = "but effort was observed. Write 0 for none; or, if a dash means none, "
    table.refuse(is_blank & (observed > 0), column, problem + example(replace={"-": 0}))
    table.refuse((counts > 0) & (observed == 0), column, "but no effort was observed")
    return np.nan_to_num(counts)


def _effort_by_record(table: Table, record: np.ndarray, observed: Floats, total: Floats) -> Floats:
    """The total effort of each year and fleet. Only hauls may share those.

    Either every haul is listed, watched or not, with its own effort; or only the watched ones
    are, and each repeats the whole year's effort.
    """
    count, summed = np.bincount(record), np.bincount(record, total)
    if count.max() == 1:
        return summed
    is_by_haul = "haul" in table or (total == 1).all() or (observed == 1).all()
    hauls = (
        labels(table, "haul") if "haul" in table else range(len(record)) if is_by_haul else record
    )
    keys: list[object] = list(zip(record, hauls, strict=True))
    if len(set(keys)) < len(keys):
        refuse_repeats(table, keys, _how_to_part(table, keys))
        table.raise_faults()
    is_half = np.isclose(2 * observed, np.bincount(record, observed)[record]) & (observed > 0)
    problem = "which is that of all the other hauls together. If the row is their total, delete it"
    table.refuse(
        is_half & (np.bincount(record, observed > 0)[record] > 3), "observed_effort", problem
    )
    if ((observed == total) | (observed == 0)).all():
        if (observed == total).all():
            table.doubt("lists only hauls that were watched, and takes them for the whole fishery")
        return summed
    once = summed / count
    problem = (
        "but the hauls of a year and fleet must each give their own effort, or else all give the "
        "whole of it, which is at least what was observed"
    )
    is_too_little = np.bincount(record, observed) > once * (1 + 1e-9)
    table.refuse(~np.isclose(total, once[record]) | is_too_little[record], "total_effort", problem)
    table.raise_faults()
    return once


def _how_to_part(table: Table, keys: Sequence[object]) -> str:
    if not (parting := parting_columns(table, keys)):
        return "Sum them, or add a fleet column"

    def with_them(column: str) -> list[str]:
        uses, width = table.account.uses, table.account.width
        return [
            *(table.header[x] for x, use in uses.items() if use == column and x < width),
            *parting,
        ]

    observed, total = (table.numbers(x) for x in ("observed_effort", "total_effort"))
    have_own_effort = ((observed == total) | (observed == 0)).all()
    if not have_own_effort and len(set(zip(keys, total, strict=True))) > len(set(keys)):
        return how_to_part(parting, fleet=with_them("fleet"))
    hauls = with_them("haul")
    return how_to_part(parting, fleet=with_them("fleet"), haul=hauls if hauls[1:] else hauls[0])
