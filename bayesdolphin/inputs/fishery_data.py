"""Tables of observers' records, surveys, removals, and draws from other analyses."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy import special

from bayesdolphin.errors import InputError
from bayesdolphin.inputs import limits
from bayesdolphin.inputs.cells import CellError, NumberFormat, is_missing
from bayesdolphin.inputs.distributions import Floats
from bayesdolphin.inputs.grid import normalised, read_grid
from bayesdolphin.inputs.schema.abundance import Index, Series, Surveys
from bayesdolphin.inputs.schema.bycatch import Observer
from bayesdolphin.inputs.schema.table import DrawsFile, TableFile
from bayesdolphin.inputs.schema.value import Quantity
from bayesdolphin.inputs.table import Column, Table
from bayesdolphin.inputs.table_reader import read_table
from bayesdolphin.inputs.unread_columns import refuse_parts_of_draws, words_of
from bayesdolphin.records import TableNote

_YEAR = Column("year", high=limits.LATEST_YEAR)
_LONGEST_GAP = 50
_CV = Column("cv", required=False, high=3)


@dataclass(frozen=True)
class ObserverRecords:
    """One entry for each year and fleet, in that order. `fleet` indexes `fleet_names`."""

    year: Floats
    fleet: np.ndarray
    fleet_names: tuple[str, ...]
    observed_effort: Floats
    total_effort: Floats
    animals: Floats
    events: Floats | None
    note: TableNote = field(compare=False)


@dataclass(frozen=True)
class Estimates:
    """Yearly estimates in order, each with the standard deviation of its logarithm."""

    year: Floats
    estimate: Floats
    log_sd: Floats
    note: TableNote = field(compare=False)


@dataclass(frozen=True)
class Draws:
    values: Floats
    note: TableNote = field(compare=False)


def read_observer(source: Observer, folder: Path) -> ObserverRecords:
    columns = [
        _YEAR,
        Column("observed_effort"),
        Column("total_effort"),
        Column("animals", high=1e9),
    ]
    columns += [Column("fleet", required=False), Column("events", required=False, high=1e9)]
    table = read_table(source, folder, columns)
    if len(table.rows) > limits.OBSERVER_ROWS:
        table.fail(f"has over {limits.OBSERVER_ROWS:,} rows. Sum it by year and fleet")
    _require(table, "year", "total_effort", *(["fleet"] if "fleet" in table else []))
    year, total = table.numbers("year", "year"), table.numbers("total_effort")
    _refuse_stray_years(table, year)
    observed = np.nan_to_num(table.numbers("observed_effort"))
    table.refuse(observed > total, "observed_effort", "which is more than the total effort")
    animals = _captures(table, "animals", observed)
    events = _captures(table, "events", observed) if "events" in table else None
    if events is not None:
        wrong = (events > animals) | ((events == 0) & (animals > 0))
        table.refuse(wrong, "events", "but every event has an animal, and every animal an event")
    cells = table.cells("fleet") if "fleet" in table else [""] * len(year)
    labels = [normalised(cell).strip(".,;*") for cell in cells]
    names, fleet = np.unique(labels, return_inverse=True)
    _refuse_repeats(table, list(zip(year, fleet, strict=True)), "Sum them, or add a fleet column")
    note = table.finish()
    if not observed.any():
        table.fail("has no observed effort, so it says nothing of the bycatch rate")
    order = np.lexsort((fleet, year))
    return ObserverRecords(
        year[order],
        fleet[order],
        tuple(map(str, names)),
        observed[order],
        total[order],
        animals[order],
        None if events is None else events[order],
        note,
    )


def _captures(table: Table, column: str, observed: Floats) -> Floats:
    counts = table.numbers(column, "whole")
    blank = _blank(table, column)
    table.refuse(blank & (observed > 0), column, "but effort was observed. Write 0 for none")
    table.refuse((counts > 0) & (observed == 0), column, "but no effort was observed")
    return np.nan_to_num(counts)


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
    table = read_table(source, folder, [_YEAR, Column("estimate", low=least), _CV, *bounds])
    if "cv" not in table and not ("lower" in table and "upper" in table):
        table.fail("needs a column cv, or the columns lower and upper")
    table.leave_out_missing("estimate")
    _require(table, "year")
    if recent_years and not table.faults and table.rows:
        year = table.numbers("year", "year")
        _refuse_stray_years(table, year)
        old = year <= np.max(np.nan_to_num(year)) - recent_years
        table.leave_out(old, f"a year before the last {recent_years}")
    year, estimate = table.numbers("year", "year"), table.numbers("estimate")
    log_sd = _log_sd(table)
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
        _refuse_repeats(table, list(year), mend)
    return _in_order(year, estimate, log_sd, table.finish())


def read_removals(source: TableFile, folder: Path) -> Estimates:
    table = read_table(source, folder, [_YEAR, Column("bycatch"), _CV])
    _require(table, "year", "bycatch")
    year, bycatch = table.numbers("year", "year"), table.numbers("bycatch")
    log_sd = np.nan_to_num(_log_sd(table))
    _refuse_repeats(table, list(year), "Sum each year's removals into one row")
    _refuse_stray_years(table, year, limits.GAP_IN_HISTORY)
    return _in_order(year, bycatch, log_sd, table.finish())


def read_draws(source: DrawsFile, folder: Path, quantity: Quantity, key: str) -> Draws:
    """The column named `value`, or after the key, or else the table's only column."""
    file = source.at(source.draws)
    if "value" not in file.columns:
        names = ["value", *key.split(".")[::-1]]
        file = file.model_copy(update={"columns": {"value": _draws_header(file, folder, names)}})
    table = read_table(
        file, folder, [Column("value", True, quantity.range.low, quantity.range.high)]
    )
    refuse_parts_of_draws(table)
    table.leave_out_missing("value")
    values = table.numbers("value")
    note = table.finish()
    if len(values) < 20:
        table.fail(f"has only {len(values)} draws. Give at least 20, and better a thousand")
    return Draws(values, note)


