"""From the dates of sightings to the years of a study, and to the occasions within them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bayesdolphin.basics.faults import write
from bayesdolphin.evidence.encounters.keys import SightingsTable
from bayesdolphin.model.distributions import Floats
from bayesdolphin.tables.dates import Date, Readings
from bayesdolphin.tables.table import Table

_QUIET = 0.02  # of the records, in a month that is out of season


@dataclass(frozen=True)
class Calendar:
    """When each row or column was. A month or a day that is not known is 0.

    Attributes:
        other_month: if the month came before the day, where the dates do not show which does.
    """

    year: Floats
    month: Floats
    day: Floats
    other_month: Floats

    @classmethod
    def of(cls, years: Floats, dates: Sequence[Readings] = ()) -> "Calendar":
        unknown = Date(0)
        pairs = ((one or unknown, other or unknown) for one, other in dates)
        parts = np.array([(x.month, x.day, y.month) for x, y in pairs], dtype=float)
        return cls(years, *(parts.T if parts.size else np.zeros((3, len(years)))))

    @property
    def is_clear(self) -> bool:
        return bool((self.month == self.other_month).all())

    @property
    def days(self) -> Floats:
        """Numbers such as 20130511, in the order of time as far as that is known."""
        within = 100 * self.month + self.day if self.is_clear else 0
        return 10_000 * self.year + within


def seasons(table: Table, source: SightingsTable, calendar: Calendar) -> Floats:
    """The year in which each one's season began."""
    if source.season_starts is None:
        _doubt_split_seasons(table, calendar)
    if (start := source.season_starts or 1) == 1:
        return calendar.year
    if not calendar.month.all():
        table.fail(
            "does not show the month of every sighting, which `season_starts` needs. Remove that "
            "key, or write each date as 2013-12-31"
        )
    if ((calendar.month < start) != (calendar.other_month < start)).any():
        table.fail(
            "does not show whether its dates have the day or the month first, and their seasons "
            "depend on it. Write each date as 2013-12-31"
        )
    return calendar.year - (calendar.month < start)


def occasions(table: Table, source: SightingsTable, calendar: Calendar) -> Floats | None:
    """A number for each one's month or day; None if the dates do not show it."""
    by_day = source.occasion == "day"
    if calendar.is_clear and calendar.month.all() and (calendar.day.all() or not by_day):
        return calendar.days if by_day else calendar.days // 100
    if source.occasion:
        table.fail(
            f"does not show the {source.occasion} of every sighting, which `occasion` needs. "
            "Leave that out, or write each date as 2013-12-31"
        )
    return None


def _doubt_split_seasons(table: Table, calendar: Calendar) -> None:
    """The long break in the fieldwork lies within the calendar year, and not at its end."""
    months = calendar.month.astype(int)
    records = np.bincount(months, minlength=13)[1:]
    if len(busy := np.flatnonzero(records > _QUIET * records.sum()) + 1) < 2:
        return
    breaks, over_new_year = np.diff(busy) - 1, busy[0] + 11 - busy[-1]
    start, end = busy[breaks.argmax() + 1], busy[breaks.argmax()]
    late, early = calendar.year[months >= start], calendar.year[(months > 0) & (months <= end)]
    # Years that are seasons already have both parts in the first of them, and in the last.
    are_seasons = not calendar.day.any() and set(late) == set(early)
    if breaks.max() >= 2 * over_new_year + 3 and np.isin(late + 1, early).any() and not are_seasons:
        table.doubt(
            f"has its sightings from month {start} to month {end}, so each season of fieldwork "
            "is split between two years. To keep them whole, "
            + write(season_starts=int(start))
            + "; for calendar years, "
            + write(season_starts=1)
        )
