"""What the tables by year share."""

from dataclasses import dataclass, field

import numpy as np

from bayesdolphin.inputs import limits
from bayesdolphin.inputs.assessment.distributions import Floats
from bayesdolphin.inputs.tables.cells import is_missing
from bayesdolphin.inputs.tables.table import Column, Table
from bayesdolphin.records import TableNote

YEAR = Column("year", high=limits.LATEST_YEAR)
_LONGEST_GAP = 50
CV = Column("cv", required=False, high=3)


@dataclass(frozen=True)
class Estimates:
    """Yearly estimates in order, each with the standard deviation of its logarithm."""

    year: Floats
    estimate: Floats
    log_sd: Floats
    note: TableNote = field(compare=False)


def log_sd_of(table: Table) -> Floats:
    cv = table.numbers("cv") if "cv" in table else np.full(len(table.rows), np.nan)
    return np.sqrt(np.log1p(cv**2))


def in_order(year: Floats, estimate: Floats, log_sd: Floats, note: TableNote) -> Estimates:
    order = np.lexsort((estimate, year))
    return Estimates(year[order], estimate[order], log_sd[order], note)


def blank_cells(table: Table, column: str) -> np.ndarray:
    return np.array(list(map(is_missing, table.cells(column))), dtype=bool)


def require(table: Table, *columns: str) -> None:
    """Leaving out such a row would understate bycatch, or misplace it."""
    for column in columns:
        table.refuse(blank_cells(table, column), column, "but every row needs one")


def refuse_stray_years(table: Table, year: Floats, gap: int = _LONGEST_GAP) -> None:
    """Which rows count as recent hangs on the years, so 23 or 2203 for 2023 must not pass."""
    if (known := np.sort(year[~np.isnan(year)])).size:
        runs = np.split(known, np.flatnonzero(np.diff(known) > gap) + 1)
        main = max(runs, key=len)
        problem = (
            f"which is over {gap} years from the others. Correct it, or leave it out with `where`"
        )
        table.refuse((year < main[0]) | (year > main[-1]), "year", problem)


def refuse_repeats(table: Table, keys: list[object], mend: str) -> None:
    first = {key: index for index, key in reversed(list(enumerate(keys)))}
    repeated = np.array([first[key] != index for index, key in enumerate(keys)], dtype=bool)
    table.refuse(repeated, "year", f"which repeats an earlier row. {mend}")
