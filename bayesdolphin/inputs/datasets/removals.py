"""The animals killed in each past year."""

from pathlib import Path

import numpy as np

from bayesdolphin.inputs import limits
from bayesdolphin.inputs.datasets.yearly import (
    CV,
    YEAR,
    Estimates,
    in_order,
    log_sd_of,
    refuse_repeats,
    refuse_stray_years,
    require,
)
from bayesdolphin.inputs.tables.options import TableFile
from bayesdolphin.inputs.tables.reader import read_table
from bayesdolphin.inputs.tables.table import Column


def read_removals(source: TableFile, folder: Path) -> Estimates:
    table = read_table(source, folder, [YEAR, Column("bycatch"), CV])
    require(table, "year", "bycatch")
    year, bycatch = table.numbers("year", "year"), table.numbers("bycatch")
    log_sd = np.nan_to_num(log_sd_of(table))
    refuse_repeats(table, list(year), "Sum each year's removals into one row")
    refuse_stray_years(table, year, limits.GAP_IN_HISTORY)
    return in_order(year, bycatch, log_sd, table.finish())
