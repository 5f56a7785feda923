"""Columns that are not read, but whose content suggests that passing over them would misread."""

import re
from collections.abc import Iterator

import numpy as np

from bayesdolphin.inputs.tables.cells import WORDS, is_missing
from bayesdolphin.inputs.tables.grid import Cell, normalised
from bayesdolphin.inputs.tables.table import Table

_ID = {"id", "specimen", "tag", "animal", "ref", "code", "case"}
_NO_COUNT = {*_ID, "", "row", "year", "month", "day"}
_COUNT = {"count", "animals", "females", "frequency", "freq"}
_SHARE = {"proportion", "prop", "percent", "percentage", "share"}
_FEMALE = {*WORDS["female"], "h", "w"}  # hembra, weiblich
_OFFSPRING = {"fetus", "foetus", "fetal", "foetal", "calf"}
_DRAW = {"draw", "iter", "iteration", "sample", "sim", "rep", "replicate"}
_STRATUM = {"fleet", "fishery", "gear", "year", "season", "area", "region", "stratum"}
_CLEARLY_A_COUNT = re.compile(
    r"((n|no\.?|num|number|total)_(of_)?)?"
    r"(animals|females|individuals|dolphins|porpoises|deaths|carcasses|strandings|examined)"
    r"|total|sample_size|(n|no\.?|numbers?)_at_age"
)
_MOST_SPELLINGS = 50
_SMALL_COUNT = 30  # a column of counts has some below this; lengths and weights do not


def _unread(table: Table) -> Iterator[tuple[str, list[Cell]]]:
    for position, header in enumerate(table.header):
        if position not in table.positions.values():
            yield header, table.cells_at(position)


def _are_distinct(*columns: list[Cell]) -> bool:
    return len(set(zip(*columns, strict=True))) == len(columns[0])


def words_of(header: str) -> set[str]:
    return set(re.split(r"[\W_]+", normalised(header).strip("._")))


def refuse_unread_counts(table: Table) -> None:
    """A row for each age or state, beside a column of counts, is not one animal a row."""
    unread = dict(_unread(table))
    has_ids = any(_names_animals(name, cells) for name, cells in unread.items())
    ages = table.numbers("age", "age") if "age" in table else np.zeros(len(table.rows))
    may_be_grouped = len(ages) >= 3 and not has_ids and len(set(ages % 1)) == 1
    is_by_age = may_be_grouped and len(set(ages)) == len(ages)
    keys = [table.cells(name) for name in table.positions if name != "count"]
    keys += [cells for name, cells in unread.items() if words_of(name) & _STRATUM]
    is_by_group = may_be_grouped and _are_distinct(*keys)
    # Beside a `mature` of 0s and 1s, `count` may be the number examined, not a multiplier.
    unread |= {"count": table.cells("count")} if "count" in table else {}
    for header, cells in unread.items():
        words, numbers = words_of(header), _whole_numbers(cells)
        if not numbers:
            is_suspect = is_by_age and bool(words & _SHARE)
        elif _CLEARLY_A_COUNT.fullmatch(normalised(header)):
            is_suspect = True
        elif header != "count" and words & _COUNT:
            is_suspect = not has_ids
        else:
            is_serial = len(numbers) == len(cells) == max(numbers) - min(numbers) + 1
            are_small = min(numbers) <= _SMALL_COUNT and not is_serial and "age" not in words
            is_suspect = not words & _NO_COUNT and (is_by_age or (is_by_group and are_small))
        if is_suspect:
            table.fail(
                f'is read as one animal a row, but its column "{header}" may count animals. Name '
                "the columns of counts under `columns`, or set one_animal_a_row = true"
            )


def _names_animals(header: str, cells: list[Cell]) -> bool:
    is_an_id = bool(words_of(header) & _ID) and not words_of(header) & _COUNT
    return is_an_id and _are_distinct(cells) and not any(map(is_missing, cells))


def _whole_numbers(cells: list[Cell]) -> list[float]:
    """A column's distinct values, if they are all whole numbers and not just flags."""
    texts = {str(cell).removesuffix(".0") for cell in set(cells)}
    if not all(text.isdecimal() or is_missing(text) for text in texts):
        return []
    numbers = [float(text) for text in texts if text.isdecimal()]
    return numbers if max(numbers, default=0) > 1 else []


def refuse_unread_sex(table: Table) -> None:
    """Males must not pass for females because their column has another name."""
    for header, cells in _unread(table):
        if len(distinct := set(cells)) > _MOST_SPELLINGS:
            continue
        words = {normalised(cell) for cell in distinct if not is_missing(cell)} - WORDS["unsexed"]
        in_words = len(words) <= 5 and words & WORDS["male"] and words & _FEMALE
        named = words_of(header)
        if len(words) > 1 and (in_words or "sex" in named) and not named & _OFFSPRING:
            table.fail(
                f'has a column "{header}", which may be its sex. If so, write columns = '
                f'{{ sex = "{header}" }}; if not, remove it'
            )


def refuse_parts_of_draws(table: Table) -> None:
    """Each draw's fleets or years, one a row, would be pooled as if each were the whole."""
    unread = dict(_unread(table))
    keys = [cells for name, cells in unread.items() if words_of(name) & {*_DRAW, "chain"}]
    repeats = any(words_of(name) & _DRAW for name in unread) and not _are_distinct(*keys)
    for header, cells in unread.items():
        words, is_a_label = words_of(header), 1 < len(set(cells)) <= len(cells) / 2
        parts_draws = repeats and _are_distinct(cells, *keys)
        if is_a_label and (parts_draws or (words & _STRATUM and (repeats or not keys))):
            table.fail(
                f"seems to have a row for each {header} in every draw. Sum them into one row a "
                "draw, or choose one with `where`"
            )
