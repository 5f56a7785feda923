"""Yearly deaths by stock and fishery, for the US status table."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bayesdolphin.advice.rules.status import FisheryYears, NamedStock
from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import write
from bayesdolphin.basics.wording import counted, listed, year_span
from bayesdolphin.evidence.columns.unread_columns import words_of
from bayesdolphin.evidence.columns.yearly import (
    CV,
    SE,
    YEAR,
    cv_of,
    refuse_repeats,
    refuse_stray_years,
    require,
    rows_by_year,
)
from bayesdolphin.files.status.stock_list import STOCK, how_to_join, name_key, name_keys
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.cells import normalised
from bayesdolphin.tables.header import Column, text_of
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table, refuse_points_for_thousands
from bayesdolphin.tables.table import Marks, Numbers, Table
from bayesdolphin.tables.workbook import Merged

_COLUMNS = (STOCK, Column("fishery", "label"), YEAR, Column("deaths", "amount", high=1e9), CV, SE)
_SPREADS = {"cv", "se", "sd", "var", "variance"}
_TOTAL = re.compile(
    r"(.*[\W_])?(sub)?totals?([\W_].*)?|sum|combined|overall|all(_(fisheries|sources|gears?))?"
)
_ODDS_AGAINST_CHANCE = 10_000
_MOST_NAMED = 10
_MOST_COMPARED = 100
_LONGEST_LEAD_OF_A_SURVEY = 50


@dataclass(frozen=True)
class FisheryDeaths:
    """`by_stock` is under each stock's `name_key`, and lacks those that have no rows."""

    by_stock: dict[str, list[FisheryYears]]
    last_year: int
    note: TableNote
    rows: dict[int, str]


@dataclass(frozen=True)
class _Records:
    """By row. `source` numbers each pair of stock and fishery, and indexes `stocks` and `names`."""

    stocks: list[str]
    names: list[str]
    source: NDArray[np.intp]
    year: Numbers
    deaths: Numbers
    cv: Numbers


def read_fishery_deaths(
    source: TableFile, stocks: Sequence[NamedStock] | None, recent_years: int
) -> FisheryDeaths:
    """Each source's last `recent_years`. Without `stocks`, only the table's own faults show."""
    # The reader's search for totals would set one stock's rows against another's.
    table = read_table(source, Path(), _COLUMNS, keep="all")
    records = _records(table)
    if stocks is not None:
        _refuse_unknown_stocks(table, stocks)
        _refuse_years_of_another_era(table, records.year, stocks)
    table.raise_faults()
    is_total = _totals(table, records)
    table.raise_faults()
    last_years, rows = np.zeros(len(records.names)), rows_by_year(table)
    np.maximum.at(last_years, records.source, records.year)
    is_early = records.year <= last_years[records.source] - recent_years
    is_used = _leave_out(
        table,
        {
            "a total": is_total,
            f"a year before its fishery's last {recent_years}": is_early,
            "a year that was not monitored": np.isnan(records.deaths),
        },
    )
    by_stock = _by_stock(records, last_years, is_used, set(records.source[is_total].tolist()))
    _doubt_misspelt_fisheries(table, by_stock)
    table.raise_faults()
    totals: dict[str, float | str] = {
        "stocks": len(by_stock),
        "fisheries": len({name_key(x) for x in {y.name for z in by_stock.values() for y in z}}),
        "years": year_span(records.year[is_used]),
        "deaths": records.deaths[is_used].sum(),
    }
    return FisheryDeaths(by_stock, int(records.year.max()), table.finish(totals), rows)


def _records(table: Table) -> _Records:
    _refuse_unread_spread(table)
    pairs = list(zip(name_keys(table, "stock"), name_keys(table, "fishery"), strict=True))
    numbers = {pair: number for number, pair in enumerate(dict.fromkeys(pairs))}
    stocks = [stock for stock, _ in numbers]
    if max(Counter(stocks).values(), default=0) > largest.FISHERIES_OF_A_STOCK:
        table.fail(f"has over {largest.FISHERIES_OF_A_STOCK:,} fisheries for one stock. Group them")
    source = np.array([numbers[pair] for pair in pairs], dtype=np.intp)
    cells = table.cells("fishery")
    names = [text_of(cells[row]) for row in np.unique(source, return_index=True)[1]]
    require(table, "year")
    year, deaths = table.numbers("year"), _deaths(table)
    refuse_stray_years(table, year)
    _refuse_repeated_years(table, source, year)
    return _Records(stocks, names, source, year, deaths, cv_of(table, deaths))


