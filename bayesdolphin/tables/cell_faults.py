"""The faults of a table's cells as sentences. What many rows share is said once."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from bayesdolphin.basics.wording import listed
from bayesdolphin.tables.cells import Cell
from bayesdolphin.tables.grid import Grid

CellFaults: TypeAlias = dict[int, dict[str, dict[int, Cell]]]
"""By position and then by problem: the rows that have it, with their cells."""

_MOST_OF_A_COLUMN, _MOST_PLACES = 4, 6


def said_once(faults: CellFaults, grid: Grid, header: Sequence[str]) -> Iterator[str]:
    """Many different faults in a column likely have one cause, so the first stands for all."""
    by_problem = dict[str, list[tuple[int, int, Cell]]]()
    for position, problems in faults.items():
        first = next(iter(problems))
        for problem, rows in problems.items():
            places = by_problem.setdefault(
                first if len(problems) > _MOST_OF_A_COLUMN else problem, []
            )
            places += [(row, position, cell) for row, cell in rows.items()]
    for problem, ((row, position, cell), *rest) in by_problem.items():
        said = f"{grid.name}, {grid.place(row)}: {header[position]} is {_shown(cell)}, "
        shown = rest if len(rest) <= _MOST_PLACES else rest[: _MOST_PLACES - 1]
        others = [
            grid.place(at) + f" ({header[x]} is {_shown(its)})" * ((x, its) != (position, cell))
            for at, x, its in shown
        ]
        others += [f"{len(rest) - len(shown):,} more"] if rest[len(shown) :] else []
        is_same = len(faults[position]) <= _MOST_OF_A_COLUMN
        lead = "The same goes for" if is_same else "That column is also at fault in"
        yield said + problem + "." + f" {lead} {listed(others)}." * bool(rest)


def _shown(cell: Cell) -> str:
    return f'"{cell[:60]}"' if isinstance(cell, str) else f"{cell:g}"
