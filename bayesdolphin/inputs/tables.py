"""The one reader of users' tables: finds the columns, filters the rows and parses the cells."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal, NoReturn

import numpy as np
from numpy.typing import NDArray

from bayesdolphin.errors import InputError, suggestion
from bayesdolphin.inputs.cells import WORDS, CellError, NumberFormat, is_missing
from bayesdolphin.inputs.grid import Cell, Grid, Row, normalised, read_grid
from bayesdolphin.inputs.schema.table import Between, TableFile
from bayesdolphin.records import TableNote
from bayesdolphin.wording import listed

_MOST_FAULTS = 10
_TOTAL = re.compile(r"(grand_|sub_?)?totals?:?|sum:?")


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
        position = self.positions[column]
        return [cells[position] for _, cells in self.rows]

    def numbers(
        self, column: str, kind: Literal["real", "whole", "year", "age"] = "real"
    ) -> NDArray[np.float64]:
        """The column's numbers, with NaN where a cell is blank or unknown."""
        return self._parsed(column, lambda cell: self.number(column, cell, kind))

    def number(self, column: str, cell: Cell, kind: str = "real") -> float:
        """One cell's number. An age may end in "+", for an open class."""
        if kind == "age" and isinstance(cell, str):
            cell = cell.removesuffix("+")
        value = (
            self.format.year(cell) if kind == "year" else self.format.number(cell, kind == "whole")
        )
        allowed = self.columns[column]
        if not allowed.low <= value <= allowed.high:
            raise CellError(f"but it must lie between {allowed.low:g} and {allowed.high:g}")
        return value

    def words(self, column: str, meanings: Mapping[str, float]) -> NDArray[np.float64]:
        """A number for each word of the column; the user's `codes` come before the usual words."""
        known = {cell: value for word, value in meanings.items() for cell in WORDS[word]}
        for word, cells in self.source.codes.items():
            if word in meanings:
                known |= dict.fromkeys(map(normalised, cells), meanings[word])

        def parse(cell: Cell) -> float:
            if (label := _label(cell, self.format)) in known:
                return known[label]
            example = f"codes = {{ {next(iter(meanings))} = [...] }}"
            raise CellError(f"which is not {' or '.join(meanings)}. Say what it means: {example}")

        return self._parsed(column, parse)

    def _parsed(self, column: str, parse: Callable[[Cell], float]) -> NDArray[np.float64]:
        cells = self.cells(column)
        values, errors = {}, {}
        for cell in set(cells):
            try:
                values[cell] = np.nan if is_missing(cell) else parse(cell)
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


def read_table(source: TableFile, folder: Path, columns: Sequence[Column]) -> Table:
    """Open a table, down to its data rows that pass the filter."""
    by_name = {column.name: column for column in columns}
    for name in source.columns.keys() - by_name.keys():
        raise InputError(
            f"columns.{name} is not a column of this table. {suggestion(name, by_name)}"
        )
    headers = {name: normalised(source.columns.get(name, name)) for name in by_name}
    required = [name for name in by_name if by_name[name].required or name in source.columns]

    def score(cells: list[str]) -> float:
        found = sum(headers[name] in cells for name in required) / max(len(required), 1)
        optional = sum(header in cells for header in headers.values())
        return found + optional / 100 + sum(map(bool, cells)) / 1e6

    grid = read_grid(folder / source.file, score, source.sheet, source.encoding)
    name = Path(source.file).name
    taken = {headers[name] for name in source.columns}
    wanted = {
        column: header
        for column, header in headers.items()
        if column in source.columns or header not in taken
    }
    positions = _positions(grid, wanted, required, name)
    table = Table(source, grid.header, [], positions, by_name, NumberFormat(source.decimal))
    _keep_data_rows(table, grid)
    if source.decimal is None:
        used = {cell for column in positions for cell in table.cells(column)}
        table.format = NumberFormat.inferred(used, grid.delimiter)
    for header, allowed in source.where.items():
        _filter(
            table, _positions(grid, {header: normalised(header)}, [header], name)[header], allowed
        )
    return table


