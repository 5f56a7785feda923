"""What a table of stocks says besides PBR: each one's name, listing and last survey."""

import math
import re

import numpy as np

from bayesdolphin.advice.rules.status import NamedStock
from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import write
from bayesdolphin.evidence.columns.spellings import YES_OR_NO
from bayesdolphin.evidence.columns.unread_columns import parting_columns
from bayesdolphin.evidence.columns.yearly import require
from bayesdolphin.tables.cells import Cell, CellError, has_failed, is_missing, normalised
from bayesdolphin.tables.header import Column, text_of
from bayesdolphin.tables.table import Table

STOCK = Column("stock", "label")
_LISTINGS = ("listed", "depleted", "endangered", "threatened", "esa", "esa_listed", "esa_status")
_SURVEY_YEARS = ("survey_yr", "survey", "survey_date", "last_survey", "last_survey_year")
STATUS_COLUMNS = (
    STOCK,
    Column("listed", "label", required=False, lookalikes=_LISTINGS),
    # As a "year", it would have the reader take stocks without one for totals.
    Column("survey_year", "label", required=False, lookalikes=_SURVEY_YEARS),
)
_EARLIEST_SURVEY = 1900
_SEVERAL_YEARS = re.compile(r"\d{4}(\s*([-/,;&\u2010-\u2015]|and|to)\s*\d{4})+", re.ASCII)
_ANSWERS = {word: value for value, words in YES_OR_NO.values() for word in words}


def name_key(cell: Cell) -> str:
    """A name without regard to case, spacing or a footnote's star."""
    return normalised(cell).strip(".,;*_")


def name_keys(table: Table, column: str) -> list[str]:
    """Each row's name. A row without one is a fault."""
    require(table, column)
    failed = table.marks(table.positions[column], has_failed)
    table.refuse(failed, column, "which is a spreadsheet's error. Mend its formula")
    cells = table.cells(column)
    known = {cell: name_key(cell) for cell in set(cells)}
    return [known[cell] for cell in cells]


def how_to_join(table: Table, column: str, keys: list[object]) -> str | None:
    """The key that makes names of several columns, if unread ones tell the rows apart."""
    if not (parting := parting_columns(table, keys)):
        return None
    uses, width = table.account.uses, table.account.width
    own = [table.header[x] for x, use in uses.items() if use == column and x < width]
    return write(columns={column: [*own, *parting]})


def named_stocks(table: Table) -> list[NamedStock]:
    """One for each row of a table that was opened with `STATUS_COLUMNS`."""
    if len(table.rows) > largest.STOCKS:
        table.fail(f"has over {largest.STOCKS:,} stocks. Split it, and the deaths with it")
    _refuse_repeated_stocks(table)
    listed = years = np.full(len(table.rows), np.nan)
    if "listed" in table:
        listed = table.parsed("listed", _yes_or_no)
        _refuse_unread_listings(table, listed)
    if "survey_year" in table:
        years = table.parsed("survey_year", lambda cell: _survey_year(table, cell))
    return [
        NamedStock(
            name=text_of(name),
            is_listed=None if math.isnan(is_listed) else bool(is_listed),
            survey_year=None if math.isnan(year) else int(year),
        )
        for name, is_listed, year in zip(table.cells("stock"), listed, years, strict=True)
    ]


def _refuse_repeated_stocks(table: Table) -> None:
    keys = name_keys(table, "stock")
    first = {key: index for index, key in reversed(list(enumerate(keys)))}
    is_repeat = np.array([first[key] != index for index, key in enumerate(keys)], dtype=bool)
    if (is_repeat := is_repeat & ~table.missing("stock")).any():
        mend = "Give each stock one row, and a name of its own"
        if joined := how_to_join(table, "stock", list(keys)):
            mend += "; or, to join columns into its name, " + joined
        table.refuse(is_repeat, "stock", "which repeats an earlier row. " + mend)


def _yes_or_no(cell: Cell) -> float:
    if normalised(cell) in _ANSWERS:
        return _ANSWERS[normalised(cell)]
    if is_missing(cell):
        return math.nan
    raise CellError("but must be yes or no. Write yes for a stock that is listed or depleted")


def _refuse_unread_listings(table: Table, listed: np.ndarray) -> None:
    """A depleted stock is strategic too, so a second such column must not be passed over."""
    for header, cells in table.unread():
        if normalised(header) in _LISTINGS:
            is_yes = np.array([_ANSWERS.get(normalised(x)) == 1 for x in cells], dtype=bool)
            problem = f'but "{header}" is yes. Write yes for a stock that is listed or depleted'
            table.refuse(is_yes & (listed != 1), "listed", problem)


def _survey_year(table: Table, cell: Cell) -> float:
    """The last, where several are given, as in 2016-2018."""
    if is_missing(cell):
        return math.nan
    try:
        if isinstance(cell, str) and _SEVERAL_YEARS.fullmatch(cell):
            year = max(map(float, re.findall(r"\d{4}", cell)))
        else:
            year = table.format.year(cell)
    except CellError:
        year = math.nan
    if not _EARLIEST_SURVEY <= year <= largest.LATEST_YEAR:
        raise CellError("but must be the year of the last survey, such as 2021, or NA")
    return year
