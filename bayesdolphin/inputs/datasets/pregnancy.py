"""Mature females found pregnant or not."""

from dataclasses import dataclass, field
from pathlib import Path

from bayesdolphin.inputs.assessment.schema.reproduction import Pregnancy
from bayesdolphin.inputs.datasets.animals import (
    IS_MATURE,
    SEX,
    YES_OR_NO,
    count_column,
    counts_by_state,
    keep_sex,
    pair_of_counts,
)
from bayesdolphin.inputs.datasets.unread_columns import (
    refuse_unread_counts,
)
from bayesdolphin.inputs.tables.reader import read_table
from bayesdolphin.inputs.tables.table import Table
from bayesdolphin.records import TableNote


@dataclass(frozen=True)
class PregnancyCounts:
    pregnant: int
    mature: int
    note: TableNote | None = field(compare=False)


def read_pregnancy(source: Pregnancy, folder: Path) -> PregnancyCounts:
    if source.file is None:
        return PregnancyCounts(source.pregnant or 0, source.mature or 0, None)
    columns = [
        count_column("pregnant", required=True),
        count_column("mature"),
        count_column("count"),
        SEX,
    ]
    table = read_table(source.at(source.file), folder, columns)
    keep_sex(table, "female")
    if "mature" in table and _holds_counts(table, "mature"):
        pregnant, mature = pair_of_counts(table, "pregnant", "mature")
        table.refuse(pregnant > mature, "pregnant", "which is more than the mature females")
    else:
        if "mature" in table:
            table.leave_out_unknown("mature", IS_MATURE)
            is_mature = table.words("mature", IS_MATURE)
            conflict = (is_mature == 0) & (table.words("pregnant", YES_OR_NO) == 1)
            table.refuse(conflict, "pregnant", "but the female is immature")
            table.leave_out(is_mature == 0, "an immature female")
        pregnant, mature = counts_by_state(table, "pregnant", YES_OR_NO)
        if "count" not in table and not source.one_animal_a_row:
            refuse_unread_counts(table)
    note = table.finish()
    if mature.sum() == 0:
        table.fail("counts no mature females")
    return PregnancyCounts(int(pregnant.sum()), int(mature.sum()), note)


def _holds_counts(table: Table, column: str) -> bool:
    """Whether a column counts animals, or else gives each one's state as a word, 0 or 1."""
    if table.source.codes.keys() & {"mature", "immature"}:
        return False
    cells = {str(cell).removesuffix(".0") for cell in table.cells(column)}
    return any(cell[:1].isdigit() and cell not in ("0", "1") for cell in cells)
