"""Observers' records of effort and captures."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from bayesdolphin.inputs import limits
from bayesdolphin.inputs.assessment.distributions import Floats
from bayesdolphin.inputs.assessment.schema.bycatch import Observer
from bayesdolphin.inputs.datasets.yearly import (
    YEAR,
    blank_cells,
    refuse_repeats,
    refuse_stray_years,
    require,
)
from bayesdolphin.inputs.tables.grid import normalised
from bayesdolphin.inputs.tables.reader import read_table
from bayesdolphin.inputs.tables.table import Column, Table
from bayesdolphin.records import TableNote


@dataclass(frozen=True)
class ObserverRecords:
    """One entry for each year and fleet, in that order. `fleet` indexes `fleet_names`."""

    year: Floats
    fleet: np.ndarray
    fleet_names: tuple[str, ...]
    observed_effort: Floats
    total_effort: Floats
    animals: Floats
    events: Floats | None
    note: TableNote = field(compare=False)


def read_observer(source: Observer, folder: Path) -> ObserverRecords:
    columns = [
        YEAR,
        Column("observed_effort"),
        Column("total_effort"),
        Column("animals", high=1e9),
    ]
    columns += [Column("fleet", required=False), Column("events", required=False, high=1e9)]
    table = read_table(source, folder, columns)
    if len(table.rows) > limits.OBSERVER_ROWS:
        table.fail(f"has over {limits.OBSERVER_ROWS:,} rows. Sum it by year and fleet")
    require(table, "year", "total_effort", *(["fleet"] if "fleet" in table else []))
    year, total = table.numbers("year", "year"), table.numbers("total_effort")
    refuse_stray_years(table, year)
    observed = np.nan_to_num(table.numbers("observed_effort"))
    table.refuse(observed > total, "observed_effort", "which is more than the total effort")
    animals = _captures(table, "animals", observed)
    events = _captures(table, "events", observed) if "events" in table else None
    if events is not None:
        wrong = (events > animals) | ((events == 0) & (animals > 0))
        table.refuse(wrong, "events", "but every event has an animal, and every animal an event")
    cells = table.cells("fleet") if "fleet" in table else [""] * len(year)
    labels = [normalised(cell).strip(".,;*") for cell in cells]
    names, fleet = np.unique(labels, return_inverse=True)
    refuse_repeats(table, list(zip(year, fleet, strict=True)), "Sum them, or add a fleet column")
    note = table.finish()
    if not observed.any():
        table.fail("has no observed effort, so it says nothing of the bycatch rate")
    order = np.lexsort((fleet, year))
    return ObserverRecords(
        year[order],
        fleet[order],
        tuple(map(str, names)),
        observed[order],
        total[order],
        animals[order],
        None if events is None else events[order],
        note,
    )


def _captures(table: Table, column: str, observed: Floats) -> Floats:
    counts = table.numbers(column, "whole")
    blank = blank_cells(table, column)
    table.refuse(blank & (observed > 0), column, "but effort was observed. Write 0 for none")
    table.refuse((counts > 0) & (observed == 0), column, "but no effort was observed")
    return np.nan_to_num(counts)
