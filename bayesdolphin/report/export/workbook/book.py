"""The workbook's sheets, in order. The first says what run it is, and carries its warnings."""

from collections.abc import Iterator

from bayesdolphin.report.alerts import alerts
from bayesdolphin.report.assessment.sheet.advice_text import sheet
from bayesdolphin.report.export.workbook import advice, sources, what_ifs, years
from bayesdolphin.report.export.workbook.cells import Cell, Worksheet
from bayesdolphin.report.export.workbook.writer import xlsx
from bayesdolphin.report.provenance import versions
from bayesdolphin.results.findings.whole import Findings

_SHEETS = (
    advice.scenarios,
    advice.options,
    advice.fixed_limits,
    what_ifs.differences,
    what_ifs.under_hypotheses,
    what_ifs.effects,
    what_ifs.impact,
    sources.fleets,
    sources.fleets_by_year,
    sources.measures,
    sources.other_deaths,
    years.stock_by_year,
)
_READING = (
    "The median is the middle estimate, and the 5th and 95th percentiles bound its 90% interval. "
    "Cells hold every digit that was worked out, which is more than the draws support. Quote the "
    "rounded figures of the advice. A chance of 0% or 100% means none or all of the draws."
)


def workbook(findings: Findings) -> bytes:
    """The content of tables.xlsx. A sheet with no rows is left out."""
    sheets = [made for each in _SHEETS if (made := each(findings)).rows]
    rows = [{"Item": item, "This assessment": text} for item, text in _about(findings, sheets)]
    about = Worksheet("About", "", [row for row in rows if row["This assessment"]], labels=0)
    return xlsx(findings.provenance.name, [about, *sheets])


def _about(findings: Findings, sheets: list[Worksheet]) -> Iterator[tuple[str, Cell]]:
    made, words = findings.provenance, sheet(findings)
    yield "Name", made.name
    for alert in alerts(findings.checks, len(findings.scenarios)):
        yield alert.kind, " ".join([alert.gist, *alert.details])
    yield "Advice", f"{words.lead} {words.sequel}".strip()
    yield "Objective and risk", words.risk
    yield "Basis", f"{words.stock} {words.footnote}".strip()
    yield "Reading the numbers", _READING
    yield from ((f"Sheet: {each.name}", each.holds) for each in sheets)
    yield "Assessment file", made.file_name
    yield "Assessed on", made.date
    yield "Draws and seed", f"{findings.draws:,} draws, from seed {made.seed}"
    yield "Versions", versions(made)
