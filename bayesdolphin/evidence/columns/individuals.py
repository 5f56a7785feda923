"""What the tables of known individuals share: their names, and the years of their records."""

import numpy as np
from numpy.typing import NDArray

from bayesdolphin.basics import largest
from bayesdolphin.model.distributions import Floats
from bayesdolphin.tables.cells import is_missing, normalised
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.table import Table

ID = Column("id", "label")

_LONGEST_GAP = 50  # years


def year_column(name: str, required: bool = True, lookalikes: tuple[str, ...] = ()) -> Column:
    return Column(name, "year", required, high=largest.LATEST_YEAR, lookalikes=lookalikes)


def identities(table: Table, column: str = "id", are_distinct: bool = False) -> NDArray[np.str_]:
    """Each row's name, whatever its case and spacing; "" if it has none."""
    known = {x: "" if is_missing(x) else normalised(x) for x in set(table.cells(column))}
    names = np.array([known[cell] for cell in table.cells(column)], dtype=str)
    if are_distinct:
        refuse_repeats(table, names, "Give each animal one row, under its own id")
    return names


def refuse_repeats(table: Table, keys: NDArray[np.str_], mend: str) -> None:
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    for index in np.flatnonzero((first[which] != np.arange(len(keys))) & (keys != "")):
        earlier = table.grid.place(table.rows[first[which[index]]][0])
        table.fault(int(index), table.positions["id"], f"which repeats {earlier}. {mend}")


def calendar_years(table: Table, column: str) -> Floats:
    years = table.numbers(column)
    refuse_other_eras(table, column, years)
    return years


def refuse_other_eras(table: Table, column: str, years: Floats) -> None:
    """A mistyped year would stretch the study over decades in which nothing was recorded."""
    distinct = np.unique(years[~np.isnan(years)])
    era = np.searchsorted(distinct[1:][np.diff(distinct) > _LONGEST_GAP], years, side="right")
    main = np.bincount(era[~np.isnan(years)], minlength=1).argmax()
    problem = f"which is over {_LONGEST_GAP} years from the others. Correct it"
    table.refuse((era != main) & ~np.isnan(years), column, problem)
