"""Estimates of abundance, and indices of it."""

from pathlib import Path

import numpy as np
from scipy import special

from bayesdolphin.errors import InputError
from bayesdolphin.inputs.assessment.schema.abundance import Index, Series, Surveys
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
from bayesdolphin.inputs.tables.reader import read_table
from bayesdolphin.inputs.tables.table import Column


def read_surveys(source: Surveys, folder: Path, recent_only: bool) -> Estimates:
    return _read_series(source, folder, 1, source.recent_years if recent_only else None)


def read_index(source: Index, folder: Path) -> Estimates:
    index = _read_series(source, folder, 1e-12, None)
    if np.ptp(index.year) == 0:
        raise InputError(
            f"{index.note.file} has an estimate for {index.year[0]:.0f} only. An index has a scale "
            "of its own, so it says nothing until it has two years. Add another, or remove it."
        )
    return index


def _read_series(source: Series, folder: Path, least: float, recent_years: int | None) -> Estimates:
    bounds = [Column(name, required=False, low=1e-9) for name in ("lower", "upper")]
    table = read_table(source, folder, [YEAR, Column("estimate", low=least), CV, *bounds])
    if "cv" not in table and not ("lower" in table and "upper" in table):
        table.fail("needs a column cv, or the columns lower and upper")
    table.leave_out_missing("estimate")
    require(table, "year")
    if recent_years and not table.faults and table.rows:
        year = table.numbers("year", "year")
        refuse_stray_years(table, year)
        old = year <= np.max(np.nan_to_num(year)) - recent_years
        table.leave_out(old, f"a year before the last {recent_years}")
    year, estimate = table.numbers("year", "year"), table.numbers("estimate")
    log_sd = log_sd_of(table)
    if "lower" in table and "upper" in table:
        lower, upper = table.numbers("lower"), table.numbers("upper")
        outside = (lower > estimate) | (upper < estimate)
        table.refuse(outside, "estimate", "which lies outside its own interval")
        width = 2 * special.ndtri((1 + source.probability) / 2)
        log_sd = np.where(np.isnan(log_sd), np.log(upper / lower) / width, log_sd)
    if not table.faults:
        table.refuse(~(log_sd > 0), "estimate", "but it has neither a cv above 0 nor an interval")
    if not source.replicates:
        mend = (
            "Add up strata into one estimate; if each covers the whole stock, set replicates = true"
        )
        refuse_repeats(table, list(year), mend)
    return in_order(year, estimate, log_sd, table.finish())
