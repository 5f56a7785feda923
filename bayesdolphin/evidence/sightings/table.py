"""Photo-identification, collapsed to the m-array."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Literal

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import write
from bayesdolphin.basics.section import described
from bayesdolphin.basics.wording import listed
from bayesdolphin.evidence.encounters.forms import read_histories
from bayesdolphin.evidence.encounters.histories import years_of_columns
from bayesdolphin.evidence.encounters.keys import SightingsTable
from bayesdolphin.evidence.values import Quantity, Value
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.parameters import RATE
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.table import Marks, Table


class SightingsSection(SightingsTable):
    """Which known animals were seen in which years."""

    pools_years = True

    detection: Literal["by_year", "constant"] = "by_year"
    transients: Annotated[
        bool, described("Allow that some newly seen animals only pass through.", is_usual=True)
    ] = False
    emigration: Annotated[
        Value, Quantity("emigration", "Share that leaves for good each year", RATE, 0)
    ] = None


SQUARE = {"dims": ("seen", "next_seen")}
_BY_PATTERN = {"dims": ("pattern", "seen", "next_seen")}


@dataclass(frozen=True)
class Resightings:
    """When the animals seen in each year were next seen: the m-array, in two parts.

    A row is for each of the `years` but the last. Its columns are the years but the first, and
    then "never".

    Attributes:
        years: of the surveys; 1, 2, 3... unless `are_dated`.
        new: the animals that were seen for the first time in the row's year.
        known: those that had been seen before.
    """

    years: Floats
    new: Floats = field(metadata=SQUARE)
    known: Floats = field(metadata=SQUARE)
    are_dated: bool
    note: TableNote = field(compare=False)

    @property
    def m_array(self) -> Floats:
        return self.new + self.known

    @property
    def by_pattern(self) -> tuple[Floats, Floats, Floats]:
        """`new`, `known` and the years surveyed, for each set of animals with the same surveys."""
        return self.new[None], self.known[None], np.ones((1, len(self.years)))


@dataclass(frozen=True)
class PatchyResightings(Resightings):
    """Some animals were not surveyed in years when others were.

    Attributes:
        surveyed: 1 or 0, for each pattern of surveys and each of the `years`.
    """

    new_by_pattern: Floats = field(metadata=_BY_PATTERN)
    known_by_pattern: Floats = field(metadata=_BY_PATTERN)
    surveyed: Floats = field(metadata={"dims": ("pattern", "survey")})

    @property
    def by_pattern(self) -> tuple[Floats, Floats, Floats]:
        return self.new_by_pattern, self.known_by_pattern, self.surveyed


def read_sightings(source: SightingsSection, folder: Path) -> Resightings:
    histories = read_histories(source, folder)
    table = histories.table
    counts = histories.counts
    of_columns = years_of_columns(source, histories)
    years = np.unique(of_columns[histories.seen.any(axis=0)])
    if len(years) > largest.SIGHTING_YEARS:
        mend = "If several columns share a year, give the year of each in `occasions`"
        table.fail(f"has {len(years)} years, and the limit is {largest.SIGHTING_YEARS}. {mend}")
    if len(years) < 2:
        table.fail("has sightings in only one year, which says nothing of survival")
    surveyed = of_columns[~histories.unsurveyed.all(axis=0)]
    if source.detection == "constant" and (empty := np.setdiff1d(surveyed, years)).size:
        table.doubt(
            f"has no sighting in {listed([f'{x:g}' for x in empty])}, so there is taken to have "
            "been no survey then. If there was one, " + write(detection="by_year")
        )
    seen = np.column_stack([histories.seen[:, of_columns == year].any(axis=1) for year in years])
    animals, lost = np.abs(counts).sum(axis=1), -np.minimum(counts, 0).sum(axis=1)
    new, known = m_arrays(seen, animals, lost)
    if not (new + known)[:, :-1].any():
        table.fail("has no animal that was seen in two years. Is each id written the same way?")
    are_dated = source.occasions is not None or histories.years is not None
    totals: dict[str, float | str] = {
        "animals": animals.sum(),
        "seen in more than one year": animals @ (seen.sum(axis=1) > 1),
        "years": f"{len(years)}, from {years[0]:g} to {years[-1]:g}"
        if are_dated
        else f"{len(of_columns)}, taking each occasion as one year",
    }
    if histories.occasions is not None:
        totals["occasions"] = f"{len(set(histories.occasions))}, by {source.occasion or 'month'}"
    if source.live_and_dead:
        totals["columns of deaths, not used"] = len(of_columns)
    gaps = np.column_stack([histories.unsurveyed[:, of_columns == x].all(axis=1) for x in years])
    if not (is_patchy := (gaps & (np.cumsum(seen, axis=1) > 0)).any(axis=1)).any():
        return Resightings(years, new, known, are_dated, table.finish(totals))
    totals["not surveyed in some year"] = animals @ is_patchy
    parts = _by_pattern(table, gaps & is_patchy[:, None], seen, animals, lost)
    return PatchyResightings(years, new, known, are_dated, table.finish(totals), *parts)


def _by_pattern(
    table: Table, gaps: Marks, seen: Marks, animals: Floats, lost: Floats
) -> tuple[Floats, Floats, Floats]:
    """The m-arrays of the animals that share each pattern of `gaps`, and the years surveyed."""
    patterns, which = np.unique(gaps, axis=0, return_inverse=True)
    if len(patterns) > largest.SURVEY_PATTERNS:
        table.fail(
            f"has dots in {len(patterns):,} different sets of years, and the limit is "
            f"{largest.SURVEY_PATTERNS}. A dot means not surveyed; if yours mean not seen, "
            + write(codes={"no": ["."]})
        )
    sharing = (which.ravel() == x for x in range(len(patterns)))
    cells = np.stack([m_arrays(seen[x], animals[x], lost[x]) for x in sharing])
    return cells[:, 0], cells[:, 1], (~patterns).astype(float)


def m_arrays(seen: Marks, animals: Floats, lost: Floats) -> Floats:
    """For new and known animals. Those that are `lost` are not released at their last sighting."""
    who, when = np.nonzero(seen)
    is_known = np.append(False, who[1:] == who[:-1])
    is_seen_again = np.append(who[1:] == who[:-1], False)
    surveys = seen.shape[1]
    next_seen = np.where(is_seen_again, np.roll(when, -1), surveys) - 1
    cells = np.zeros((2, surveys, surveys))
    np.add.at(
        cells, (is_known.astype(int), when, next_seen), animals[who] - lost[who] * ~is_seen_again
    )
    return cells[:, :-1]
