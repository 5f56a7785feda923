"""From a CSV, TSV or spreadsheet file to rows of cells under a header."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TypeAlias

import python_calamine

from bayesdolphin.errors import InputError, suggestion
from bayesdolphin.inputs import limits
from bayesdolphin.inputs.tables.text import decode, read_bytes

Cell: TypeAlias = str | float
"""Text, or a number that a spreadsheet held as a number."""

Row: TypeAlias = tuple[int, list[Cell]]
"""A row's number as the user sees it, and its cells."""

HeaderScore: TypeAlias = Callable[[list[str]], float]
"""How well normalised cells serve as the header; 1 or more means that they do."""

_DELIMITERS = (",", ";", "\t", "|")
_TITLE_ROWS = 60
_UNPACKED_BYTES = 5 * limits.TABLE_BYTES


@dataclass(frozen=True)
class Grid:
    """The likeliest header and the rows below it. A spreadsheet has no `delimiter`."""

    header: list[str]
    rows: list[Row]
    delimiter: str | None


def normalised(cell: Cell | int) -> str:
    """A header or label without regard to case, spacing or Unicode form."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    text = (
        unicodedata.normalize("NFKC", cell).casefold().replace("\u200b", "").replace("\ufeff", "")
    )
    return re.sub(r"[\s_]+", "_", text.strip())


def read_grid(
    path: Path, score: HeaderScore, sheet: str | int | None = None, encoding: str | None = None
) -> Grid:
    """Read a table file, telling its kind from its content and its header by `score`."""
    content = read_bytes(path, limits.TABLE_BYTES)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _read_workbook(content, path.name, score, sheet)
    text = decode(content, path.name, encoding)
    if text.count("\n", 0, len(text.rstrip())) > limits.TABLE_ROWS + _TITLE_ROWS:
        raise _too_long(path.name)
    top = "\n".join(text[:1_000_000].split("\n", _TITLE_ROWS)[:_TITLE_ROWS])

    def fitness(delimiter: str) -> tuple[float, int]:
        rows = list(_split(top, delimiter, path.name, strict=False))
        position, best = _find_header(rows, score)
        return best, len(rows[position][1]) if rows else 0

    delimiter = max(_DELIMITERS, key=fitness)
    return _grid(_split(text, delimiter, path.name, strict=True), score, delimiter, path.name)


def _split(text: str, delimiter: str, name: str, strict: bool) -> Iterator[Row]:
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


def _read_workbook(content: bytes, name: str, score: HeaderScore, sheet: str | int | None) -> Grid:
    try:
        _refuse_oversized_workbook(content, name)
        workbook = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            title: _sheet_rows(workbook.get_sheet_by_name(title))
            for title in _chosen_sheets(workbook.sheet_names, sheet, name)
        }
        grids = {title: _grid(rows, score, None, name) for title, rows in sheets.items() if rows}
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a damaged file can make the Rust reader panic
        raise InputError(
            f"{name} is not a readable spreadsheet ({error}). Save it again."
        ) from error
    if not grids:
        raise InputError(f"{name} is empty.")
    scores = {title: score([normalised(cell) for cell in g.header]) for title, g in grids.items()}
    if len(fitting := [title for title in grids if scores[title] >= 1]) > 1:
        raise InputError(f"{name}: the sheets {fitting} all fit. Choose one with `sheet`.")
    return grids[max(scores, key=lambda title: scores[title])]


def _refuse_oversized_workbook(content: bytes, name: str) -> None:
    """The reader lays a sheet out densely, so one stray far cell could exhaust memory."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _UNPACKED_BYTES:
            raise InputError(f"{name} unpacks to over {_UNPACKED_BYTES / 1e6:g} MB. Trim it.")
        for entry in (entry for entry in archive.namelist() if "worksheets/" in entry):
            xml = archive.read(entry)
            columns = set(re.findall(rb'c r="([A-Z]+)\d+"[^>/]*>', xml))
            rows = re.findall(rb'row r="(\d+)"[^>/]*>', xml)
            width = max(map(_column_number, columns), default=0)
            if width * max(map(int, rows), default=0) > limits.TABLE_CELLS:
                raise InputError(
                    f"{name} has a sheet that spans over {limits.TABLE_CELLS:,} cells. "
                    "Delete stray cells far below or to the right of the table."
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _chosen_sheets(titles: list[str], sheet: str | int | None, name: str) -> list[str]:
    if sheet is None:
        return titles
    if chosen := [title for title in titles if normalised(title) == normalised(sheet)]:
        return chosen
    if isinstance(sheet, int) and 1 <= sheet <= len(titles):
        return [titles[sheet - 1]]
    raise InputError(f'{name} has no sheet "{sheet}". {suggestion(str(sheet), titles)}')


def _sheet_rows(sheet: python_calamine.CalamineSheet) -> list[Row]:
    def cell(value: object) -> Cell:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return float(value) if is_number else str(value).strip()  # type: ignore[arg-type]

    rows = sheet.to_python(skip_empty_area=False)
    return [(number, list(map(cell, row))) for number, row in enumerate(rows, start=1)]


def _find_header(rows: Sequence[Row], score: HeaderScore) -> tuple[int, float]:
    scores = [score([normalised(cell) for cell in cells]) for _, cells in rows[:_TITLE_ROWS]]
    return (scores.index(max(scores)), max(scores)) if scores else (0, 0.0)


def _grid(rows: Iterable[Row], score: HeaderScore, delimiter: str | None, name: str) -> Grid:
    filled = (row for row in rows if row[1].count("") < len(row[1]))
    kept = list(islice(filled, limits.TABLE_ROWS + _TITLE_ROWS + 1))
    if not kept:
        raise InputError(f"{name} is empty.")
    position, _ = _find_header(kept, score)
    if len(kept) - position - 1 > limits.TABLE_ROWS:
        raise _too_long(name)
    header = [cell if isinstance(cell, str) else normalised(cell) for cell in kept[position][1]]
    return Grid(header, kept[position + 1 :], delimiter)


def _too_long(name: str) -> InputError:
    return InputError(f"{name} has over {limits.TABLE_ROWS:,} rows. Collapse it to counts.")
