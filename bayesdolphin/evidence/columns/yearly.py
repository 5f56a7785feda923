"""What the tables by year share."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.faults import write
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.series import Estimates
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.table import Table

YEAR = Column("year", "year", high=largest.LATEST_YEAR)
CV = Column("cv", "number", required=False, high=3, lookalikes=("cv",))
SE = Column("se", "number", required=False)

_Keys = TypeVar("_Keys", bound=TableFile)
_Data = TypeVar("_Data", bound=Any)
_LONGEST_GAP = 50
_LEAST_CV = 0.001


def cv_of(table: Table, estimate: Floats) -> Floats:
    """As stated, or else from the standard error; NaN where the row has neither."""
    cv = table.numbers("cv") if "cv" in table else np.full(len(estimate), np.nan)
    if "se" not in table:
        return cv
    implied = table.numbers("se") / np.where(estimate > 0, estimate, np.nan)
    is_unlikely = (implied > CV.high) | ((implied > 0) & (implied < _LEAST_CV))
    problem = (
        f"which makes a CV outside {_LEAST_CV} to {CV.high}. Give it in the estimate's own unit, "
        "or name the column cv if it is a ratio"
    )
    table.refuse(np.isnan(cv) & is_unlikely, "se", problem)
    return np.where(np.isnan(cv), implied, cv)


def in_order(
    year: Floats, estimate: Floats, log_sd: Floats, note: TableNote, rows: dict[int, str]
) -> Estimates:
    order = np.lexsort((estimate, year))
    return Estimates(year[order], estimate[order], log_sd[order], note, rows=rows)


def rows_by_year(table: Table) -> dict[int, str]:
    """Every year in the table as it now stands, with the place of its first row."""
    years, first = np.unique(table.numbers("year"), return_index=True)
    places = (f"{table.name}, {table.grid.place(table.rows[row][0])}" for row in first)
    return {int(year): x for year, x in zip(years, places, strict=True) if not np.isnan(year)}


def with_older_years(read: Callable[[_Keys, Path], _Data], keys: _Keys, folder: Path) -> _Data:
    """The recent years of a table, with all its years as their `whole` if some were left out.

    A fault in an old row does not stop the run. The table then has a doubt, and no `whole`.
    """
    recent = read(keys, folder)
    if min(recent.rows) == recent.year[0]:
        return recent
    try:
        every = read(keys.model_copy(update={"recent_years": largest.YEARS}), folder)
    except InputError as error:
        ledger = recent.note.ledger
        doubt = "The older years are not used at all. " + error.faults[0]
        doubted = replace(ledger, doubts=[*ledger.doubts, doubt])
        return replace(recent, note=replace(recent.note, ledger=doubted))
    return replace(recent, whole=every)


def require(table: Table, *columns: str) -> None:
    """Leaving out such a row would understate bycatch, or misplace it."""
    for column in columns:
        problem, position = "but every row needs one", table.positions[column]
        is_label = column not in table.columns or table.columns[column].kind in ("year", "label")
        if is_label and position < table.account.width and "" in table.cells(column)[1:]:
            problem += ". If a blank is the same as the row above, " + table.filling(position)
        table.refuse(table.missing(column), column, problem)


def refuse_stray_years(table: Table, year: Floats, gap: int = _LONGEST_GAP) -> None:
    """Which rows count as recent hangs on the years, so 23 or 2203 for 2023 must not pass."""
    if (known := np.sort(year[~np.isnan(year)])).size:
        runs = np.split(known, np.flatnonzero(np.diff(known) > gap) + 1)
        main = max(runs, key=len)
        problem = f"which is over {gap} years from the others. Correct it, or "
        problem += write(where={table.header[table.positions["year"]]: ...})
        table.refuse((year < main[0]) | (year > main[-1]), "year", problem)


def refuse_repeats(table: Table, keys: list[object], mend: str) -> None:
    first = {key: index for index, key in reversed(list(enumerate(keys)))}
    repeated = np.array([first[key] != index for index, key in enumerate(keys)], dtype=bool)
    table.refuse(repeated, "year", "which repeats an earlier row. " + mend)
