"""Draws from another analysis."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from bayesdolphin.errors import InputError
from bayesdolphin.inputs.assessment.distributions import Floats
from bayesdolphin.inputs.assessment.schema.value import Quantity
from bayesdolphin.inputs.datasets.unread_columns import (
    refuse_parts_of_draws,
    words_of,
)
from bayesdolphin.inputs.tables.cells import Cell, normalised, rough_number
from bayesdolphin.inputs.tables.grid import best_header, read_grid
from bayesdolphin.inputs.tables.header import Column, text_of
from bayesdolphin.inputs.tables.options import DrawsFile, TableFile
from bayesdolphin.inputs.tables.reader import read_table
from bayesdolphin.records import TableNote


@dataclass(frozen=True)
class Draws:
    values: Floats
    note: TableNote = field(compare=False)


def read_draws(source: DrawsFile, folder: Path, quantity: Quantity, key: str) -> Draws:
    """The column named `value`, or after the key, or else the table's only column."""
    file = source.at(source.draws)
    if "value" not in file.columns:
        names = ["value", *key.split(".")[::-1]]
        file = file.model_copy(update={"columns": {"value": _draws_header(file, folder, names)}})
    table = read_table(
        file, folder, [Column("value", "number", True, quantity.range.low, quantity.range.high)]
    )
    refuse_parts_of_draws(table)
    table.leave_out_missing("value")
    values = table.numbers("value")
    note = table.finish({"draws": len(values), "median": np.median(values) if values.size else 0})
    if len(values) < 20:
        table.fail(f"has only {len(values)} draws. Give at least 20, and better a thousand")
    return Draws(values, note)


def _draws_header(file: TableFile, folder: Path, names: list[str]) -> str:
    def score(row: list[Cell]) -> float:
        cells = list(map(normalised, row))
        words = [cell for cell in cells if cell and not _is_number(cell)]
        return len(set(names) & set(cells)) + (len(words) > 0) / 2 + len(cells) / 1e6

    rows = read_grid(file, folder, score).rows
    header = [
        text_of(x) for x in rows[best_header(rows, score)[0]][1] if x not in file.ignore.columns
    ]
    by_label = {normalised(cell): cell for cell in header if cell}
    candidates = [name for name in names if name in by_label] or [
        label for label in by_label if label not in ("draw", "chain", "iteration", "index")
    ]
    if candidates[:1] and (candidates[0] in names or len(candidates) == 1):
        if candidates[0] in {"abundance", "bycatch", "rate"} - set(names):
            raise InputError(f"{file.file} holds draws of {candidates[0]}, and of nothing else.")
        if set(words_of(candidates[0])) & {"log", "ln", "log10", "logit"}:
            raise InputError(f"{file.file} holds {candidates[0]}. Give draws on the natural scale.")
        if _is_number(candidates[0]):
            raise InputError(f'{file.file} has no header. Add a first row that says "value".')
        return by_label[candidates[0]]
    raise InputError(f'{file.file} has several columns. Choose with columns = {{ value = "..." }}.')


def _is_number(text: str) -> bool:
    return not math.isnan(rough_number(text))
