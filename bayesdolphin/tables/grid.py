"""From a CSV, TSV or spreadsheet file to rows of cells, turned so that the header is a row."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any, TypeAlias

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.faults import example, write
from bayesdolphin.tables.accents import respellings
from bayesdolphin.tables.cells import Cell
from bayesdolphin.tables.header import shown, text_of
from bayesdolphin.tables.held import HeldTable, content_of
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.text import decode, encoding_of
from bayesdolphin.tables.workbook import is_workbook, letters, read_workbook

Row: TypeAlias = tuple[int, list[Cell]]
"""A row's number as the user sees it, and its cells."""

HeaderScore: TypeAlias = Callable[[list[Cell]], float]
"""How well cells serve as the header; 1 or more means that they do."""

TITLE_ROWS = 60
_DELIMITERS = (",", ";", "\t", "|")
_YEAR = re.compile(r"[12]\d{3}(\.0|\s*[-/\u2010-\u2015]\s*(\d\d){1,2})?", re.ASCII)


@dataclass(frozen=True)
class Grid:
    """A file's rows that are not blank, and how many are. A spreadsheet has no `delimiter`.

    A file without a header is given one, as row 0.
    """

    name: str
    rows: list[Row]
    blank_rows: int
    delimiter: str | None = None
    encoding: str | None = None
    is_encoding_a_guess: bool = False
    sheet: str | None = None
    hidden_sheets: Sequence[str] = ()
    is_transposed: bool = False

    def under(self, header: Sequence[str]) -> "Grid":
        return replace(self, rows=[(0, list(header)), *self.rows])

    def place(self, row: int) -> str:
        return f"column {letters(row - 1)}" if self.is_transposed else f"row {row}"

    def address(self, row: int, position: int) -> str:
        return (
            f"{letters(row - 1)}{position + 1}"
            if self.is_transposed
            else f"{letters(position)}{row}"
        )

    def refusal(self, *faults: str) -> InputError:
        """The faults, and any choice made in opening the file that may lie behind them."""
        hints = []
        if self.is_encoding_a_guess and not all(map(str.isascii, faults)):
            hint = f"{self.name} was read as {self.encoding}. If that is wrong, "
            other = "cp1250" if self.encoding == "cp1252" else "cp1252"
            hints.append(hint + example(encoding=other) + ".")
        if self.hidden_sheets:
            hint = (
                f'{self.name} was read from its sheet "{self.sheet}". A hidden sheet is read only '
            )
            hints.append(
                hint + "if you name it. For that, " + example(sheet=self.hidden_sheets[0]) + "."
            )
        return InputError(*faults, *hints)


def best_header(rows: Sequence[Row], score: HeaderScore) -> tuple[int, float]:
    """The position and score of the likeliest header."""
    scores = [score(cells) for _, cells in rows[:TITLE_ROWS]]
    return (scores.index(max(scores)), max(scores)) if scores else (0, 0.0)


def read_grid(source: TableFile, folder: Path, score: HeaderScore, may_turn: bool = True) -> Grid:
    """Read a table, telling a file's kind from its content and its layout by `score`."""
    name = Path(source.file).name
    if isinstance(source.file, HeldTable):
        grids = [_grid(name, enumerate(map(list, source.file.rows), start=1))]
    elif is_workbook(content := content_of(source.file, folder)):
        grids = _sheets(content, name, source)
    else:
        grids = [_text(content, name, source, score, may_turn)]
    scored = [_upright(_respelt(each, source), score, may_turn) for each in grids if each.rows]
    if not scored:
        raise InputError(f"{name} is empty.")
    if len(fitting := [grid.sheet or "" for grid, best in scored if best >= 1]) > 1:
        names = shown(fitting)
        raise InputError(
            f"{name}: the sheets {names} all fit. To choose one, " + write(sheet=...) + "."
        )
    return max(scored, key=lambda pair: pair[1])[0]


def _sheets(content: bytes, name: str, source: TableFile) -> list[Grid]:
    book = read_workbook(content, name, source.sheet)
    return [
        replace(_grid(name, enumerate(rows, start=1)), sheet=title, hidden_sheets=book.hidden)
        for title, rows in book.sheets.items()
    ]


def _text(content: bytes, name: str, source: TableFile, score: HeaderScore, may_turn: bool) -> Grid:
    encoding = source.encoding or encoding_of(content)
    is_a_guess = not (source.encoding or encoding.startswith("utf"))
    text = decode(content, name, encoding)
    if text.count("\n", 0, len(text.rstrip())) > largest.TABLE_ROWS + TITLE_ROWS:
        raise _too_long(name)
    top = "\n".join(text[:1_000_000].split("\n", TITLE_ROWS)[:TITLE_ROWS])

    def read(rows: Iterable[Row], delimiter: str) -> Grid:
        grid = _grid(name, rows)
        return replace(grid, delimiter=delimiter, encoding=encoding, is_encoding_a_guess=is_a_guess)

    def fitness(delimiter: str) -> tuple[float, int]:
        parted = read(_split(top, delimiter, name, strict=False), delimiter)
        grid, best = _upright(_respelt(parted, source), score, may_turn)
        return best, len(grid.rows[best_header(grid.rows, score)[0]][1]) if grid.rows else 0

    delimiter = max(_DELIMITERS, key=fitness)
    if may_turn and fitness(delimiter)[0] < 1 <= fitness(" ")[0]:  # last, since words have spaces
        delimiter = " "
    return read(_split(text, delimiter, name, strict=True), delimiter)


