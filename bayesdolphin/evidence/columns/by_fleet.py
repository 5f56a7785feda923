"""What tables of bycatch by year and fleet share: their fleets, and the groups that they are in."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import ClassVar

import numpy as np

from bayesdolphin.basics.faults import write
from bayesdolphin.demography.arrays import Array
from bayesdolphin.evidence.columns.yearly import require
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.fleets import BycatchSource, Fleet
from bayesdolphin.model.parameters import Axis
from bayesdolphin.results.findings.risk import FleetYear
from bayesdolphin.results.findings.spans import span
from bayesdolphin.tables.cells import normalised
from bayesdolphin.tables.header import Column, text_of
from bayesdolphin.tables.table import Table

FLEET = Column("fleet", "label", required=False, lookalikes=("fleet",))
GROUP = Column("group", "label", required=False)


@dataclass(frozen=True)
class ByFleet:
    """One entry for each year and fleet, in that order.

    Attributes:
        fleet: indexes `fleet_names`. A table without fleets has one, whose name is empty.
        groups: for each fleet, the name that it is reported under; its own if it has no group.
        rows: every year in the table, with where it first stands.
    """

    year: Floats
    fleet: np.ndarray
    fleet_names: tuple[str, ...] = field(compare=False)
    groups: tuple[str, ...] = field(compare=False)
    rows: Mapping[int, str] = field(compare=False)

    @property
    def in_fleet(self) -> Floats:
        """Adds entries up by fleet, shape (entries, fleets)."""
        return np.eye(len(self.fleet_names))[self.fleet]


@dataclass(frozen=True)
class FleetTable(ByFleet, BycatchSource):
    """A table by year and fleet as a source of bycatch."""

    unnamed: ClassVar[str]
    """What its one fleet is called, if it names none."""

    @property
    def fleets(self) -> list[Fleet]:
        named = zip(self.fleet_names, self.groups, strict=True)
        return [Fleet(name or self.unnamed, group or self.unnamed) for name, group in named]

    def entries(self, name: str) -> Axis:
        """A dimension with each entry's year and fleet."""
        pairs = zip(self.year, self.fleet, strict=True)
        return Axis(name, [f"{year:.0f} {self.fleet_names[x]}".strip() for year, x in pairs])

    def _by_year_and_group(self, caught: Array, seen: Floats | None = None) -> Iterator[FleetYear]:
        """From draws of each entry's catch, and the animals that observers saw in it."""
        groups = np.array(self.groups)[self.fleet]
        for year, group in dict.fromkeys(zip(self.year, groups.tolist(), strict=True)):
            rows = (self.year == year) & (groups == group)
            observed = None if seen is None else int(seen[rows].sum())
            yield FleetYear(group, int(year), span(caught[:, rows].sum(axis=-1)), observed)


def require_fleets(table: Table) -> None:
    """Groups with no fleets in them are the fleets."""
    if "group" in table:
        table.positions.setdefault("fleet", table.positions["group"])
    require(table, *{table.positions[x]: x for x in ("fleet", "group") if x in table}.values())


def labels(table: Table, column: str) -> list[str]:
    """Without regard to case, spacing or a footnote's star; blank if there is no such column."""
    cells = table.cells(column) if column in table else [""] * len(table.rows)
    known = {cell: normalised(cell).strip(".,;*") for cell in set(cells)}
    return [known[cell] for cell in cells]


def named(table: Table, column: str) -> tuple[tuple[str, ...], np.ndarray]:
    """A column's names as first written, and each row's place among them."""
    _, first, place = np.unique(labels(table, column), return_index=True, return_inverse=True)
    cells = table.cells(column) if column in table else [""]
    on_one_line = (re.sub(r"[\x00-\x1f]+", " ", text_of(cells[row])) for row in first)
    return tuple(name.strip(".,;* ") for name in on_one_line), place


def groups_of(table: Table) -> tuple[str, ...]:
    """Each fleet's group, in the order that `named` gives the fleets."""
    names, group = named(table, "group" if "group" in table else "fleet")
    fleet = named(table, "fleet")[1]
    its_first = group[np.unique(fleet, return_index=True)[1]]
    if (is_split := group != its_first[fleet]).any():
        headers = [
            table.header[x]
            for x, use in table.account.uses.items()
            if use in ("fleet", "group") and x < table.account.width
        ]
        problem = (
            "but an earlier row puts the same fleet in another group. Correct it; or, if they "
            "are different fleets, " + write(columns={"fleet": headers})
        )
        table.refuse(is_split, "group", problem)
        table.raise_faults()
    return tuple(names[place] for place in its_first)


def doubt_misspelt_fleets(table: Table, records: ByFleet) -> None:
    """One fleet under two names is never in the same year under both."""
    names = records.fleet_names
    years = {name: set(records.year[records.fleet == place]) for place, name in enumerate(names)}
    for name in sorted(names, key=lambda name: len(years[name]))[:100]:
        apart = [
            x for x in names if len(years[x]) > len(years[name]) and not years[x] & years[name]
        ]
        if alike := get_close_matches(name, apart, n=1, cutoff=0.8):
            table.doubt(
                f'has the fleets "{alike[0]}" and "{name}", which never share a year. If they are '
                "one, spell them alike"
            )
