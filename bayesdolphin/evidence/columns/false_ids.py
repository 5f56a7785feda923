"""Cells under `id` that are not one animal: several names, or a word for the unmarked."""

import re
from collections import defaultdict
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from bayesdolphin.basics.faults import write
from bayesdolphin.basics.wording import counted
from bayesdolphin.model.distributions import Floats
from bayesdolphin.tables.cells import normalised
from bayesdolphin.tables.header import shown, text_of
from bayesdolphin.tables.table import Table

_SEPARATORS = (",", ";", "|", "+", "&", "/", " and ", "\n", " ")
_MOST_QUERIED = 20  # in one message
_NO_ANIMAL = re.compile(r"(un|non?_?|not_)-?(marked|id|identifi\w+|distinct\w*)|clean_fins?")


def several_ids(table: Table) -> tuple[int, str] | None:
    """A row that names several animals, and what parts them.

    The parts of such a cell are names in their own right, or are numbered alike, or turn up in
    other company. Those of "SB 12" and "Big Fin" are none of these.
    """
    cells = list(map(text_of, table.cells("id")))
    distinct = dict.fromkeys(cells)
    whole = set(map(normalised, distinct))
    for separator in _SEPARATORS:
        parted = {x: parts_of(x, separator) for x in distinct if separator in x}
        parted = {cell: parts for cell, parts in parted.items() if len(set(parts)) > 1}
        places = defaultdict(set)
        for parts in parted.values():
            for place, part in enumerate(parts):
                places[part].add(place)
        do_sizes_vary = len(set(map(len, parted.values()))) > 1
        for cell, parts in parted.items():
            do_mix = do_sizes_vary and all(len(places[x]) > 1 or x in whole for x in parts)
            if do_mix or whole.issuperset(parts) or _are_numbered_alike(parts):
                return cells.index(cell), separator
    return None


def parts_of(cell: str, separator: str) -> list[str]:
    return [normalised(part) for part in cell.split(separator) if part.strip()]


def _are_numbered_alike(names: Collection[str]) -> bool:
    stems = {found and found[1] for found in (re.fullmatch(r"(\D+)\d+", x) for x in names)}
    return len(stems) == 1 and None not in stems


def refuse_rows_of_the_unmarked(table: Table) -> None:
    """In a table with one row for each animal, only its name can show such a row."""
    is_none = table.marks(table.positions["id"], lambda x: _NO_ANIMAL.fullmatch(normalised(x)))
    problem = "which may stand for many animals. If so, delete the row; if not, rename the animal"
    table.refuse(is_none, "id", problem)


def doubt_ids(table: Table, names: NDArray[np.str_] | None = None) -> None:
    """Ids that may be no one animal. `names` has one for each sighting, if the table is a list.

    A match that was not sure would count as a new animal that is never seen again. And a word among
    codes that is seen oftener than any of them is more likely all the unmatched.
    """
    texts = set(map(text_of, table.cells("id")))
    queried = sorted(x for x in texts if "?" in x)
    animals, rows = np.unique([] if names is None else names, return_counts=True)
    is_odd = _are_unlike_the_rest(animals) if len(animals) else np.zeros(0, dtype=bool)
    crowds = set(animals[is_odd & (rows > rows[~is_odd].max(initial=1))])
    doubts = {
        "with a question mark, such as {}. Each counts as an animal of its own, which overstates "
        "abundance and understates survival": queried,
        "unlike the others and seen oftener than any, such as {}. Each counts as one animal, and "
        "may stand for many": sorted(x for x in texts if normalised(x) in crowds),
    }
    for words, ids in ((words, ids) for words, ids in doubts.items() if ids):
        said = words.format(f'"{ids[0]}"')
        mend = write(ignore={"values": ids[:_MOST_QUERIED]})
        table.doubt(f"has {counted(len(ids), 'id')} {said}. To leave them out, " + mend)


def refuse_crowds(table: Table, names: NDArray[np.str_], years: Floats, days: Floats) -> None:
    """One "animal" that is seen several times a day, year after year, is the unmarked ones.

    So is a word among codes that turns up nearly every year.

    A list of photographs repeats every animal, so each is held against the others.
    """
    animals, who = np.unique(names, return_inverse=True)
    visits, rows = np.unique(np.column_stack([who, years, days]), axis=0, return_counts=True)
    whose, in_all = visits[:, 0].astype(int), len(set(years))
    seen_in, repeated_in = (
        np.bincount(np.unique(x[:, :2], axis=0)[:, 0].astype(int), minlength=len(animals))
        for x in (visits, visits[rows > 1])
    )
    is_named = np.array([bool(_NO_ANIMAL.fullmatch(x)) for x in animals]) & (seen_in > 1)
    is_odd = _are_unlike_the_rest(animals)
    is_crowd = is_named | (is_odd & (seen_in >= max(3, 0.8 * in_all)))
    for animal in np.flatnonzero((repeated_in >= max(2, 0.6 * in_all)) & (len(animals) > 1))[:500]:
        its, others = rows[whose == animal], rows[whose != animal]
        # Without days, a resident is seen far oftener than the rest.
        can_tell = (days % 100).all() or np.mean(others > 1) < 0.1
        margin = max(others.mean() / 2, 5 * others.std() / np.sqrt(len(its)))
        is_crowd[animal] |= can_tell and its.mean() > others.mean() + margin
    if crowds := animals[is_crowd].tolist():
        table.fail(
            f"has the id {shown(crowds)} in {np.isin(names, crowds).sum():,} rows, year after "
            "year, so it may stand for many animals, such as the unmarked. If so, "
            + write(ignore={"values": crowds})
            + "; if it is one animal, name it as the others are named, and give it one row a day"
        )


def _are_unlike_the_rest(animals: NDArray[np.str_]) -> NDArray[np.bool_]:
    """Words, or a nought, among codes such as D012."""
    is_code = np.array([bool(re.search("[1-9]", x)) for x in animals])
    return ~is_code & (is_code.mean() >= 0.85)
