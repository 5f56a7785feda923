"""What must hold between today, the year in which the stock is known, and the years of its data."""

from collections.abc import Iterator

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import example
from bayesdolphin.basics.section import dotted
from bayesdolphin.evidence.kind import Datasets
from bayesdolphin.files.mappings import Fault
from bayesdolphin.files.modelling import calendar_of
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.model.calendar import Calendar
from bayesdolphin.model.fleets import calendar_year

_ADD_A_YEAR = "At the top of the file, above every section, " + example(year=2026) + "."
_PLAN_IT = "To plan a change, use [measures.NAME] with fleets, from_year and multiplier."


def calendar_faults(spec: Specification, data: Datasets) -> Iterator[Fault]:
    if not (year := spec.year):
        return
    calendar, estimated = calendar_of(spec, data), spec.abundance and spec.abundance.year
    if year < (last := data.last_survey or 0):
        yield "year", f"is {year}, before the last survey, of {last:.0f}."
    if estimated and estimated > year:
        yield (
            "abundance.year",
            f"is {estimated}, after year, {year}, which is today. Correct it, or raise year.",
        )
    if calendar.interim > largest.GAP_IN_HISTORY:
        yield (
            "year",
            f"is {year}, over {largest.GAP_IN_HISTORY} years after the stock was last known, in "
            f"{calendar.known}. Correct whichever year is mistyped, or give a later count.",
        )
    for key, last in _last_years_of_bycatch(spec, data).items():
        if last > year:  # it would pass for today's
            yield key, f"runs to {last}, but year is {year}, which is today. {_PLAN_IT}"


def _last_years_of_bycatch(spec: Specification, data: Datasets) -> dict[str, int]:
    found = {
        dotted(["bycatch", "fleets", name, "effort"]): max(calendar_year(x) or 0 for x in by_year)
        for name, fleet in ((spec.bycatch and spec.bycatch.fleets) or {}).items()
        if (by_year := fleet.effort)
    }
    table = data.of_bycatch
    return found | ({str(table.note.key): table.dates.used[-1]} if table else {})


def period_faults(what: str, years: dict[str, int | None], calendar: Calendar) -> Iterator[Fault]:
    """By key, of a measure or an effect. Without a `from_year`, it starts today."""
    today, known = calendar.today, calendar.known or 0
    for key, year in ((key, year) for key, year in years.items() if year):
        if today is None:
            yield key, f"is {year}, but nothing says which year it is today. " + _ADD_A_YEAR
            return
        if year >= today + largest.YEARS // 2:
            yield key, f"is {year}, which is {largest.YEARS // 2:,} years or more after {today}."
        elif key == "to_year" and year < known:
            when = "today," if known == today else "the stock was last known, in"
            yield key, f"is {year}, before {when} {known}, so the {what} is over. Remove it."
        elif key == "to_year" and year < today and not years["from_year"]:
            yield key, f"is {year}, before today, {today}, when it would start. Give its from_year."
