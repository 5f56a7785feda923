"""A user's table once it is open: parsing its cells, leaving rows out, and gathering faults."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import compress, pairwise
from typing import NoReturn, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bayesdolphin.basics.errors import is_percentage
from bayesdolphin.basics.faults import Words, write
from bayesdolphin.basics.wording import listed
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.cell_faults import CellFaults, said_once
from bayesdolphin.tables.cells import Cell, CellError, NumberFormat, is_missing, normalised
from bayesdolphin.tables.grid import Grid, Row
from bayesdolphin.tables.header import Column, text_of
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.ledger import Account
from bayesdolphin.tables.used_rows import UsedRows, watcher

Numbers: TypeAlias = NDArray[np.float64]
Marks: TypeAlias = NDArray[np.bool_]
"""One for each of the table's rows."""

_MOST_FAULTS = 10


@dataclass
class Table:
    """A table being read. Parsing gathers faults, and `finish` raises them all at once.

    Attributes:
        header: the file's columns, then any that are joined from others or `set`.
        positions: where in it each column that is read lies.
        cell_faults: by position and then by problem, the rows that have it, with their cells.
    """

    source: TableFile
    grid: Grid
    header: list[str]
    rows: list[Row]
    positions: dict[str, int]
    columns: Mapping[str, Column]
    format: NumberFormat
    account: Account
    faults: list[str] = field(default_factory=list)
    cell_faults: CellFaults = field(default_factory=dict)

    @property
    def has_faults(self) -> bool:
        return bool(self.faults or self.cell_faults)

    @property
    def name(self) -> str:
        return self.grid.name

    def __contains__(self, column: str) -> bool:
        return column in self.positions

    def cells(self, column: str) -> list[Cell]:
        return self.cells_at(self.positions[column])

    def cells_at(self, position: int) -> list[Cell]:
        return [cells[position] for _, cells in self.rows]

    def unread(self) -> Iterator[tuple[str, list[Cell]]]:
        """The header and cells of each column that the user has said nothing of."""
        for position, header in enumerate(self.header):
            if position not in self.account.uses and position not in self.account.ignored:
                yield header, self.cells_at(position)

    def marks(self, position: int, test: Callable[[Cell], object]) -> Marks:
        cells = self.cells_at(position)
        passing = set(filter(test, set(cells)))
        return np.array([cell in passing for cell in cells], dtype=bool)

    def missing(self, column: str) -> Marks:
        return self.marks(self.positions[column], is_missing)

    def numbers(self, column: str, whole: bool = False) -> Numbers:
        """The column's numbers, with NaN where a cell is blank or unknown."""
        return self.parsed(
            column, lambda x: np.nan if is_missing(x) else self.number(column, x, whole)
        )

    def number(self, column: str, cell: Cell, whole: bool = False) -> float:
        """One cell's number; for a class, its first."""
        allowed = self.columns[column]
        if allowed.kind == "class":
            value = self.format.number(self.format.span(cell)[0], whole)
        else:
            value = (
                self.format.year(cell)
                if allowed.kind == "year"
                else self.format.number(cell, whole)
            )
        if str(cell).rstrip().endswith("%") and allowed.kind != "number":
            raise CellError("but this column takes an amount, not a percentage")
        if not allowed.low <= value <= allowed.high:
            mend = f". For {value:g}%, write {value / 100:g}" * is_percentage(value, allowed.high)
            raise CellError(f"but it must lie between {allowed.low:g} and {allowed.high:g}{mend}")
        return value

    def words(self, column: str, meanings: Mapping[str, tuple[float, set[str]]]) -> Numbers:
        """A number for each word. Each meaning has its number and its usual spellings.

        The user's `codes` come first, even for "none".
        """
        self.account.coded |= meanings.keys()
        known = {word: value for value, words in meanings.values() for word in words}
        for meaning, cells in self.source.codes.items():
            if meaning in meanings:
                known |= dict.fromkeys(map(normalised, cells), meanings[meaning][0])

        def parse(cell: Cell) -> float:
            if (label := self.format.label(cell)) in known:
                return known[label]
            if is_missing(cell):
                return np.nan
            code = [text_of(cell)[:60]]
            mends = (x for each in meanings for x in (write(codes={each: code}), ", or "))
            raise CellError(
                Words(f"which is not {' or '.join(meanings)}. To say what it means, ", *mends)
                + "if it is unknown, "
                + write(ignore={"values": code})
            )

        return self.parsed(column, parse)

    def parsed(self, column: str, parse: Callable[[Cell], float]) -> Numbers:
        """Each cell's value; NaN, and a fault, where `parse` objects."""
        cells = self.cells(column)
        values, errors = {}, {}
        for cell in set(cells):
            try:
                values[cell] = parse(cell)
            except CellError as error:
                values[cell], errors[cell] = np.nan, error.problem
        for index, cell in enumerate(cells if errors else ()):
            if cell in errors:
                self.fault(index, self.positions[column], errors[cell])
        return np.array([values[cell] for cell in cells], dtype=float)

    def fault(self, index: int, position: int, problem: str) -> None:
        row, cells = self.rows[index]
        self.cell_faults.setdefault(position, {}).setdefault(problem, {})[row] = cells[position]

    def refuse(self, wrong: Marks, column: str, problem: str) -> None:
        """Record a fault in each of the marked rows."""
        for index in np.flatnonzero(wrong):
            self.fault(int(index), self.positions[column], problem)

    def leave_out(self, unused: Marks, reason: str) -> None:
        """Drop the marked rows, and enter them in the ledger."""
        if unused.any():
            self.account.left_out[reason] += [row for row, _ in compress(self.rows, unused)]
            self.rows = list(compress(self.rows, ~unused))

    def leave_out_missing(self, *columns: str) -> None:
        for column in columns:
            self.leave_out(self.missing(column), f"no {column}")

    def refuse_block_labels(self, position: int) -> None:
        """A label that heads a block of blanks stands for them all, and they would be left out.

        Such a label changes from each block to the next, as the marks of a sparse column do not.
        """
        cells = self.cells_at(position)
        labels = [cell for cell in cells if cell != ""]
        is_sparse = any(a == b for a, b in pairwise(labels)) or "" in self.source.ignore.values
        if len(cells) > 2 and cells[0] != "" and len(labels) <= len(cells) / 2 and not is_sparse:
            self.fail(
                f'seems to have had merged cells under "{self.header[position]}". To fill each '
                "label down its block, "
                + self.filling(position)
                + "; or, if a blank means unknown, "
                + write(ignore={"values": [""]})
            )

    def filling(self, position: int) -> Words:
        """The mend for blanks that mean the same as the row above."""
        return write(fill_down=[*self.source.fill_down, self.header[position]])

    def doubt(self, sentence: str) -> None:
        """Note something that is read in the likeliest way, for a warning."""
        self.account.doubts.append(f"{self.name} " + sentence + ".")

    def fail(self, problem: str) -> NoReturn:
        raise self.grid.refusal(f"{self.name} " + problem + ("" if problem[-1] == "?" else "."))

    def raise_faults(self) -> None:
        """Each problem is said once, with the other places that have it."""
        of_cells = said_once(self.cell_faults, self.grid, self.header)
        if faults := [*dict.fromkeys(self.faults), *of_cells]:
            more = len(faults) - _MOST_FAULTS
            rest = [f"{self.name} has {more:,} more faults."] if more > 0 else []
            raise self.grid.refusal(*faults[:_MOST_FAULTS], *rest)
        if not self.rows:
            reasons = [f"{len(rows)} with {why}" for why, rows in self.account.left_out.items()]
            self.fail("has no usable rows" + (f" (left out: {listed(reasons)})" if reasons else ""))

    def finish(self, totals: Mapping[str, float | str] | None = None) -> TableNote:
        """Raise the faults found, or else give the ledger, with the `totals` of what was read."""
        self.raise_faults()
        self._doubt_idle_codes()
        note = self.account.note(self.grid, self.header, len(self.rows), totals or {})
        if (seen := watcher.get()) is not None:
            seen.append(self._used_rows(note))
        return note

    def _used_rows(self, note: TableNote) -> UsedRows:
        """What labels a row comes before its amounts, and numbers are written in one way."""

        def is_a_measure(position: int) -> bool:
            column = self.columns.get(self.account.uses[position])
            return bool(column and column.kind in ("amount", "number"))

        def written(cell: Cell) -> str:
            with contextlib.suppress(CellError):
                return f"{self.format.number(cell):.12g}"
            return text_of(cell)

        read = sorted(sorted(self.account.uses), key=is_a_measure)
        rows = [tuple(written(cells[x]) for x in read) for _, cells in self.rows]
        return UsedRows(note, tuple(self.header[x] for x in read), rows)

    def _doubt_idle_codes(self) -> None:
        """Those for sex may wait for a scenario that tells the sexes apart."""
        waiting = {"female", "male", "unsexed"} if "sex" in self else set()
        if idle := sorted(self.source.codes.keys() - self.account.coded - waiting):
            keys = listed([f"codes.{meaning}" for meaning in idle])
            self.doubt(f"has no column that is read by {keys}. Remove what has no effect")
