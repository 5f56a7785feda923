"""The rows that a table was read down to, and how they differ between two of its versions."""

import contextlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass

from bayesdolphin.results.findings.bridge import RowChange
from bayesdolphin.results.findings.table_notes import TableNote

Texts = tuple[str, ...]


@dataclass(frozen=True)
class UsedRows:
    """The rows that were used, in the columns that were read. Others may be confidential."""

    note: TableNote
    header: Texts
    rows: list[Texts]


watcher = ContextVar[list[UsedRows] | None]("watcher", default=None)


@contextlib.contextmanager
def watching() -> Iterator[list[UsedRows]]:
    """Gather the rows of every table that is read meanwhile. They are otherwise not kept."""
    token = watcher.set(seen := list[UsedRows]())
    try:
        yield seen
    finally:
        watcher.reset(token)


def row_changes(old: UsedRows | None, new: UsedRows | None) -> Iterator[RowChange]:
    """Rows may stand in any order. One is revised if it keeps the columns that tell rows apart."""
    header = tuple(dict.fromkeys(name for each in (new, old) if each for name in each.header))
    before, after = (Counter(_under(header, each)) for each in (old, new))
    width = _identifying(len(header), before, after)
    removed = list((before - after).elements())
    revisable = {row[:width]: row for row in removed} if width else {}
    for row in (after - before).elements():
        earlier = revisable.pop(row[:width], None)
        yield RowChange(_named(header, earlier), _named(header, row))
    for row in revisable.values() if width else removed:
        yield RowChange(_named(header, row), None)


def _under(header: Texts, table: UsedRows | None) -> Iterator[Texts]:
    for row in table.rows if table else ():
        cells = dict(zip(table.header if table else (), row, strict=True))
        yield tuple(cells.get(name, "") for name in header)


def _identifying(columns: int, *versions: Counter[Texts]) -> int:
    """How many leading columns it takes to tell every row from the others; 0 if it takes all."""
    for width in range(1, columns):
        if all(len({row[:width] for row in each}) == each.total() for each in versions):
            return width
    return 0


def _named(header: Texts, row: Sequence[str] | None) -> dict[str, str] | None:
    return None if row is None else dict(zip(header, row, strict=True))
