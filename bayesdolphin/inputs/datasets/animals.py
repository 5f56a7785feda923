"""What the tables of examined animals share: ages, sexes, states and counts."""

import numpy as np

from bayesdolphin.inputs import limits
from bayesdolphin.inputs.assessment.distributions import Floats
from bayesdolphin.inputs.datasets.unread_columns import (
    refuse_unread_sex,
)
from bayesdolphin.inputs.tables.table import Column, Table

AGE = Column("age", high=limits.AGE)
SEX = Column("sex", required=False)
YES_OR_NO = {"yes": 1.0, "no": 0.0}
IS_MATURE = {"mature": 1.0, "immature": 0.0}


def count_column(name: str, required: bool = False) -> Column:
    return Column(name, required, high=1e9)


def keep_sex(table: Table, sex: str) -> None:
    if sex == "female" and "sex" not in table:
        refuse_unread_sex(table)
    elif sex == "female":
        table.refuse_merged_cells(table.positions["sex"])
        female = table.words("sex", {"female": 1.0, "male": 0.0, "unsexed": np.nan})
        table.leave_out(female != 1, "a male or unsexed animal")


def is_open_class(table: Table) -> np.ndarray:
    return np.array([str(cell).endswith("+") for cell in table.cells("age")], dtype=bool)


def counts_of(table: Table) -> Floats:
    return table.numbers("count", "whole") if "count" in table else np.ones(len(table.rows))


def counts_by_state(table: Table, column: str, states: dict[str, float]) -> tuple[Floats, Floats]:
    """Each row's animals in the state that counts as 1, and in all."""
    table.leave_out_unknown(column, states)
    if "count" in table:
        table.leave_out_missing("count")
    return counts_of(table) * table.words(column, states), counts_of(table)


def pair_of_counts(table: Table, first: str, second: str) -> tuple[Floats, Floats]:
    def both() -> tuple[Floats, Floats]:
        return table.numbers(first, "whole"), table.numbers(second, "whole")

    table.leave_out(np.isnan(both()).all(axis=0), "no counts")
    counts = both()
    if not table.faults:
        for name, column in zip((first, second), counts, strict=True):
            table.refuse(np.isnan(column), name, "but the row has another count. Write 0 for none")
    return counts
