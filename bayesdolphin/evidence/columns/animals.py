"""What the tables of examined animals share: ages, sexes, states and counts."""

from dataclasses import replace

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import write
from bayesdolphin.basics.wording import counted
from bayesdolphin.evidence.columns import groups
from bayesdolphin.evidence.columns.spellings import IS_FEMALE, Meanings
from bayesdolphin.model.distributions import Floats
from bayesdolphin.tables.cells import rough_number
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.table import Table


def count_column(name: str, required: bool = False) -> Column:
    return Column(name, "amount", required, high=1e9, lookalikes=(name,))


AGE = Column("age", "class", high=largest.AGE)
SEX = Column("sex", "label", required=False, lookalikes=("gender", "sexe", "sexo"))
COUNT = replace(count_column("count"), lookalikes=("n", "number", "frequency", "freq"))

_GAP_IN_AGES = 15


def keep_sex(table: Table, sex: str) -> None:
    """Leave out the other sex. Any groups that are left in the table are questioned."""
    if sex == "female" and "sex" in table:
        table.refuse_block_labels(table.positions["sex"])
        table.leave_out(table.words("sex", IS_FEMALE) != 1, "a male or unsexed animal")
    is_unsexed = sex == "female" and "sex" not in table
    groups.question_groups(table, *([groups.sex] if is_unsexed else []))


def age_classes(table: Table) -> tuple[Floats, Floats]:
    """Each row's age, or the first and last age of its class; the last is infinite for 12+.

    A plus on 0, or on every age, only says that the animal is past that birthday. Classes such as
    0-5 and 5-10 share an end, which belongs to the later one.
    """
    first = table.numbers("age")
    table.raise_faults()
    last = table.parsed("age", lambda cell: table.format.span(cell)[1])
    is_open = np.isinf(last)
    is_birthday = is_open & ((first == 0) | (is_open.all() and np.ptp(first) > 0))
    last = np.where(is_birthday, first, last)
    is_range = table.marks(table.positions["age"], lambda x: "<" not in str(x)) & (last > first)
    if np.isin(last[is_range], first[is_range]).any():
        last = last - is_range
    return first, last


def doubt_outlying_ages(table: Table, ages: Floats, counts: Floats) -> None:
    """A code for "unknown" shows as a heap of animals far beyond all the others."""
    if len(distinct := np.unique(ages[counts > 0])) < 2:
        return
    older, oldest = distinct[-2:]
    heap = counts[ages == oldest].sum()
    is_apart = oldest - older >= _GAP_IN_AGES and (heap > 2 or oldest > 3 * older)
    if is_apart and oldest >= 50:
        table.doubt(
            f"has {counted(int(heap), 'animal')} aged {oldest:g}, and no other over {older:g}. If "
            "that stands for an unknown age, "
            + write(ignore={"values": [int(oldest) if oldest % 1 == 0 else float(oldest)]})
        )


def counts_of(table: Table) -> Floats:
    return table.numbers("count", whole=True) if "count" in table else np.ones(len(table.rows))


def holds_counts(table: Table, column: str) -> bool:
    """Whether a column counts animals, or else gives each one's state as a word, 0 or 1."""
    if table.source.codes.keys() & {"mature", "immature"}:
        return False
    return bool(table.marks(table.positions[column], lambda x: rough_number(x) > 1).any())


def counts_by_state(table: Table, column: str, states: Meanings) -> tuple[Floats, Floats]:
    """Each row's animals in the state that counts as 1, and in all."""
    table.leave_out(np.isnan(table.words(column, states)), f"no {column}")
    if "count" in table:
        table.leave_out_missing("count")
    return counts_of(table) * table.words(column, states), counts_of(table)


def part_of_examined(table: Table, part: str, examined: str) -> tuple[Floats, Floats]:
    """Where none were examined, a blank for the part can only mean none."""
    is_none = table.marks(table.positions[examined], lambda x: rough_number(x) == 0)
    table.leave_out(is_none & table.missing(part), "none examined")
    return pair_of_counts(table, part, examined)


def pair_of_counts(table: Table, first: str, second: str) -> tuple[Floats, Floats]:
    table.leave_out(table.missing(first) & table.missing(second), "no counts")
    for name in (first, second):
        table.refuse(table.missing(name), name, "but the row has another count. Write 0 for none")
    return table.numbers(first, whole=True), table.numbers(second, whole=True)
