"""A user's table once it is open: parsing its cells, leaving rows out, and gathering faults."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Literal, NoReturn

import numpy as np
from numpy.typing import NDArray

from bayesdolphin.errors import InputError, is_percentage
from bayesdolphin.inputs.tables.cells import WORDS, CellError, NumberFormat, is_missing
from bayesdolphin.inputs.tables.grid import Cell, Row, normalised
from bayesdolphin.inputs.tables.options import TableFile
from bayesdolphin.records import TableNote
from bayesdolphin.wording import listed

_MOST_FAULTS = 10


@dataclass(frozen=True)
class Column:
    """A column that a table may have, and the range of its numbers."""

    name: str
    required: bool = True
    low: float = 0
    high: float = 1e12


@dataclass
class Table:
    """A table being read. Parsing gathers faults, and `finish` raises them all at once."""

    source: TableFile
    header: list[str]
    rows: list[Row]
    positions: Mapping[str, int]
    columns: Mapping[str, Column]
    format: NumberFormat
    left_out: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return Path(self.source.file).name

    def __contains__(self, column: str) -> bool:
        return column in self.positions

    def cells(self, column: str) -> list[Cell]:
        return self.cells_at(self.positions[column])

    def cells_at(self, position: int) -> list[Cell]:
        return [cells[position] for _, cells in self.rows]

    def numbers(
        self, column: str, kind: Literal["real", "whole", "year", "age"] = "real"
    ) -> NDArray[np.float64]:
        """The column's numbers, with NaN where a cell is blank or unknown."""
        return self._parsed(
            column, lambda cell: np.nan if is_missing(cell) else self.number(column, cell, kind)
        )

    def number(self, column: str, cell: Cell, kind: str = "real") -> float:
        """One cell's number. An age may end in "+", for an open class."""
        if kind == "age" and isinstance(cell, str):
            cell = cell.removesuffix("+")
        value = (
            self.format.year(cell) if kind == "year" else self.format.number(cell, kind == "whole")
        )
        allowed = self.columns[column]
        if "%" in str(cell) and allowed.high > 10 and column != "lx":
            raise CellError("but this column takes an amount, not a percentage")
        if not allowed.low <= value <= allowed.high:
            mend = f". For {value:g}%, write {value / 100:g}" * is_percentage(value, allowed.high)
            raise CellError(f"but it must lie between {allowed.low:g} and {allowed.high:g}{mend}")
        return value

    def words(self, column: str, meanings: Mapping[str, float]) -> NDArray[np.float64]:
        """A number for each word of the column; the user's `codes` come first, even for "none"."""
        known = {cell: value for word, value in meanings.items() for cell in WORDS[word]}
        for word, cells in self.source.codes.items():
            if word in meanings:
                known |= dict.fromkeys(map(normalised, cells), meanings[word])

        def parse(cell: Cell) -> float:
            if (label := label_of(cell, self.format)) in known:
                return known[label]
            if is_missing(cell):
                return np.nan
            example = f"codes = {{ {next(iter(meanings))} = [...] }}"
            raise CellError(f"which is not {' or '.join(meanings)}. Say what it means: {example}")

        return self._parsed(column, parse)

    def _parsed(self, column: str, parse: Callable[[Cell], float]) -> NDArray[np.float64]:
        cells = self.cells(column)
        values, errors = {}, {}
        for cell in set(cells):
            try:
                values[cell] = parse(cell)
            except CellError as error:
                values[cell], errors[cell] = np.nan, str(error)
        for index, cell in enumerate(cells if errors else ()):
            if cell in errors:
                self._fault(index, column, errors[cell])
        return np.array([values[cell] for cell in cells], dtype=float)

    def _fault(self, index: int, column: str, problem: str) -> None:
        row, cells = self.rows[index]
        cell, header = cells[self.positions[column]], self.header[self.positions[column]]
        shown = f'"{cell[:60]}"' if isinstance(cell, str) else f"{cell:g}"
        self.faults.append(f"{self.name}, row {row}: {header} is {shown}, {problem}.")

    def refuse(self, wrong: NDArray[np.bool_], column: str, problem: str) -> None:
        """Record a fault in each of the marked rows."""
        for index in np.flatnonzero(wrong):
            self._fault(int(index), column, problem)

    def leave_out(self, unused: NDArray[np.bool_], reason: str) -> None:
        """Drop the marked rows, and count them for the report."""
        if unused.any():
            self.left_out[reason] += int(unused.sum())
            self.rows = [row for row, drop in zip(self.rows, unused, strict=True) if not drop]

    def leave_out_missing(self, *columns: str) -> None:
        for column in columns:
            cells = self.cells(column)
            missing = set(filter(is_missing, set(cells)))
            self.leave_out(np.array([cell in missing for cell in cells], bool), f"no {column}")

    def leave_out_unknown(self, column: str, meanings: Mapping[str, float]) -> None:
        """`leave_out_missing` for a column of words."""
        self.leave_out(np.isnan(self.words(column, meanings)), f"no {column}")

    def refuse_merged_cells(self, position: int) -> None:
        """A label that heads a block of blanks stands for them all, and they would be left out."""
        cells = self.cells_at(position)
        has_runs = any(above == below != "" for above, below in pairwise(cells))
        if len(cells) > 2 and cells[0] != "" and cells.count("") >= len(cells) / 2 and not has_runs:
            self.fail(
                f'seems to have merged cells under "{self.header[position]}". Fill the label down '
                "each block, or write NA where it is unknown"
            )

    def fail(self, problem: str) -> NoReturn:
        raise InputError(f"{self.name} {problem}.")

    def finish(self) -> TableNote:
        """Raise the faults found, or else say which rows were used."""
        if faults := list(dict.fromkeys(self.faults)):
            more = len(faults) - _MOST_FAULTS
            rest = [f"{self.name} has {more:,} more faults."] if more > 0 else []
            raise InputError(*faults[:_MOST_FAULTS], *rest)
        if not self.rows:
            reasons = [f"{count} with {reason}" for reason, count in self.left_out.items()]
            self.fail("has no usable rows" + (f" (left out: {listed(reasons)})" if reasons else ""))
        return TableNote(self.name, len(self.rows), dict(self.left_out))


def label_of(cell: Cell | int, number_format: NumberFormat) -> str:
    """A cell for matching, so that 1, 1.0 and "1" agree."""
    try:
        return normalised(number_format.number(cell) if isinstance(cell, str) else cell)
    except CellError:
        return normalised(cell)
