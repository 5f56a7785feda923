"""What must hold between a scenario's fleets, its measures and its calendar."""

from collections.abc import Iterator

from bayesdolphin.basics.errors import suggestion
from bayesdolphin.basics.section import dotted, shown
from bayesdolphin.evidence.kind import Datasets
from bayesdolphin.files.calendar_rules import period_faults
from bayesdolphin.files.modelling import bycatch_sources, calendar_of, labels_of
from bayesdolphin.files.schema.decisions import Measure
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.tables.cells import normalised


def fleet_faults(spec: Specification, data: Datasets) -> Iterator[tuple[str, str]]:
    """Each fault's key, and the rest of the sentence about it."""
    yield from _given_twice(spec, data)
    fleets = (fleet for source in bycatch_sources(spec, data) for fleet in source.fleets)
    known = list(dict.fromkeys(x for fleet in fleets for x in (fleet.group, fleet.name)))
    for name, measure in spec.measures.items():
        key = dotted(["measures", name])
        yield from ((f"{key}.fleets", x) for x in _unknown_fleets(measure, known, spec, data))
        years = {"from_year": measure.from_year, "to_year": measure.to_year}
        yield from (
            (f"{key}.{end}", x)
            for end, x in period_faults("measure", years, calendar_of(spec, data))
        )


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


def _unknown_fleets(
    measure: Measure, known: list[str], spec: Specification, data: Datasets
) -> Iterator[str]:
    if measure.fleets and spec.future.schedule:
        yield "cannot share out projection.schedule. Use relative_schedule, or remove fleets."
    elif measure.fleets and not known:
        yield (
            "names fleets, but bycatch is not given by fleet. Give each its own "
            "bycatch.fleets.NAME.annual, or remove fleets to apply the measure to all."
        )
    else:
        labels = set(labels_of(known, measure, data).values())
        for name in (x for x in measure.fleets or () if normalised(x) not in labels):
            yield f"has {shown(name)}, which is no fleet or group. {suggestion(name, known[:40])}"
