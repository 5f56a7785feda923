"""Histories that are written as one word, such as 01101, in a table or in a MARK file."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import example
from bayesdolphin.evidence.encounters.histories import (
    Histories,
    counted,
    marks_of,
    open_histories,
)
from bayesdolphin.evidence.encounters.keys import SightingsTable
from bayesdolphin.model.distributions import Floats
from bayesdolphin.tables.cells import Cell, normalised, rough_number
from bayesdolphin.tables.grid import Grid, too_wide
from bayesdolphin.tables.header import Column, text_of
from bayesdolphin.tables.table import Table

HISTORY = Column("history", "label")


def of_mark(grid: Grid, source: SightingsTable) -> Histories:
    """The numbers after a history count its animals in each group; any others are covariates."""
    numbers = np.array([list(map(rough_number, cells[1:])) for _, cells in grid.rows[1:]])
    groups = source.groups or _groups(numbers, [cells[0] for _, cells in grid.rows[1:]], grid)
    if groups > numbers.shape[1]:
        raise grid.refusal(f"{grid.name} has {numbers.shape[1]} columns of numbers, not {groups}.")
    names = [
        f"group {x + 1}" if x < groups else f"covariate {x + 1 - groups}"
        for x in range(numbers.shape[1])
    ]
    grid = replace(grid, rows=grid.rows[1:]).under(["history", *names])
    read = [
        x for x in names[:groups] if normalised(x) not in map(normalised, source.ignore.columns)
    ]
    columns = [Column(name, "number", low=-1e9, high=1e9) for name in read]
    table = open_histories(grid, source, {name: name for name in read}, [HISTORY, *columns])
    return of_strings(table, read)


def _groups(numbers: Floats, histories: list[Cell], grid: Grid) -> int:
    """The file does not say. Its first columns must give every row an animal."""
    whole = int(np.cumprod((numbers % 1 == 0).mean(axis=0) > 0.9).sum())
    is_one_animal = (np.cumsum(np.abs(numbers[:, :whole]), axis=1) == 1).all(axis=0)
    if whole <= 1 or is_one_animal.any():
        return int(is_one_animal.argmax()) + 1 if whole > 1 else min(numbers.shape[1], 1)
    if ((numbers[:, :whole] != 0).sum(axis=1) <= 1).all() or (
        len(set(histories)) == len(histories) and (numbers[:, :whole].max(axis=0) > 1).all()
    ):
        return whole
    raise grid.refusal(
        f"{grid.name} has {whole} columns of whole numbers after each history, which may count "
        "the animals of groups or be covariates. To say how many are counts, "
        + example(groups=1)
        + "."
    )


def of_strings(table: Table, groups: Sequence[str] = ()) -> Histories:
    """A dot is an occasion on which the animal was not surveyed."""
    table.leave_out_missing("history")
    texts = ["".join(text_of(x).lstrip("'").casefold().split()) for x in table.cells("history")]
    lengths = np.array(list(map(len, texts)), dtype=int)
    if (usual := int(np.bincount(lengths, minlength=1).argmax())) > largest.TABLE_COLUMNS:
        raise too_wide(table.name, usual)
    problem = (
        f"but other histories have {usual} occasions. Give all the same length; a spreadsheet "
        "drops leading zeros unless the cells are text"
    )
    table.refuse(lengths != usual, "history", problem)
    marks = {x: is_seen for x, is_seen in marks_of(table.source).items() if len(x) == 1}
    is_other = np.array([bool(text.strip("".join(marks) + ".")) for text in texts], dtype=bool)
    problem = (
        "but a history holds only 1 for seen, 0 for not seen and a dot for not surveyed. To say "
        "what any other mark means, " + example(codes={"yes": [2]})
    )
    table.refuse(is_other & (lengths == usual), "history", problem)
    table.raise_faults()
    letters = np.array(texts).view("U1").reshape(len(texts), usual)
    seen = np.isin(letters, [x for x, is_seen in marks.items() if is_seen])
    return counted(table, seen, (letters == ".") & ("." not in marks), groups)