def _positions(
    grid: Grid, headers: Mapping[str, str], required: Sequence[str], name: str
) -> dict[str, int]:
    present = [normalised(cell) for cell in grid.header]
    shown = listed([f'"{cell[:40]}"' for cell in grid.header if cell], most=20)
    faults = [
        f'{name} has no column "{headers.get(column, column)}"; its header seems to be {shown}. '
        f'Name yours with columns = {{ {column} = "..." }}.'
        for column in required
        if headers.get(column) not in present
    ]
    faults += [
        f'{name} has more than one column "{header}". Rename all but one.'
        for header in headers.values()
        if present.count(header) > 1
    ]
    # "Count (n)" beside a missing optional `count` must not pass for one animal a row.
    faults += [
        f'{name} has a column "{cell}", which may be its {column}. If so, write '
        f'columns = {{ {column} = "{cell}" }}; if not, rename it.'
        for column, header in headers.items()
        if header not in present and column not in required
        for cell, label in zip(grid.header, present, strict=True)
        if label not in headers.values() and _resembles(label, header)
    ]
    if faults:
        raise InputError(*faults)
    return {
        column: present.index(header) for column, header in headers.items() if header in present
    }


def _resembles(label: str, header: str) -> bool:
    synonyms = {"count": ("n", "number", "frequency", "freq"), "sex": ("gender", "sexe", "sexo")}
    annotated = re.fullmatch(rf"{re.escape(header)}(s|_?[(\[*:].*)", label)
    return bool(annotated) or label in synonyms.get(header, ())


def _keep_data_rows(table: Table, grid: Grid) -> None:
    width, title = len(grid.header), normalised(grid.header[0])
    first_word = cache(normalised)
    end = len(grid.rows)
    while end and _is_note(grid.rows[end - 1][1], table):
        end -= 1
    table.left_out["a note"] += len(grid.rows) - end
    for row, cells in grid.rows[:end]:
        first = first_word(cells[0])
        if first == title and list(map(normalised, cells)) == list(map(normalised, grid.header)):
            table.left_out["a repeated header"] += 1
        elif _TOTAL.fullmatch(first):
            table.left_out["a total"] += 1
        elif first.startswith("#") and not re.match(r"#(\d|n/a)", first):
            table.left_out["a note"] += 1
        elif any(cell != "" for cell in cells[width:]):
            table.faults.append(
                f"{table.name}, row {row} has {len(cells)} cells under {width} headers. "
                "Put quotes around any cell that holds the separator."
            )
        else:
            table.rows.append((row, cells + [""] * (width - len(cells))))
    table.left_out = +table.left_out


def _is_note(cells: list[Cell], table: Table) -> bool:
    """Words, with no number in a cell of its own, that fill less than a data row would."""
    filled = [cell for cell in cells if cell != ""]
    if any(isinstance(cell, float) or re.fullmatch(r"[\d.,\s+-]+", cell) for cell in filled):
        return False
    is_sentence = re.search(r"[^\W\d]{2}.*[\s:]\S|\s.*[^\W\d]{2}.*\s", str(filled[0]))
    return bool(is_sentence) and not re.fullmatch(r"[\d.,]+\s*\w+", str(filled[0]))


def _label(cell: Cell | int, number_format: NumberFormat) -> str:
    """A cell for matching, so that 1, 1.0 and "1" agree."""
    try:
        return normalised(number_format.number(cell) if isinstance(cell, str) else cell)
    except CellError:
        return normalised(cell)


def _filter(table: Table, position: int, allowed: Any) -> None:
    header, cells = table.header[position], [cells[position] for _, cells in table.rows]
    distinct = set(cells)
    if isinstance(allowed, Between):
        passing = {cell for cell in distinct if _lies_between(cell, allowed, table, header)}
    else:
        labels = {cell: _label(cell, table.format) for cell in distinct}
        choices = allowed if isinstance(allowed, list) else [allowed]
        wanted = {_label(str(choice), NumberFormat(".")) for choice in choices}
        passing = {cell for cell in distinct if labels[cell] in wanted}
        if cells and not passing:
            seen = listed(sorted(set(labels.values())))
            table.fail(f"has no row where {header} is {allowed!r}. Its values are {seen}")
    table.leave_out(np.array([cell not in passing for cell in cells], bool), f"another {header}")


def _lies_between(cell: Cell, allowed: Between, table: Table, header: str) -> bool:
    if is_missing(cell):
        return False
    for parse in (table.format.number, table.format.year):
        try:
            return allowed.holds(parse(cell))
        except CellError:
            continue
    table.fail(f'cannot be filtered by a range of {header}: "{cell}" is not a number')
