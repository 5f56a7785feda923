"""Draws from another analysis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.faults import write
from bayesdolphin.evidence.columns import groups
from bayesdolphin.evidence.columns.unread_columns import (
    words_of,
)
from bayesdolphin.evidence.places import Placed
from bayesdolphin.model.distributions import Floats
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.cells import Cell, normalised, rough_number
from bayesdolphin.tables.grid import best_header, read_grid
from bayesdolphin.tables.header import Column, text_of
from bayesdolphin.tables.keys import DrawsFile, Ignore, TableFile
from bayesdolphin.tables.reader import read_table


@dataclass(frozen=True)
class Draws:
    values: Floats
    note: TableNote = field(compare=False)


def read_draws(values: Sequence[Placed], folder: Path) -> dict[str, Draws]:
    """The draws of values that share one table, by their names. The rows stay together."""
    sources = {x.key: x.stated.given for x in values if isinstance(x.stated.given, DrawsFile)}
    file = _with_all_options(list(sources.values()))
    headers = {key: _header(source, file, folder, key) for key, source in sources.items()}
    ranges = {each.key: each.stated.quantity.range for each in values}
    columns = [Column(key, "number", True, x.low, x.high) for key, x in ranges.items()]
    table = read_table(file.model_copy(update={"columns": headers}), folder, columns)
    groups.question_groups(table, groups.part_of_a_draw)
    table.leave_out(np.all([table.missing(key) for key in ranges], axis=0), "no value")
    drawn = {key: table.numbers(key) for key in ranges}
    for key, allowed in ranges.items():
        problem = "but values from one table share its rows, so no row may have a blank. Remove it"
        table.refuse(table.missing(key), key, problem)
        ends = [x for x in (allowed.low, allowed.high) if not allowed.holds(x)]
        table.refuse(np.isin(drawn[key], ends), key, f"but {allowed.words}")
    table.raise_faults()
    medians = {
        "median" + f" of {key}" * (len(drawn) > 1): float(np.median(x)) for key, x in drawn.items()
    }
    note = table.finish({"draws": len(table.rows), **medians})
    if len(table.rows) < 20:
        table.fail(f"has only {len(table.rows)} draws. Give at least 20, and better a thousand")
    return {each.name: Draws(drawn[each.key], note) for each in values}


def _with_all_options(sources: list[DrawsFile]) -> TableFile:
    """An option that any of the values gives holds for the table that they share."""
    ignored = Ignore(
        columns=[x for each in sources for x in each.ignore.columns],
        values=[x for each in sources for x in each.ignore.values],
    )
    stated = {
        key: value for x in sources for key in ("decimal", "encoding") if (value := getattr(x, key))
    }
    return sources[0].at(sources[0].draws).model_copy(update={**stated, "ignore": ignored})


def _header(source: DrawsFile, file: TableFile, folder: Path, key: str) -> str:
    """The column that is named; or else one called `value`, or after the key, or the only one."""
    if others := source.columns.keys() - {"value"}:
        raise InputError(
            f"columns.{min(others)} is not a column of draws. In its place, "
            + write(column=...)
            + "."
        )
    named = source.column or source.columns.get("value")
    return named or _draws_header(file, folder, ["value", *key.split(".")[::-1]])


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
    raise InputError(f"{file.file} has several columns. To choose one, " + write(column=...) + ".")


def _is_number(text: str) -> bool:
    return not math.isnan(rough_number(text))
