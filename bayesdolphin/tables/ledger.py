"""The account of a table's rows and columns, kept while it is read."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from bayesdolphin.results.findings.table_notes import ColumnNote, Ledger, TableNote
from bayesdolphin.tables.cells import Cell
from bayesdolphin.tables.grid import Grid
from bayesdolphin.tables.workbook import letters

_MOST_RUNS = 8


@dataclass
class Account:
    """Rows are by their numbers in the file, and columns by their positions.

    Attributes:
        width: how many of the table's columns are the file's own.
        uses: what each column that is read, or filtered on, serves as.
        coded: the meanings under `codes` that a column has been read by.
        mends: what was done to its cells before they were read. They follow the totals.
        years_before_filters: the cells of its years, if rows were filtered by other columns.
    """

    header_row: int
    titles: int
    width: int
    uses: dict[int, str] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)
    coded: set[str] = field(default_factory=set)
    left_out: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    doubts: list[str] = field(default_factory=list)
    mends: dict[str, str] = field(default_factory=dict)
    years_before_filters: set[Cell] = field(default_factory=set)

    def note(
        self, grid: Grid, header: list[str], used: int, totals: Mapping[str, float | str]
    ) -> TableNote:
        counts = {reason: len(rows) for reason, rows in self.left_out.items()}
        if self.titles + 1 + sum(counts.values()) + used != len(grid.rows):
            raise RuntimeError(f"the ledger of {grid.name} does not add up")
        ledger = Ledger(
            sheet=grid.sheet,
            encoding=grid.encoding,
            is_encoding_a_guess=grid.is_encoding_a_guess,
            header_row=self.header_row,
            is_transposed=grid.is_transposed,
            rows=len(grid.rows) + grid.blank_rows - (self.header_row == 0),
            layout={
                "title": self.titles,
                "header": min(self.header_row, 1),
                "blank": grid.blank_rows,
            },
            left_out_rows={why: _runs(rows, grid) for why, rows in self.left_out.items()},
            columns=[self._column(x, text) for x, text in enumerate(header[: self.width])],
            totals={k: x if isinstance(x, str) else float(x) for k, x in totals.items()}
            | self.mends,
            doubts=list(dict.fromkeys(self.doubts)),
        )
        return TableNote(grid.name, used, counts, ledger)

    def _column(self, position: int, header: str) -> ColumnNote:
        if position in self.uses:
            return ColumnNote(header, read_as=self.uses[position])
        return ColumnNote(header, left_out="ignored" if position in self.ignored else "not needed")


def _runs(rows: list[int], grid: Grid) -> str:
    """The first few runs of rows, as in "4, 9-12"."""
    runs: list[list[int]] = []
    for row in sorted(rows):
        if runs and row == runs[-1][-1] + 1:
            runs[-1][1:] = [row]
        elif len(runs) == _MOST_RUNS:
            return _written(runs, grid) + " and more"
        else:
            runs.append([row])
    return _written(runs, grid)


def _written(runs: list[list[int]], grid: Grid) -> str:
    def name(row: int) -> str:
        return letters(row - 1) if grid.is_transposed else str(row)

    return ", ".join("-".join(map(name, run)) for run in runs)
