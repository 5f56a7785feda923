"""Program MARK's input file, as a grid: a history, then numbers, then a semicolon."""

import re
from pathlib import Path

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.tables.cells import Cell
from bayesdolphin.tables.grid import Grid, Row, too_wide
from bayesdolphin.tables.held import HeldTable, content_of
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.tables.text import decode, encoding_of
from bayesdolphin.tables.workbook import is_workbook

_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.DOTALL)
_RECORD = re.compile(r"^[ \t]*[01.]{2,}[ \t]+-?\d[-+\d.eE \t]*;", re.MULTILINE)
_BARE_RECORD = re.compile(r"\s*[01.]{2,}[ \t]+-?\d")


def read_mark(source: TableFile, folder: Path) -> Grid | None:
    """The records under the header "history", "1", "2"...; None if the file is not MARK's."""
    if isinstance(source.file, HeldTable):
        return None
    path = folder / source.file
    content = content_of(source.file, folder)
    if is_workbook(content):
        return None
    encoding = source.encoding or encoding_of(content)  # only comments have letters
    text = decode(content, path.name, encoding)
    bare = _COMMENT.sub(lambda found: " " + "\n" * found[0].count("\n"), text)
    is_named = path.suffix.lower() == ".inp" and (";" in bare or _BARE_RECORD.match(bare))
    if not (is_named or _RECORD.search(bare)):
        return None
    if any(not found[1] for found in _COMMENT.finditer(text)):
        raise InputError(
            f"{path.name} has a comment that opens with /* and never ends. Add its */."
        )
    if len(lines := bare.rstrip().split("\n")) > largest.TABLE_ROWS:
        raise InputError(f"{path.name} has over {largest.TABLE_ROWS:,} rows.")
    rows, blank = _records(lines, path.name), sum(not line.strip() for line in lines)
    widths = [len(cells) for _, cells in rows]
    usual = max(set(widths), key=widths.count)
    if max(widths) > largest.TABLE_COLUMNS:
        raise too_wide(path.name, max(widths))
    faults = [
        f"{path.name}, row {row} has {len(cells) - 1} numbers after its history, and other rows "
        f"have {usual - 1}. Give every row the same columns, and end each with a semicolon."
        for row, cells in rows
        if len(cells) != usual
    ]
    if faults:
        raise InputError(*faults[:10])
    grid = Grid(path.name, rows, blank, delimiter=",", encoding=encoding)
    return grid.under(["history", *map(str, range(1, usual))])


def _records(lines: list[str], name: str) -> list[Row]:
    rows: list[Row] = []
    for number, line in enumerate(lines, start=1):
        rows += [(number, list[Cell](x.split())) for x in line.split(";") if x.strip()]
    if not rows:
        raise InputError(f"{name} is empty.")
    return rows
