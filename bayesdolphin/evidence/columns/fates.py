"""Unread columns that may say that an animal is dead, where it would be read as alive."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bayesdolphin.basics.faults import ignoring, write
from bayesdolphin.basics.wording import counted
from bayesdolphin.evidence.columns.unread_columns import words_of
from bayesdolphin.model.distributions import Floats
from bayesdolphin.tables.cells import Cell, is_missing, normalised, rough_number
from bayesdolphin.tables.header import text_of
from bayesdolphin.tables.table import Marks, Table

_DEATH = re.compile(r"dead|died|death|deceased|carcass|stranded|killed|bycaught|mort|muert[oa]")
_NO = {"", "0", "n", "no", "false"}
_FEW_LABELS = 30
_BEYOND_CHANCE = 0.02
_LONG_UNSEEN = 3  # years


def _labels(cells: list[Cell]) -> NDArray[np.str_]:
    known = {x: "" if is_missing(x) else normalised(x)[:200] for x in set(cells)}
    return np.array([known[x] for x in cells], dtype=str)


def _say_dead(header: str, labels: NDArray[np.str_]) -> Marks:
    """For deaths that are too few to make a pattern."""
    named = [x for x in set(labels) if any(map(_DEATH.fullmatch, words_of(x)))]
    is_asked = any(map(_DEATH.fullmatch, words_of(header)))
    return np.isin(labels, named + (["1", "y", "yes", "true", "x"] if is_asked else []))


def _states(labels: NDArray[np.str_]) -> Iterator[Marks]:
    """The rows of each label, and those that have anything at all in a column of remarks."""
    if len(distinct := np.unique(labels)) <= _FEW_LABELS:
        yield from (labels == x for x in distinct)
    if len(distinct) > 2 and "" in distinct:
        yield labels != ""


def refuse_unread_carcasses(
    table: Table, rows: NDArray[np.intp], names: NDArray[np.str_], periods: Floats, days: Floats
) -> None:
    """A value that only ever comes last for its animal may mean that it was found dead.

    There is one name, period and day for each record, and `rows` says where in the table it is. A
    carcass changes nothing if the animal was also seen alive in that year, or on that occasion.
    """
    who, when = np.unique(names, return_inverse=True)[1], np.unique(periods, return_inverse=True)[1]
    first, last = np.full(who.max() + 1, np.inf), np.zeros(who.max() + 1)
    np.minimum.at(first, who, days)
    np.maximum.at(last, who, days)
    is_last, is_return = days == last[who], days > first[who]
    returns = np.maximum(np.bincount(when, is_return), 1)
    chance = np.where(is_return, (np.bincount(when, is_return & is_last) / returns)[when], 1)
    visit = who * (when.max() + 1) + when
    for header, cells in table.unread():
        labels = _labels(cells)[rows]
        states, is_dead = list(_states(labels)), _say_dead(header, labels)
        is_dead &= ~np.isin(who, who[is_dead & ~is_last])
        final = [x for x in states if is_last[x].all() and not x.all()]
        is_an_aside = len(states) == 2 and any(
            (x & is_return).sum() > 2 and x.sum() < np.isin(when, when[x]).sum() / 2 for x in final
        )
        if is_an_aside or any(chance[x].prod() * len(states) < _BEYOND_CHANCE for x in final):
            is_dead |= np.any([x for x in final if (x & is_return).any()], axis=0)
        if not np.isin(visit[is_dead], visit[~is_dead]).all():
            _ask_of_carcasses(table, header, cells, np.isin(np.arange(len(cells)), rows[is_dead]))


def _ask_of_carcasses(table: Table, header: str, cells: list[Cell], is_dead: Marks) -> None:
    texts = np.array(list(map(text_of, cells)))
    index, others = int(is_dead.argmax()), sorted(set(texts[~is_dead].tolist()))
    mend = "delete such rows"
    if 0 < len(others) <= _FEW_LABELS and not np.isin(texts[is_dead], others).any():
        mend = "to keep the others, " + write(where={header: others})
    table.fail(
        f'has a column "{header}" in which "{texts[index][:60]}" only ever comes last for its '
        f"animal, as in {table.grid.place(table.rows[index][0])}. It may mean that the animal "
        "was dead. If so, " + mend + "; if all were alive, " + ignoring(header)
    )


def refuse_undated_deaths(table: Table, birth: Floats, death: Floats) -> None:
    """The dead share a value that most of the living lack, and some with no `death` have it too."""
    is_dated = np.isfinite(death)
    for header, cells in table.unread():
        labels = _labels(cells)
        is_dead = _say_dead(header, labels) if "calf" not in words_of(header) else is_dated
        # Words count only where the known dead have them too, or where they are all the cell says.
        if not is_dead[is_dated].any() and is_dated.any():
            is_dead = np.isin(labels, [x for x in set(labels) if _DEATH.fullmatch(x)])
        elif is_dated.any() and is_dead[is_dated].mean() < 0.5:
            is_dead = is_dated
        for is_alive in _states(labels):
            if _marks_the_living(is_alive, labels, birth, is_dated):
                is_remarked = (labels[is_alive] == "").all()  # so any remark may mean death
                is_dead = (is_dead | np.isin(labels, labels[is_dated]) | is_remarked) & ~is_alive
        if (is_undated := is_dead & ~is_dated).any():
            index = int(is_undated.argmax())
            table.fail(
                f"has {counted(int(is_undated.sum()), 'animal')} with no year of death, who would "
                f'count as alive, but whose "{header}" may mean dead, as "{text_of(cells[index])}" '
                f"does in {table.grid.place(table.rows[index][0])}. If so, give each the year in "
                "which it died or went missing; deleting their rows flatters survival. If they "
                "are alive, " + ignoring(header)
            )


def _marks_the_living(state: Marks, labels: NDArray[np.str_], birth: Floats, dead: Marks) -> bool:
    """None of the dead has it, which neither chance nor the youth of those who do can explain."""
    if not dead.any() or state[dead].any() or not (birth[state] < np.nanmax(birth[dead])).any():
        return False
    share, kinds = state[~dead].mean(), len(set(labels))
    is_plain = kinds <= 4 or set(labels[state]) <= _NO
    return bool(is_plain and share >= 0.25 and (1 - state.mean()) ** dead.sum() < _BEYOND_CHANCE)


def doubt_the_long_unseen(table: Table, birth: Floats, death: Floats) -> None:
    """A column of years that ends with each life, and is up to date for most of the living."""
    is_dated = np.isfinite(death)
    for header, cells in table.unread() if 0 < is_dated.sum() < len(death) else ():
        years = np.array(list(map(rough_number, cells)))
        latest = np.nanmax(years, initial=0)
        is_last_seen = np.mean(np.abs(years - death)[is_dated] <= 1) >= 0.8
        is_lost = ~is_dated & (birth <= years) & (years <= latest - _LONG_UNSEEN)
        if is_last_seen and is_lost.any():
            table.doubt(
                f"has {counted(int(is_lost.sum()), 'animal')} with no year of death whose "
                f'"{header}" is {latest - _LONG_UNSEEN:g} or earlier. Each counts as alive. If '
                "they are dead, give their years of death; if not, " + ignoring(header)
            )