def _draws_header(file: TableFile, folder: Path, names: list[str]) -> str:
    def score(cells: list[str]) -> float:
        words = [cell for cell in cells if cell and not _is_number(cell)]
        return len(set(names) & set(cells)) + (len(words) > 0) / 2 + len(cells) / 1e6

    header = read_grid(folder / file.file, score, file.sheet, file.encoding).header
    by_label = {normalised(cell): cell for cell in header if cell}
    candidates = [name for name in names if name in by_label] or [
        label for label in by_label if label not in ("draw", "chain", "iteration", "index")
    ]
    if candidates[:1] and (candidates[0] in names or len(candidates) == 1):
        if candidates[0] in {"abundance", "bycatch", "rate"} - set(names):
            raise InputError(f"{file.file} holds draws of {candidates[0]}, and of nothing else.")
        if words_of(candidates[0]) & {"log", "ln", "log10", "logit"}:
            raise InputError(f"{file.file} holds {candidates[0]}. Give draws on the natural scale.")
        if _is_number(candidates[0]):
            raise InputError(f'{file.file} has no header. Add a first row that says "value".')
        return by_label[candidates[0]]
    raise InputError(f'{file.file} has several columns. Choose with columns = {{ value = "..." }}.')


def _is_number(text: str) -> bool:
    try:
        NumberFormat("," if "," in text else ".").number(text)
    except CellError:
        return False
    return True


def _log_sd(table: Table) -> Floats:
    cv = table.numbers("cv") if "cv" in table else np.full(len(table.rows), np.nan)
    return np.sqrt(np.log1p(cv**2))


def _in_order(year: Floats, estimate: Floats, log_sd: Floats, note: TableNote) -> Estimates:
    order = np.lexsort((estimate, year))
    return Estimates(year[order], estimate[order], log_sd[order], note)


def _blank(table: Table, column: str) -> np.ndarray:
    return np.array(list(map(is_missing, table.cells(column))), dtype=bool)


def _require(table: Table, *columns: str) -> None:
    """Leaving out such a row would understate bycatch, or misplace it."""
    for column in columns:
        table.refuse(_blank(table, column), column, "but every row needs one")


def _refuse_stray_years(table: Table, year: Floats, gap: int = _LONGEST_GAP) -> None:
    """Which rows count as recent hangs on the years, so 23 or 2203 for 2023 must not pass."""
    if (known := np.sort(year[~np.isnan(year)])).size:
        runs = np.split(known, np.flatnonzero(np.diff(known) > gap) + 1)
        main = max(runs, key=len)
        problem = (
            f"which is over {gap} years from the others. Correct it, or leave it out with `where`"
        )
        table.refuse((year < main[0]) | (year > main[-1]), "year", problem)


def _refuse_repeats(table: Table, keys: list[object], mend: str) -> None:
    first = {key: index for index, key in reversed(list(enumerate(keys)))}
    repeated = np.array([first[key] != index for index, key in enumerate(keys)], dtype=bool)
    table.refuse(repeated, "year", f"which repeats an earlier row. {mend}")
