"""What becomes of the summaries that were found: they are left out, asked about, or used."""

import numpy as np

from bayesdolphin.basics.faults import write
from bayesdolphin.basics.wording import number
from bayesdolphin.tables.header import text_of
from bayesdolphin.tables.summaries import Summaries, amounts_of, rough_values
from bayesdolphin.tables.sums import NEAR, agree
from bayesdolphin.tables.table import Marks, Table

_FEW_LABELS = 20


def leave_out_what_is_no_record(table: Table, found: Summaries) -> None:
    rows = {row for row, each in found.items() if not each.could_be_data}
    if rows:
        table.leave_out(np.array([row in rows for row, _ in table.rows], dtype=bool), "a total")


def settle(table: Table, found: Summaries, filtered: set[int], keeps_totals: bool) -> None:
    """A row that the user's filter picks by its label is data, as are totals without any parts.

    Args:
        keeps_totals: whether a year's total is used in place of its parts, if it covers them all.
    """
    if not found:
        return
    is_total = np.zeros(len(table.rows), dtype=bool)
    for index, summary in (
        (x, found[row]) for x, (row, _) in enumerate(table.rows) if row in found
    ):
        is_picked = summary.position in filtered
        is_total[index] = summary.is_sure and (summary.is_named or not is_picked)
        if not (summary.is_sure or is_picked):
            table.fault(index, summary.position, _question(table, found, summary.position))
    if is_total.all() or not is_total.any():
        return
    _doubt_what_does_not_add_up(table, found, is_total)
    is_whole = _whole_years(table, is_total) if keeps_totals else np.zeros_like(is_total)
    table.leave_out(is_total & ~is_whole, "a total")
    if (is_whole := is_whole[is_whole | ~is_total]).any():
        years = table.numbers("year")
        table.leave_out(np.isin(years, years[is_whole]) & ~is_whole, "a total in its place")


def _question(table: Table, found: Summaries, position: int) -> str:
    header, cells = table.header[position], table.cells_at(position)
    labels = list(dict.fromkeys(map(text_of, cells)))
    said = "which may be a total, or a summary of other rows. "
    if len(labels) > _FEW_LABELS or "" in labels:
        said += "Delete it if so; or, to list the labels of the rows that are data, "
        return said + write(where={header: ...})
    rows = {row for row, each in found.items() if each.position == position}
    doubted = {text_of(own[position]) for row, own in table.rows if row in rows}
    if_so = write(where={header: [x for x in labels if x not in doubted]})
    return said + "If so, " + if_so + "; if it is data, " + write(where={header: labels})


def _doubt_what_does_not_add_up(table: Table, found: Summaries, is_total: Marks) -> None:
    for row, cells in (table.rows[x] for x in np.flatnonzero(is_total)):
        if (summed := (summary := found[row]).sum_of_parts) is not None:
            header, label = table.header[summary.position], text_of(cells[summary.position])
            said = (
                f'has "{label}" in {table.grid.place(row)}, which is left out as a total, though '
                f"the other rows add up to more, {number(summed)}. If it is their mean, or they "
                "overlap, "
            )
            said += write(where={header: [label]}) + "; if they are to be added up, delete that row"
            table.doubt(said)
            return


def _whole_years(table: Table, is_total: Marks) -> Marks:
    """The one total, if any, in each year that covers all of that year's parts."""
    years = rough_values(table, "year")
    amounts = amounts_of(table)
    is_whole = np.zeros_like(is_total)
    for index in np.flatnonzero(is_total):
        its_year = years == years[index]
        covers = agree(np.nansum(amounts[its_year & ~is_total], axis=0), amounts[index], NEAR)
        is_whole[index] = covers and not is_whole[its_year].any()
    return is_whole
