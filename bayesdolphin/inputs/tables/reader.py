"""The one reader of users' tables: it finds the columns and the data rows, and filters them."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from bayesdolphin.errors import InputError, suggestion
from bayesdolphin.inputs.tables.cells import NumberFormat, is_missing
from bayesdolphin.inputs.tables.grid import Cell, Grid, normalised, read_grid
from bayesdolphin.inputs.tables.options import TableFile
from bayesdolphin.inputs.tables.row_filter import apply_filters
from bayesdolphin.inputs.tables.table import Column, Table
from bayesdolphin.inputs.tables.totals import TOTAL, leave_out_totals
from bayesdolphin.wording import listed

_FOOTNOTE = re.compile(r"[*†‡]|(sources?|notes?)\b", re.IGNORECASE)


def read_table(
    source: TableFile, folder: Path, columns: Sequence[Column], is_summed: bool = True
) -> Table:
    """Open a table, down to its data rows that pass the filter.

    If the table `is_summed`, a row that is already a sum of others is left out.
    """
    by_name = {column.name: column for column in columns}
    for name in source.columns.keys() - by_name.keys():
        raise InputError(
            f"columns.{name} is not a column of this table. {suggestion(name, by_name)}"
        )
    headers = {name: normalised(source.columns.get(name, name)) for name in by_name}
    required = [name for name in by_name if by_name[name].required or name in source.columns]

    def score(cells: list[str]) -> float:
        cells = _respelt(cells, headers)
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
        if table.format.decimal is None and grid.delimiter != ",":
            others = {cell for _, cells in table.rows[:1000] for cell in cells}
            table.format = NumberFormat.inferred(others, grid.delimiter, if_mixed=None)
    filtered = _positions(grid, {x: normalised(x) for x in source.where}, list(source.where), name)
    apply_filters(table, {filtered[header]: x for header, x in source.where.items()})
    if is_summed:
        leave_out_totals(table)
    return table


def _positions(
    grid: Grid, headers: Mapping[str, str], required: Sequence[str], name: str
) -> dict[str, int]:
    present = _respelt([normalised(cell) for cell in grid.header], headers)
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


def _respelt(labels: list[str], headers: Mapping[str, str]) -> list[str]:
    """Nmin and n.min become n_min, unless the table has that too."""
    absent = {re.sub("[_.-]", "", x): x for x in headers.values() if x not in labels}
    return [
        label if label in headers.values() else absent.get(re.sub("[_.-]", "", label), label)
        for label in labels
    ]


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
        elif TOTAL.fullmatch(first) and not table.positions.get("year"):  # else judged by its year
            table.left_out["a total"] += 1
        elif re.match(r"#_(?!\d+$)", first) or (
            re.fullmatch(r"#[^!?/]*", first) and not any(cells[1:])
        ):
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
    if (
        _FOOTNOTE.match(str(filled[0]))
        and " " in str(filled[0])
        and len(filled) < len(table.header)
    ):
        return True
    if any(isinstance(cell, float) or re.fullmatch(r"[\d.,\s+-]+", cell) for cell in filled):
        return False
    if any(map(is_missing, filled[1:])):  # a record of which nothing is known
        return False
    is_sentence = re.search(r"[^\W\d]{2}.*[\s:]\S|\s.*[^\W\d]{2}.*\s", str(filled[0]))
    return bool(is_sentence) and not re.fullmatch(r"[\d.,]+\s*\w+", str(filled[0]))