def _deaths(table: Table) -> Numbers:
    refuse_points_for_thousands(table, "deaths")
    says_none = table.marks(table.positions["deaths"], lambda cell: normalised(cell) == "none")
    table.refuse(says_none, "deaths", "which may mean 0, or not monitored. Write 0 or NA")
    is_merged = np.array([isinstance(x, Merged) for x in table.cells("deaths")], dtype=bool)
    table.refuse(is_merged, "deaths", "in a merged cell. Give each row its own part of it")
    return table.numbers("deaths")


def _refuse_unread_spread(table: Table) -> None:
    """Her own variances must not give way to the sample's because of their header."""
    for header, _ in () if "cv" in table or "se" in table else table.unread():
        if _SPREADS & set(words_of(header)):
            table.fail(
                f'has a column "{header}", which may give the error of the deaths. If it is their '
                "CV, "
                + write(columns={"cv": header})
                + "; if their standard error, "
                + write(columns={"se": header})
                + "; if their variance, add a column se with its square root. Otherwise, rename it"
            )


def _refuse_repeated_years(table: Table, source: NDArray[np.intp], year: Numbers) -> None:
    is_named = ~(table.missing("stock") | table.missing("fishery"))
    # Rows that are already at fault get NaN, which equals nothing.
    codes = np.where(is_named, source * (largest.LATEST_YEAR + 1) + year, np.nan)
    if (np.diff(np.sort(codes)) == 0).any():
        keys: list[object] = codes.tolist()
        mend = "Give each stock, fishery and year one row"
        if joined := how_to_join(table, "fishery", keys):
            mend += "; or, if they are separate sources of deaths, " + joined
        refuse_repeats(table, keys, mend)


def _refuse_unknown_stocks(table: Table, stocks: Sequence[NamedStock]) -> None:
    """Each is named once, at its first row."""
    known, cells = {name_key(x.name): x.name for x in stocks}, table.cells("stock")
    is_unknown = table.marks(table.positions["stock"], lambda cell: name_key(cell) not in known)
    first: dict[str, int] = {}
    for index in np.flatnonzero(is_unknown & ~table.missing("stock")).tolist():
        first.setdefault(name_key(cells[index]), index)
    for count, (key, index) in enumerate(first.items()):
        close = get_close_matches(key, known, n=1) if count < _MOST_NAMED else []
        if close:
            mend = f'If it is "{known[close[0]]}", spell it so; if not, add it there'
        else:
            names = listed([f'"{x}"' for x in known.values()]) if count < _MOST_NAMED else ""
            mend = f"That has {names}. Add it there, or delete its rows here"
        table.fault(index, table.positions["stock"], f"which is not in the table of stocks. {mend}")


def _refuse_years_of_another_era(table: Table, year: Numbers, stocks: Sequence[NamedStock]) -> None:
    """Counted to the year 21, no survey would be old."""
    earliest = min((x.survey_year for x in stocks if x.survey_year), default=0)
    if not np.isnan(year).all() and np.nanmax(year) < earliest - _LONGEST_LEAD_OF_A_SURVEY:
        problem = "which is the last year, yet long before every survey. Write years in full"
        table.fault(int(np.nanargmax(year)), table.positions["year"], problem)


