"""Tables that are held in memory: a user's DataFrames and arrays, and the files of an archive."""

import datetime
import numbers
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bayesdolphin.basics import largest
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.tables.cells import Cell
from bayesdolphin.tables.text import read_bytes

_EXACT_AS_A_FLOAT = 2**53


class HeldFile(str):
    """The path of a table, together with the content that it had when it was read."""

    content: bytes

    @classmethod
    def of(cls, path: str, content: bytes) -> "HeldFile":
        held = cls(path.replace("\\", "/"))
        held.content = content
        return held


def content_of(file: str, folder: Path) -> bytes:
    if isinstance(file, HeldFile):
        return file.content
    return read_bytes(folder / file.replace("\\", "/"), largest.TABLE_BYTES)


class HeldTable(str):
    """Stands where the path of a table would, as a name that its content decides.

    Attributes:
        rows: a copy of the header and the cells, as a spreadsheet would give them.
    """

    rows: tuple[tuple[Cell, ...], ...]

    @classmethod
    def of(cls, rows: Iterable[Iterable[Any]]) -> "HeldTable":
        cells = tuple(tuple(map(_cell, row)) for row in rows)
        held = cls(f"DataFrame {digest(repr(cells))[:12]}")
        held.rows = cells
        return held

    @classmethod
    def of_frame(cls, frame: pd.DataFrame) -> "HeldTable":
        """A named index is read as the first columns. Any other only numbers the rows."""
        if frame.columns.nlevels > 1:
            raise ValueError("has several rows of headers. Give each column one name.")
        _require_small(*frame.shape)
        levels = [x for x in frame.index.names if x is not None and x not in frame.columns]
        frame = frame.reset_index(levels) if levels else frame
        return cls.of([frame.columns, *frame.itertuples(index=False, name=None)])

    @classmethod
    def of_draws(cls, draws: Any) -> "HeldTable":
        """From anything with one dimension, or with ArviZ's two: chain and draw."""
        values = np.asarray(draws, dtype=object)
        if values.ndim != 1 and set(getattr(draws, "dims", ())) != {"chain", "draw"}:
            raise ValueError(
                f"has the shape {values.shape}, but must have one dimension. If all are draws of "
                "this one value, give its .ravel()."
            )
        _require_small(values.size, 1)
        return cls.of([["value"], *([x] for x in values.ravel())])


def _require_small(rows: int, columns: int) -> None:
    if rows > largest.TABLE_ROWS or rows * columns > largest.TABLE_CELLS:
        raise ValueError(
            f"has {rows:,} rows and {columns:,} columns. The limits are {largest.TABLE_ROWS:,} "
            f"rows and {largest.TABLE_CELLS:,} cells. Collapse it to counts."
        )


def _cell(value: Any) -> Cell:
    value = value.item() if isinstance(value, np.number | np.bool_) else value
    if pd.isna(value) is True:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return float(value) if is_number and abs(value) < _EXACT_AS_A_FLOAT else str(value).strip()
