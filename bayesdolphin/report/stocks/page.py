"""The outline of several stocks: their table and picture, and then the advice on each."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from bayesdolphin.report.assessment.sheet.advice_text import sheet
from bayesdolphin.report.canvas import house_style
from bayesdolphin.report.html import page
from bayesdolphin.report.parts import Alert, Outline, Part, Remark, Section, titled
from bayesdolphin.report.stocks.table import stocks_pictures, stocks_table, verdicts
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.results.overview import Overview, StockEntry


def index_page(overview: Overview, report: str | None) -> str:
    """`report` is the name of the page in each stock's folder, if there is one."""
    links = tuple(
        f"./{x.listed.folder}/{report}" if report and x.findings else "" for x in overview.entries
    )
    with house_style():
        return page(outline(overview, _in_brief, (*links, "")))


def outline(
    overview: Overview,
    advice: Callable[[StockEntry, Findings], Section],
    links: tuple[str, ...] = (),
) -> Outline:
    """Make and read it within `house_style`. `advice` gives the section of each assessed stock."""
    dates = sorted(
        {y for x in overview.entries if x.findings and (y := x.findings.provenance.date)}
    )
    opening: list[Part] = [
        Remark(verdicts(overview), "lead"),
        replace(stocks_table(overview), title="The stocks", links=links),
        *stocks_pictures(overview),
    ]

    def sections() -> Iterator[Section]:
        for each in overview.entries:
            name, faults = each.listed.stock, " ".join(each.listed.faults)
            if each.findings:
                yield replace(advice(each, each.findings), title=name, anchor="")
            else:
                yield titled(name, "", [Alert(True, faults, [], "Not assessed")])

    when = " to ".join(dict.fromkeys([*dates[:1], *dates[-1:]]))
    subtitle = f"Assessed on {when}." if dates else ""
    return Outline(overview.name, subtitle, titled("The stocks", "", opening), sections())


def _in_brief(entry: StockEntry, findings: Findings) -> Section:
    words = sheet(findings)
    return titled(
        "", "", [*words.failures, f"{words.lead} {words.sequel}", *words.warnings, words.risk]
    )
