"""A table as the reader first sees it, for choosing its sheet, columns and rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from bayesdolphin.app.drafting.table_store import TableStore
from bayesdolphin.basics.errors import InputError
from bayesdolphin.tables.cells import Cell, is_missing
from bayesdolphin.tables.grid import Grid, read_grid
from bayesdolphin.tables.header import Column, Wanted, text_of
from bayesdolphin.tables.keys import TableFile, TableOptions
from bayesdolphin.tables.layout import first_header
from bayesdolphin.tables.workbook import is_workbook, sheet_names

_ROWS, _COLUMNS, _VALUES = 5, 100, 2000


@dataclass(frozen=True)
class Preview:
    """`rows` are the first under the header, with their numbers.

    Attributes:
        found: the header that is read as each of our columns, where there is one.
        values: the distinct ones under each header that has few enough to list.
        worded: the headers that have words under them.
    """

    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    header: list[str] = field(default_factory=list)
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    length: int = 0
    found: dict[str, str] = field(default_factory=dict)
    values: dict[str, list[str]] = field(default_factory=dict)
    worded: frozenset[str] = frozenset()


def preview(
    store: TableStore, path: str, keys: Mapping[str, Any], columns: Sequence[Column]
) -> Preview:
    """As much as can be seen. What is wrong with the table or its `keys` is the reader's to say."""
    if path not in store.checksums:
        return Preview()
    options = {key: keys[key] for key in ("sheet", "columns", "ignore", "encoding") if key in keys}
    try:
        source = TableOptions.model_validate(options).at(path)
        Wanted(source, columns)
    except ValueError:
        source = TableFile(file=path)
    return _preview(store.folder, source.model_dump_json(), tuple(columns))


@lru_cache(maxsize=32)  # a stored table never changes
def _preview(folder: Path, stated: str, columns: tuple[Column, ...]) -> Preview:
    source = TableFile.model_validate_json(stated)
    wanted = Wanted(source, columns)
    try:
        grid = read_grid(source, folder, wanted.score)
    except InputError:
        return Preview(_sheets(folder / source.file))
    start = first_header(grid, wanted)
    header, below = list(map(text_of, grid.rows[start][1])), grid.rows[start + 1 :]
    places = wanted.positions(header, grid.name)[0]
    worded = (
        text
        for x, text in enumerate(header[:_COLUMNS])
        if any(
            str(cells[x])[:1].isalpha() and not is_missing(cells[x])
            for _, cells in below[:_VALUES]
            if cells[x:]
        )
    )
    return Preview(
        worded=frozenset(worded),
        sheets=_sheets(folder / source.file) if grid.sheet else [],
        sheet=grid.sheet,
        header=header[:_COLUMNS],
        rows=[(row, list(map(text_of, cells[:_COLUMNS]))) for row, cells in below[:_ROWS]],
        length=len(below),
        found={name: header[each[0]] for name, each in places.items()},
        values={
            text: values
            for position, text in enumerate(header[:_COLUMNS])
            if (values := _distinct(grid, start, position))
        },
    )


def _sheets(file: Path) -> list[str]:
    content = file.read_bytes()
    try:
        return sheet_names(content, file.name) if is_workbook(content) else []
    except InputError:
        return []


def _distinct(grid: Grid, start: int, position: int) -> list[str]:
    seen = set[Cell]()
    for _, cells in grid.rows[start + 1 :]:
        if position < len(cells) and cells[position] != "":
            seen.add(cells[position])
            if len(seen) > _VALUES:
                return []
    return sorted(set(map(text_of, seen)))
