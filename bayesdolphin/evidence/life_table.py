"""Survivorship by age."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from bayesdolphin.evidence.columns.animals import AGE
from bayesdolphin.model.distributions import Floats
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.reader import read_table

COLUMNS = (AGE, Column("lx", "number"))


@dataclass(frozen=True)
class Survivorship:
    """l(x) at the ages 0, 1, 2..., starting from 1."""

    lx: Floats
    note: TableNote = field(compare=False)


def read_life_table(source: TableFile, folder: Path) -> Survivorship:
    """Survivorship on any radix. Ages that are skipped get a constant hazard."""
    table = read_table(source, folder, COLUMNS)
    table.leave_out_missing("age", "lx")
    ages, lx = table.numbers("age", whole=True), table.numbers("lx")
    table.refuse(np.append(False, np.diff(ages) <= 0)[: len(ages)], "age", "but ages must rise")
    table.refuse(np.append(False, np.diff(lx) > 0)[: len(lx)], "lx", "but survivorship cannot rise")
    note = table.finish({"ages": f"{ages.min(initial=0):g} to {ages.max(initial=0):g}"})
    if ages[0] != 0 or len(ages) < 3 or lx[1] == 0:
        table.fail("must start at age 0, and go on for at least two more ages with survivors")
    log_lx = np.interp(np.arange(ages[-1] + 1), ages, np.log(lx / lx[0] + 1e-300))
    return Survivorship(np.exp(log_lx), note)