def _respelt(grid: Grid, source: TableFile) -> Grid:
    """With the user's own spelling of each header, code or label that differs only in accents."""
    named = (
        source.columns.values(),
        source.codes.values(),
        source.ignore.columns,
        source.ignore.values,
    )
    sought = _texts_in([*map(list, named), source.where, list(source.replace), source.fill_down])
    if not (sought := [*sought, *source.names_sought]):
        return grid
    cells = set[Cell]().union(*(cells for _, cells in grid.rows))
    texts = [x for x in cells if isinstance(x, str)]
    meant: dict[Any, str] = respellings(
        texts, sought, grid.encoding if grid.is_encoding_a_guess else None
    )
    if not meant:
        return grid
    return replace(grid, rows=[(row, [meant.get(x, x) for x in cells]) for row, cells in grid.rows])


def _texts_in(options: object) -> list[str]:
    if isinstance(options, dict):
        options = [*options, *options.values()]
    if isinstance(options, list):
        return [text for each in options for text in _texts_in(each)]
    return [options] if isinstance(options, str) else []


def _split(text: str, delimiter: str, name: str, strict: bool) -> Iterator[Row]:
    if delimiter == " ":  # any run of blanks parts the cells
        text = re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", text))
        if text.startswith("#"):  # the last line of opening comments is the header
            text = re.sub(r"(?m)^# ?(?=.*\n[^#])", "", text, count=1)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if strict and reader.line_num > line:
                _refuse_swallowed_rows(cells, delimiter, f"{name}, row {line}")
            yield line, list(map(str.strip, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"{name}, row {line}: {error}. Is a quote left open?") from error


def _refuse_swallowed_rows(cells: Sequence[str], delimiter: str, where: str) -> None:
    """A cell may span lines, but one whose later lines look like rows has an open quote."""
    row_like = re.compile(rf"(^|{re.escape(delimiter)})\s*[\d.]+\s*({re.escape(delimiter)}|$)")
    for cell in cells:
        if any(row_like.search(line) for line in cell.split("\n")[1:]):
            raise InputError(f'{where}: a quote (") opens here and takes in later rows. Close it.')


def _grid(name: str, rows: Iterable[Row]) -> Grid:
    kept, blanks, since_last = [], 0, 0
    for row in rows:
        if (filled := len(row[1]) - row[1].count("")) > largest.TABLE_COLUMNS:
            raise too_wide(name, filled)
        if not filled:
            since_last += 1
        else:
            kept.append(row)
            blanks, since_last = blanks + since_last, 0
            if len(kept) > largest.TABLE_ROWS + TITLE_ROWS:
                raise _too_long(name)
    return Grid(name, kept, blanks)


def _upright(grid: Grid, score: HeaderScore, may_turn: bool) -> tuple[Grid, float]:
    """The grid, turned if its first column is the better header, as with years across the top."""
    best = best_header(grid.rows, score)[1]
    if not (may_turn and 1 < len(grid.rows) <= TITLE_ROWS) or grid.rows[-1][0] > 10 * TITLE_ROWS:
        return grid, best
    by_number = dict(grid.rows)
    rows = [list(by_number.get(number + 1, [])) for number in range(grid.rows[-1][0])]
    first = min(next(i for i, x in enumerate(cells) if x != "") for _, cells in grid.rows)
    has_years = False
    for cells in rows:  # whatever stands in the corner, a row of years is that of the years
        rest = [str(cell) for cell in cells[first + 1 :] if cell != ""]
        if rest and sum(map(bool, map(_YEAR.fullmatch, rest))) >= max(len(rest) - 2, len(rest) / 2):
            has_years = len(rest) > 1
            if score([cells[first]]) <= score([""]) + 1e-3:
                cells[first] = "year"
            break
    columns = islice(zip_longest(*rows, fillvalue=""), largest.TABLE_ROWS)
    turned = replace(_grid(grid.name, enumerate(map(list, columns), start=1)), is_transposed=True)
    its_best = score(turned.rows[0][1])
    is_better = its_best > best + 1e-3 and (its_best >= 1 or (best < 1 and has_years))
    return (turned, its_best) if is_better else (grid, best)


def parted_by_spaces(grid: Grid) -> Grid:
    """A table of one column, split again at its spaces."""
    if any(len(cells) > 1 for _, cells in grid.rows):
        return grid
    rows = [(row, list[Cell](text_of(cells[0]).split())) for row, cells in grid.rows]
    return replace(grid, rows=_grid(grid.name, rows).rows)


def too_wide(name: str, columns: int) -> InputError:
    return InputError(
        f"{name} has {columns:,} columns, and the limit is {largest.TABLE_COLUMNS:,}. Delete those "
        "that are not needed, or give each record a row of its own."
    )


def _too_long(name: str) -> InputError:
    return InputError(f"{name} has over {largest.TABLE_ROWS:,} rows. Collapse it to counts.")
