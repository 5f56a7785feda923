"""Photo-identification, collapsed to what says how many animals there are."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import example, write
from bayesdolphin.basics.section import described
from bayesdolphin.basics.wording import listed, year_span
from bayesdolphin.evidence.columns import groups
from bayesdolphin.evidence.encounters.forms import read_histories
from bayesdolphin.evidence.encounters.histories import Histories, years_of_columns
from bayesdolphin.evidence.encounters.keys import SightingsTable
from bayesdolphin.evidence.kind import RecentYears
from bayesdolphin.evidence.sightings.table import SQUARE, m_arrays
from bayesdolphin.evidence.trend import EXTRA_CV, Trend
from bayesdolphin.evidence.values import Quantity, Value, lognormal
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.parameters import SHARE
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.table import Marks, Table


class PhotographsSection(SightingsTable):
    """Known animals, whose recaptures show how many were never seen."""

    marked_share: Annotated[
        Value,
        Quantity(
            "marked_share", "The share of animals with marks", SHARE, required=True, is_driver=True
        ),
        described("The share of all animals that can be told by their marks.", is_usual=True),
    ] = None
    heterogeneity: Annotated[
        bool, described("Allow that some animals are easier to see than others.", is_usual=True)
    ] = False
    recent_years: RecentYears = 8
    trend: Trend = None
    extra_cv: Annotated[
        Value,
        Quantity(
            "photo_extra_cv", "Yearly variation in the number present", EXTRA_CV, lognormal(0.1, 1)
        ),
    ] = None


_BY_OCCASION = {"dims": ("occasion",)}
_POOL = 'Pool them by month, with occasion = "month"'


@dataclass(frozen=True)
class Photographs:
    """The years whose number of animals can be estimated.

    Attributes:
        seen: the different animals seen in each year.
        identified, catalogued: up to each occasion of the whole study, the identifications made,
            and the different animals among them. They draw the curve of discovery.
    """

    year: Floats
    seen: Floats
    identified: Floats = field(compare=False, metadata={"dims": ("step",)})
    catalogued: Floats = field(compare=False, metadata={"dims": ("step",)})
    note: TableNote = field(compare=False)


@dataclass(frozen=True)
class WithinYears(Photographs):
    """Each year has several occasions, between which no animal comes or goes.

    Attributes:
        of_year: the place in `year` of each occasion, in order.
        on_occasion: the animals seen on each occasion.
        frequencies: the animals seen once, twice and so on. A year has as many as it has occasions.
    """

    of_year: np.ndarray = field(metadata=_BY_OCCASION)
    on_occasion: Floats = field(metadata=_BY_OCCASION)
    frequencies: Floats = field(metadata=_BY_OCCASION)


@dataclass(frozen=True)
class BetweenYears(Photographs):
    """Each year has one occasion. The study's first, of which nothing can be said, is `start`.

    Attributes:
        new, known: the m-array in two parts, as for survival.
        histories, animals: each distinct history, with the first year in it, and how many have it.
    """

    start: float
    new: Floats = field(metadata=SQUARE)
    known: Floats = field(metadata=SQUARE)
    histories: Floats = field(metadata={"dims": ("history", "survey")})
    animals: Floats = field(metadata={"dims": ("history",)})


def read_photographs(source: PhotographsSection, folder: Path) -> Photographs:
    histories = read_histories(source, folder)
    groups.question_groups(histories.table, groups.species)
    table, seen, years = histories.table, *_by_occasion(source, histories)
    animals = np.abs(histories.counts).sum(axis=1)
    if histories.occasions is not None:
        table.account.mends["sightings pooled by"] = source.occasion or "month"
    if len(set(years)) > largest.SIGHTING_YEARS:
        table.fail(f"has {len(set(years))} years, and the limit is {largest.SIGHTING_YEARS}")
    if len(set(years)) < len(years):
        return _within_years(table, seen, years, animals)
    if source.heterogeneity:
        table.fail(
            "has one occasion a year, and `heterogeneity` needs several. Leave that out, or give "
            "the date of each sighting"
        )
    return _between_years(table, seen, years, animals)


def _by_occasion(source: PhotographsSection, histories: Histories) -> tuple[Marks, Floats]:
    """Who was seen on each occasion that has a sighting, in order, and the year of each."""
    table, seen, columns = histories.table, histories.seen, histories.seen.shape[1]
    if source.occasions is None and histories.years is None:
        table.fail(
            f"does not show whether its {columns} occasions are of one year or of several. To give "
            "the year of each, " + example(occasions=[2007, 2007, 2007, 2008, 2008])
        )
    years, is_used = years_of_columns(source, histories), seen.any(axis=0)
    if histories.unsurveyed[:, is_used].any():
        table.fail(
            "has dots for some animals on an occasion when others were seen. Those never seen "
            "cannot be told apart in that way, so abundance needs all to have been looked for. If "
            "the dots mean not seen, " + write(codes={"no": ["."]})
        )
    if (histories.counts < 0).any():
        table.doubt("has animals that were not released, which are counted as if they had been")
    slots = np.arange(columns) if histories.occasions is None else histories.occasions
    occasions, place = np.unique(
        np.column_stack([years, slots])[is_used], axis=0, return_inverse=True
    )
    if len(occasions) > largest.OCCASIONS:
        table.fail(
            f"has {len(occasions):,} occasions, and the limit is {largest.OCCASIONS:,}. {_POOL}"
        )
    merged = np.zeros((len(occasions), len(seen)), dtype=bool)
    np.logical_or.at(merged, place.ravel(), seen.T[is_used])
    return merged.T, occasions[:, 0].astype(float)


def _within_years(table: Table, seen: Marks, years: Floats, animals: Floats) -> WithinYears:
    frequencies = {
        year: np.bincount(seen[:, years == year].sum(axis=1), animals, (years == year).sum() + 1)[
            1:
        ]
        for year in np.unique(years)
    }
    if (most := max(map(len, frequencies.values()))) > largest.OCCASIONS_A_YEAR:
        table.fail(
            f"has {most} occasions in a year, and the limit is {largest.OCCASIONS_A_YEAR}. {_POOL}"
        )
    usable = {year: each for year, each in frequencies.items() if each[1:].any()}
    if not usable:
        table.fail(
            "has no recaptures in any year: no animal was seen on two occasions of one year. So "
            "nothing shows how many were missed. Is each id written the same way?"
        )
    totals = _totals(seen, years, animals)
    if unused := [f"{year:g}" for year in frequencies if year not in usable]:
        totals["years with no recapture, and so no estimate"] = listed(unused)
    if max(usable) < years[-1]:
        table.doubt(
            f"has no recapture within a year after {max(usable):g}, so abundance is that of "
            f"{max(usable):g}. If a year has several days in one month, " + example(occasion="day")
        )
    year, is_used = np.array(list(usable)), np.isin(years, list(usable))
    return WithinYears(
        year,
        np.array([each.sum() for each in usable.values()]),
        *_discovery(seen, animals),
        table.finish(totals),
        of_year=np.searchsorted(year, years[is_used]),
        on_occasion=animals @ seen[:, is_used],
        frequencies=np.concatenate(list(usable.values())),
    )


def _between_years(table: Table, seen: Marks, years: Floats, animals: Floats) -> BetweenYears:
    new, known = m_arrays(seen, animals, np.zeros_like(animals))
    if not known[:, :-1].any():
        table.fail(
            "has one occasion a year, and no animal that was seen in three years. With no "
            "recaptures of that kind, nothing shows how many were missed. Give several occasions a "
            "year, by dates or by `occasions`. If the dates share a month, "
            + example(occasion="day")
        )
    distinct, which = np.unique(seen, axis=0, return_inverse=True)
    return BetweenYears(
        years[1:],
        animals @ seen[:, 1:],
        *_discovery(seen, animals),
        table.finish(_totals(seen, years, animals)),
        start=float(years[0]),
        new=new,
        known=known,
        histories=distinct.astype(float),
        animals=np.bincount(which.ravel(), animals),
    )


def _discovery(seen: Marks, animals: Floats) -> tuple[Floats, Floats]:
    first = np.bincount(seen.argmax(axis=1), animals, seen.shape[1])
    return np.cumsum(animals @ seen), np.cumsum(first)


def _totals(seen: Marks, years: Floats, animals: Floats) -> dict[str, float | str]:
    by_year = (f"{animals @ seen[:, years == x].any(axis=1):,.0f}" for x in np.unique(years))
    return {
        "animals": animals.sum(),
        "years": year_span(years),
        "occasions": len(years),
        "seen in each year": ", ".join(by_year),
    }