def _totals(table: Table, records: _Records) -> Marks:
    """Rows that are called a total, and are the sum of their stock's other fisheries that year."""
    stock = np.unique(records.stocks, return_inverse=True)[1]
    called = {name: bool(_TOTAL.fullmatch(name_key(name))) for name in set(records.names)}
    has_others = np.bincount(stock)[stock] > 1
    is_called = (np.array([called[name] for name in records.names]) & has_others)[records.source]
    codes = stock[records.source] * (largest.LATEST_YEAR + 1) + records.year
    group, own = np.unique(codes, return_inverse=True)[1], np.nan_to_num(records.deaths)
    parts = np.where(is_called, 0, own)
    rest = np.bincount(group, parts)[group] - parts
    # A published total is often rounded to whole animals.
    is_other = is_called & ~np.isnan(records.deaths) & (np.abs(own - rest) > 0.5 + 0.02 * own)
    is_other |= is_called & (own > 0) & (rest == 0)
    problem = (
        "which looks like a total, but is not the sum of the stock's other rows for that year. "
        "Delete the row; or, if its deaths are in no other row, rename the fishery"
    )
    table.refuse(is_other, "fishery", problem)
    others_with_deaths = np.bincount(group, parts > 0)[group] - (parts > 0)
    is_sum = (np.abs(own - rest) <= 0.005 * own) & ~is_called
    _question_unnamed_totals(table, records, is_sum, is_sum & (others_with_deaths > 1))
    return is_called


def _question_unnamed_totals(
    table: Table, records: _Records, is_sum: Marks, has_parts: Marks
) -> None:
    """A total in another language shows by its sums. Small counts often add up by chance."""
    always_fits = np.bincount(records.source, ~is_sum) == 0
    rows_of: dict[int, list[int]] = {}
    for row in np.flatnonzero(has_parts & always_fits[records.source]).tolist():
        rows_of.setdefault(records.source[row], []).append(row)
    stocks = table.cells("stock")
    for source, rows in rows_of.items():
        odds = math.prod(min(x + 1, 100) for x in set(records.deaths[rows].tolist()))
        if odds >= _ODDS_AGAINST_CHANCE:
            problem = (
                "which in every year is the sum of the stock's other fisheries, and would count "
                'them twice. Delete its rows, or call it "Total"'
            )
            table.fault(rows[0], table.positions["fishery"], problem)
        else:
            table.doubt(
                f'gives "{records.names[source]}" as many deaths of "{text_of(stocks[rows[0]])}" '
                f"as all other fisheries together, in {counted(len(rows), 'year')}. It is counted "
                "as a fishery; if it is their total, delete it"
            )


def _leave_out(table: Table, reasons: dict[str, Marks]) -> Marks:
    """Enter each row under its first reason, and say which rows stay."""
    stays = np.ones(len(table.rows), dtype=bool)
    for reason, marks in reasons.items():
        table.leave_out(marks[stays], reason)
        stays &= ~marks
    return stays


def _by_stock(
    records: _Records, last_years: Numbers, is_used: Marks, totals: set[int]
) -> dict[str, list[FisheryYears]]:
    rows = np.flatnonzero(is_used)[np.lexsort((records.year[is_used], records.source[is_used]))]
    years, deaths = records.year[rows].astype(int).tolist(), records.deaths[rows].tolist()
    cvs = [None if math.isnan(cv) else cv for cv in records.cv[rows].tolist()]
    starts = np.searchsorted(records.source[rows], np.arange(len(records.names) + 1)).tolist()
    killed = np.bincount(records.source, np.nan_to_num(records.deaths))
    found: dict[str, list[FisheryYears]] = {}
    for source, (start, end) in enumerate(pairwise(starts)):
        if source not in totals:
            found.setdefault(records.stocks[source], []).append(
                FisheryYears(
                    name=records.names[source],
                    last_year=int(last_years[source]),
                    years=tuple(years[start:end]),
                    deaths=tuple(deaths[start:end]),
                    cvs=tuple(cvs[start:end]),
                    has_killed=bool(killed[source]),
                )
            )
    return found


def _doubt_misspelt_fisheries(table: Table, by_stock: dict[str, list[FisheryYears]]) -> None:
    """One fishery under two names would have both of its means added."""
    never_together = (
        (each.name, apart)
        for sources in by_stock.values()
        if len(spans := {x.years for x in sources if x.years}) > 1
        for each in sources
        if each.years and any(map(set(each.years).isdisjoint, spans))
        if (apart := [x.name for x in sources if x.years and set(x.years).isdisjoint(each.years)])
    )
    for name, apart in islice(never_together, _MOST_COMPARED):
        if alike := get_close_matches(name, apart, n=1, cutoff=0.8):
            first, second = sorted([name, *alike])
            table.doubt(
                f'has the fisheries "{first}" and "{second}", which never share a year. Their '
                "means are added; if they are one fishery, spell them alike"
            )
