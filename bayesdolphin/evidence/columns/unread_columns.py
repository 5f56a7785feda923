"""Columns that are not read, but whose pattern shows that they may change the answer."""

import math
import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from bayesdolphin.basics.faults import Words, write
from bayesdolphin.basics.wording import listed
from bayesdolphin.tables.cells import Cell, is_missing, normalised, rough_number
from bayesdolphin.tables.table import Table

_COUNT = re.compile(
    r"((n|no|num|number|total)_(of_)?)?(animals|females|individuals|dolphins|porpoises|deaths|"
    r"carcasses|strandings|examined)|total|sample_size|(n|no|numbers?)_at_age|(\w+_)?(count|freq)\w*"
)
_FEW_LABELS = 50
_SMALL_COUNT = 30  # a column of counts has some below this; lengths and weights do not


def is_called_a_count(header: str) -> bool:
    return bool(_COUNT.fullmatch("_".join(words_of(header))))


def words_of(header: str) -> list[str]:
    return re.split(r"[\W_]+", normalised(header).strip("._"))


def _distinct(*columns: list[Cell]) -> int:
    return len(set(zip(*columns, strict=True)))


def parting_columns(table: Table, keys: Sequence[object]) -> list[str]:
    """The fewest unread columns of labels that tell apart all rows with the same key."""
    unread = [(x, cells) for x, cells in table.unread() if x and len(set(cells)) > 1]
    unread.sort(key=lambda each: (not math.isnan(rough_number(each[1][0])), len(set(each[1]))))
    for size in (1, 2):
        for some in combinations(unread[:8], size):
            if len(set(zip(keys, *(cells for _, cells in some), strict=True))) == len(keys):
                return [header for header, _ in some]
    return []


def how_to_part(parting: list[str], **columns: str | list[str]) -> Words:
    """The mends for rows that repeat but for the `parting` columns: what each could be read as."""
    said = Words(f"They differ in {listed(parting)}. ")
    for name, headers in columns.items():
        said += f"If they are {name}s, " + write(columns={name: headers}) + ". "
    return said + "To use only some, " + write(where={parting[0]: ...})


def refuse_unread_counts(table: Table) -> None:
    """One row for each age or state, beside whole numbers, is not one row for each animal."""
    unread = [*table.unread(), *([("count", table.cells("count"))] if "count" in table else [])]
    rows, keys = len(table.rows), [table.cells(x) for x in table.positions if x != "count"]
    ages = table.numbers("age") if "age" in table else np.zeros(rows)
    has_ids = any(are_ids(header, cells) for header, cells in unread)
    fewest = 3 if "age" in table else 2  # the two states alone make a whole table
    may_be_grouped = rows >= fewest and not has_ids and len(set(ages % 1)) == 1
    is_by_age = may_be_grouped and len(set(ages)) == rows
    for header, cells in unread:
        if not is_by_age and any(rough_number(x) % 1 for x in cells[:99] if not is_missing(x)):
            continue  # words or fractions, of which a million need not be parsed
        numbers = np.array([rough_number(x) for x in set(cells) if not is_missing(x)])
        is_whole = numbers.size and (numbers % 1 == 0).all() and numbers.max() > 1
        if not is_whole:
            are_shares = is_by_age and numbers.size and (numbers % 1 > 0).any()
            is_suspect = are_shares and _add_up_to_a_whole(cells)
        elif header != "count" and is_called_a_count(header):
            is_suspect = not has_ids or "count" not in words_of(header)
        elif numbers.size == 1 or {"year", "month", "day", "row"} & set(words_of(header)):
            is_suspect = False
        else:
            others = [x for _, x in unread if x is not cells and len(set(x)) <= _FEW_LABELS]
            is_small = numbers.min() <= _SMALL_COUNT and "age" not in words_of(header)
            is_suspect = is_by_age or (may_be_grouped and is_small and _is_a_cross(keys, others))
        if is_suspect:
            table.fail(
                f'is read as one animal a row, but its column "{header}" may count animals. If so, '
                + write(columns={"n" if header == "count" else "count": header})
                + "; if not, "
                + write(one_animal_a_row=True)
            )


def _add_up_to_a_whole(cells: list[Cell]) -> bool:
    total = np.nansum(list(map(rough_number, cells)))
    return bool(np.isclose(total, [1, 100], rtol=0.05).any())


def are_ids(header: str, cells: list[Cell]) -> bool:
    """All different, and called IDs, or numbered from row to row, or codes such as D17."""
    if len(set(cells)) < len(cells) or any(map(is_missing, cells[:1000])):
        return False
    numbers = np.array(list(map(rough_number, cells[:1000])))
    is_code = np.isnan(numbers).all() and all(re.search(r"\d", str(x)) for x in cells[:1000])
    is_named = {"id", "specimen", "tag", "animal", "ref", "code", "case"} & set(words_of(header))
    is_serial = len(cells) > 2 and (np.diff(numbers) == 1).all()
    return bool(is_code or is_serial or (is_named and not _COUNT.fullmatch(normalised(header))))


def _is_a_cross(keys: list[list[Cell]], labels: list[list[Cell]]) -> bool:
    """Whether the keys, with up to two more columns, give each row a cell of a well-filled grid."""
    rows, kinds = len(keys[0]), _distinct(*keys)
    return any(
        kinds * math.prod(len(set(x)) for x in some) <= 2 * rows and _distinct(*keys, *some) == rows
        for size in range(3)
        for some in combinations(labels[:8], size)
    )
