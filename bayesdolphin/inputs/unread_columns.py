"""Columns that are not read, but whose content suggests that passing over them would misread."""

import re
from collections.abc import Iterator

from bayesdolphin.inputs.cells import WORDS, is_missing
from bayesdolphin.inputs.grid import Cell, normalised
from bayesdolphin.inputs.table import Table

_NAMES_NO_COUNT = re.compile(r"(^|_)(id|row|animal|specimen|tag|age|year|month|day)($|_)|^$")
_NAMES_A_COUNT = re.compile(
    r"((n|no\.?|num|number|total)_(of_)?)?"
    r"(animals|females|individuals|dolphins|porpoises|deaths|carcasses|strandings|examined)"
    r"|total|sample_size"
)
_NAMES_A_DRAW = re.compile(r"\.?(draw|iter|iteration|sample|sim|chain)")
_SMALL_COUNT = 30  # a column of counts has some below this; lengths and weights do not


def _unread(table: Table) -> Iterator[tuple[str, list[Cell]]]:
    for position, header in enumerate(table.header):
        if position not in table.positions.values():
            yield header, table.cells_at(position)


def _are_distinct(*columns: list[Cell]) -> bool:
    return len(set(zip(*columns, strict=True))) == len(columns[0])


def refuse_unread_counts(table: Table) -> None:
    """A row for each age or state, beside a column of counts, is not one animal a row."""
    read = [table.cells(name) for name in table.positions if name != "count"]
    years = [cells for header, cells in _unread(table) if normalised(header) == "year"]
    ages = table.numbers("age", "age") if "age" in table else None
    may_be_grouped = len(table.rows) >= 3 and (ages is None or (ages == ages.round()).all())
    is_by_age = may_be_grouped and ages is not None and len(set(ages)) == len(ages)
    is_by_group = may_be_grouped and _are_distinct(*read, *years)
    # Beside a `mature` of 0s and 1s, `count` may be the number examined, not a multiplier.
    candidates = [*_unread(table), *([("count", table.cells("count"))] if "count" in table else [])]
    for header, cells in candidates:
        texts = {str(cell).removesuffix(".0") for cell in set(cells) if not is_missing(cell)}
        label = normalised(header)
        if (
            _NAMES_NO_COUNT.search(label)
            or not all(map(str.isdecimal, texts))
            or texts <= {"0", "1"}
        ):
            continue
        numbers = list(map(float, texts))
        is_serial = len(numbers) == len(cells) == max(numbers) - min(numbers) + 1
        looks_like_counts = is_by_group and min(numbers) <= _SMALL_COUNT and not is_serial
        if is_by_age or looks_like_counts or _NAMES_A_COUNT.fullmatch(label):
            table.fail(
                f'is read as one animal a row, but its column "{header}" may count animals. Name '
                "the columns of counts under `columns`, or set one_animal_a_row = true"
            )


def refuse_unread_sex(table: Table) -> None:
    """Males must not pass for females because their column has another name."""
    for header, cells in _unread(table):
        words = {normalised(cell) for cell in set(cells) if not is_missing(cell)} - WORDS["unsexed"]
        in_words = words <= WORDS["female"] | WORDS["male"] and not words <= WORDS["female"]
        if len(words) > 1 and (in_words or "sex" in normalised(header).split("_")):
            table.fail(
                f'has a column "{header}", which may be its sex. If so, write columns = '
                f'{{ sex = "{header}" }}; if not, remove it'
            )


def refuse_parts_of_draws(table: Table) -> None:
    """Each draw's fleets or years, one a row, would be pooled as if each were the whole."""
    unread = dict(_unread(table))
    numbering = [header for header in unread if _NAMES_A_DRAW.fullmatch(normalised(header))]
    only_chains = all("chain" in normalised(header) for header in numbering)
    if only_chains or _are_distinct(*(keys := [unread[header] for header in numbering])):
        return
    for header, cells in unread.items():
        if len(set(cells)) <= len(cells) / 2 and _are_distinct(cells, *keys):
            table.fail(
                f"has a row for each {header} in every draw. Sum them into one row a draw, or "
                f"choose one with `where`"
            )
