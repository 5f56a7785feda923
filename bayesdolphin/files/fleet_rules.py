"""What must hold between a scenario's fleets, its measures and its calendar."""

from collections.abc import Iterator

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import suggestion
from bayesdolphin.basics.section import dotted, shown
from bayesdolphin.evidence.kind import Datasets
from bayesdolphin.files.modelling import bycatch_sources, today
from bayesdolphin.files.schema.decisions import Measure
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.model.fleets import calendar_year
from bayesdolphin.tables.cells import normalised

ADD_A_YEAR = "Add year = ... at the top of the file, above every section."
_PLAN_IT = "To plan a change, use [measures.NAME] with fleets, from_year and multiplier."


def fleet_faults(spec: Specification, data: Datasets) -> Iterator[tuple[str, str]]:
    """Each fault's key, and the rest of the sentence about it."""
    yield from _given_twice(spec, data)
    yield from _after_today(spec, data)
    fleets = (fleet for source in bycatch_sources(spec, data) for fleet in source.fleets)
    known = list(dict.fromkeys(x for fleet in fleets for x in (fleet.group, fleet.name)))
    for name, measure in spec.measures.items():
        key = dotted(["measures", name])
        yield from ((f"{key}.fleets", x) for x in _unknown_fleets(measure, known, spec))
        yield from ((f"{key}.{end}", x) for end, x in _misdated(measure, today(spec, data)))


def _given_twice(spec: Specification, data: Datasets) -> Iterator[tuple[str, str]]:
    """A stated fleet adds to the others, so under the same name it would count twice."""
    table, seen = data.of_bycatch, dict[str, str]()
    if table:
        where = f"is also in {table.note.file}. Remove it here, or filter it out there with `where`"
        seen = {normalised(name): where for names in table.fleets for name in names}
    for name, fleet in ((spec.bycatch and spec.bycatch.fleets) or {}).items():
        if problem := seen.get(normalised(name)):
            yield dotted(["bycatch", "fleets", name]), f"{problem}, or it would count twice."
        if fleet.annual or spec.measures:  # else files of earlier releases may tell them by case
            seen[normalised(name)] = f"is named like the fleet {shown(name)}. Remove or rename one"


def _after_today(spec: Specification, data: Datasets) -> Iterator[tuple[str, str]]:
    """The latest effort is taken as today's, so that of a later year would pass for it."""
    if not (spec.year and spec.bycatch):
        return
    last_years = {
        dotted(["bycatch", "fleets", name, "effort"]): max(calendar_year(x) or 0 for x in by_year)
        for name, fleet in (spec.bycatch.fleets or {}).items()
        if (by_year := fleet.effort)
    }
    if table := data.of_bycatch:
        last_years[str(table.note.key)] = table.last_year
    for key, last in last_years.items():
        if last > spec.year:
            yield key, f"runs to {last:.0f}, but year is {spec.year}, which is today. {_PLAN_IT}"


def _unknown_fleets(measure: Measure, known: list[str], spec: Specification) -> Iterator[str]:
    if measure.fleets and spec.future.schedule:
        yield "cannot share out projection.schedule. Use relative_schedule, or remove fleets."
    elif measure.fleets and not known:
        yield (
            "names fleets, but bycatch is not given by fleet. Give each its own "
            "bycatch.fleets.NAME.annual, or remove fleets to apply the measure to all."
        )
    else:
        labels = set(map(normalised, known))
        for name in (x for x in measure.fleets or () if normalised(x) not in labels):
            yield f"has {shown(name)}, which is no fleet or group. {suggestion(name, known[:40])}"


def _misdated(measure: Measure, year: int | None) -> Iterator[tuple[str, str]]:
    ends = {"from_year": measure.from_year, "to_year": measure.to_year}
    for key, end in ((key, end) for key, end in ends.items() if end):
        if year is None:
            yield key, f"is {end}, but nothing says which year it is today. {ADD_A_YEAR}"
            return
        if end >= year + largest.YEARS // 2:
            yield key, f"is {end}, which is {largest.YEARS // 2:,} years or more after {year}."
        elif key == "to_year" and end < year:
            yield key, f"is {end}, before today, {year}, so the measure is over. Remove it."
