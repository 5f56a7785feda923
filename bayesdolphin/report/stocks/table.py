"""The stocks in one table, and in one picture."""

from collections import Counter
from collections.abc import Callable, Iterator

from bayesdolphin.basics.wording import cut_in_words, rounded_down
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.assessment.sheet.scenario_table import limit_cell
from bayesdolphin.report.assessment.sheet.verdict_words import IN_BRIEF
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import ABSENT, Picture, ShownColumn, ShownTable
from bayesdolphin.report.pens import AT_LIMIT, DATA, Pen
from bayesdolphin.report.phrases import (
    animals,
    decimals,
    how_likely,
    interval,
    quoted,
    share_of_stock,
)
from bayesdolphin.results.findings.judgement import Judgement
from bayesdolphin.results.overview import Overview, StockEntry, Summed, limit_in_animals

_MOST_IN_A_PICTURE = 20
_SPAN_FOR_LOG_AXIS = 10
_LIMIT = Pen(AT_LIMIT.colour, "", "D")


def verdicts(overview: Overview) -> str:
    """The sentences that open the document."""
    entries, count = overview.entries, len(overview.entries)
    kinds = Counter(x.judged.verdict if x.judged else "failed" for x in entries)
    too_high = [x.listed.stock for x in entries if x.judged and x.judged.verdict == "too_high"]
    sentences = []
    if too_high:
        sentences.append(
            f"Bycatch is too high for {len(too_high)} of the {count} stocks: {quoted(too_high)}."
        )
    elif kinds["within"] == count:
        sentences.append(f"Bycatch is not too high for any of the {count} stocks.")
    else:
        sentences.append(f"Bycatch is not too high for {kinds['within']} of the {count} stocks.")
    if capped := kinds["within_if_capped"]:
        sentences.append(f"For {capped}, the number caught must be capped.")
    if unknown := kinds["unknown"] + kinds[None]:
        sentences.append(f"For {unknown}, it is not known whether it is too high.")
    if failed := kinds["failed"]:
        sentences.append(f"The assessment failed for {failed}.")
    return " ".join(sentences)


def stocks_table(overview: Overview) -> ShownTable:
    entries = overview.entries

    def column(head: str, cell: Callable[[BycatchStatus], str], total: str = ABSENT) -> ShownColumn:
        cells = [cell(BycatchStatus(x.judged.found)) if x.judged else ABSENT for x in entries]
        return ShownColumn(head, [*cells, total])

    columns = [
        ShownColumn("Stock", [*(each.listed.stock for each in entries), "Total"]),
        column("Abundance", _abundance, _total(overview, "abundance")),
        column("Year of abundance", lambda x: str(x.found.known_year or ABSENT)),
        column("Lambda", lambda x: interval(x.found.quantities["lambda"], decimals(3), "\n")),
        column("Bycatch a year", _bycatch, _total(overview, "bycatch")),
        column("PBR", _pbr),
        column("Limit", lambda x: limit_cell(x.found)),
        column("Cut", _cut),
        column("Risk", lambda x: how_likely(x.found, x.risk, True, x.allowed)),
        ShownColumn("Verdict", [*map(_verdict, entries), ABSENT]),
    ]
    return ShownTable.of(" ".join(_notes(overview)), columns)


def _abundance(status: BycatchStatus) -> str:
    size = status.found.quantities.get("abundance")
    return interval(size, animals(size), "\n") if size else ABSENT


def _bycatch(status: BycatchStatus) -> str:
    if caught := status.caught:
        return interval(caught, animals(caught), "\n")
    return interval(status.found.quantities.get("bycatch_rate"), share_of_stock, "\n")


def _total(overview: Overview, quantity: Summed) -> str:
    total, count = overview.total(quantity)
    if total is None:
        return ABSENT
    figure = interval(total, animals(total), "\n")
    return figure if count == len(overview.entries) else f"{figure}\nof {count} only"


def _pbr(status: BycatchStatus) -> str:
    pbr = status.found.limit("pbr")
    return rounded_down(pbr.animals.median) if pbr and pbr.animals else ABSENT


def _cut(status: BycatchStatus) -> str:
    if status.cut is None:
        return "all" if status.is_too_high and status.limit and not status.limit.value else ABSENT
    return cut_in_words(status.enough_for_the_limit(status.cut)) if status.cut else "none"


def _verdict(entry: StockEntry) -> str:
    if entry.findings is None or (judged := entry.judged) is None:
        return "failed"
    lines = [IN_BRIEF[judged.verdict] if judged.verdict else "no bycatch given"]
    if judged.schedule:
        lines.append("as planned")
    if not judged.is_too_high and any(Judgement(x).is_too_high for x in entry.findings.scenarios):
        lines.append(
            "but is in a scenario" if judged.verdict == "within" else "too high in a scenario"
        )
    if entry.findings.has_failed:
        lines.append("a check failed")
    return "\n".join(lines)


def _notes(overview: Overview) -> Iterator[str]:
    assessed = [(x.findings, x.judged) for x in overview.entries if x.findings and x.judged]
    yield "Brackets hold 90% intervals. Lambda is the yearly growth factor."
    yield "PBR, or potential biological removal, is a formula from US law, for comparison."
    if all(judged.found.outlook for _, judged in assessed):
        yield "The risk is that of missing the stock's objective."
    else:
        yield "The risk is that of missing the objective or, with none, of exceeding the limit."
    if any(findings.scenarios[1:] for findings, _ in assessed):
        yield "Each row is for the stock's first scenario, or for its weighted scenarios together."
    yield "Totals take the stocks as independent, so they need not equal the sum of the rows."
    if len({judged.found.known_year for _, judged in assessed}) > 1:
        yield "The abundances are of different years."
    yield "Limits are not added up, since one stock's cannot be spent on another."


def stocks_pictures(overview: Overview) -> Iterator[Picture]:
    """Each stock's bycatch beside its limit, a page of stocks at a time."""
    rows, absent = [], []
    for each in overview.entries:
        judged = each.judged
        if judged and judged.caught and (limit := limit_in_animals(judged)) is not None:
            rows.append((each.listed.stock, judged.caught, limit))
        else:
            absent.append(each.listed.stock)
    sizes = [max(caught.q95, limit) for _, caught, limit in rows]
    is_log = bool(sizes) and max(sizes) > _SPAN_FOR_LOG_AXIS * max(min(sizes), 1)
    notes = ["Today's bycatch of each stock, with its 90% interval, beside its limit."]
    notes += ["The scale is logarithmic."] if is_log else []
    notes += [f"There is nothing to draw for {quoted(absent)}."] if absent else []
    for start in range(0, len(rows), _MOST_IN_A_PICTURE):
        some = rows[start : start + _MOST_IN_A_PICTURE]
        plot = Plot.of_rows("Animals a year", [name for name, *_ in some])
        plot.figure.set_figwidth(8.4)
        for row, (_, caught, limit) in enumerate(some):
            plot.interval(row - 0.1, caught, DATA, "Bycatch")
            plot.line(limit, row + 0.15, _LIMIT, "The limit").set_clip_on(False)
        if is_log:
            plot.axes.set_xscale("symlog", linthresh=1)
        plot.axes.set_xlim(0, (1.5 if is_log else 1.05) * max(*sizes, 1))
        plot.axes.grid(axis="x", alpha=0.3)
        plot.in_animals("x")
        yield plot.picture(" ".join(notes))
