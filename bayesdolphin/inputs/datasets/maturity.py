"""Females found mature or immature, by age."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from bayesdolphin.inputs.assessment.distributions import Floats
from bayesdolphin.inputs.assessment.schema.reproduction import Maturity
from bayesdolphin.inputs.datasets.animals import (
    AGE,
    IS_MATURE,
    SEX,
    count_column,
    counts_by_state,
    is_open_class,
    keep_sex,
    pair_of_counts,
)
from bayesdolphin.inputs.datasets.unread_columns import (
    refuse_unread_counts,
)
from bayesdolphin.inputs.tables.reader import read_table
from bayesdolphin.records import TableNote


@dataclass(frozen=True)
class MaturityCounts:
    """Females examined, and found mature, at each distinct age."""

    ages: Floats
    mature: Floats
    examined: Floats
    note: TableNote = field(compare=False)


def read_maturity(source: Maturity, folder: Path) -> MaturityCounts:
    columns = [
        AGE,
        count_column("mature", required=True),
        count_column("immature"),
        count_column("count"),
        SEX,
    ]
    table = read_table(source, folder, columns)
    keep_sex(table, source.sex)
    table.leave_out_missing("age")
    table.leave_out(is_open_class(table), "an open age class")
    if "immature" in table:
        mature, immature = pair_of_counts(table, "mature", "immature")
        examined = mature + immature
    else:
        mature, examined = counts_by_state(table, "mature", IS_MATURE)
        in_words = any(str(cell)[:1].isalpha() for cell in table.cells("mature"))
        if not (source.one_animal_a_row or (in_words and "count" in table)):
            refuse_unread_counts(table)
    ages = table.numbers("age", "age")
    note = table.finish()
    if not (seen := examined > 0).any():
        table.fail("counts no animals")
    distinct, index = np.unique(ages[seen].round(2), return_inverse=True)
    return MaturityCounts(
        distinct, np.bincount(index, mature[seen]), np.bincount(index, examined[seen]), note
    )
