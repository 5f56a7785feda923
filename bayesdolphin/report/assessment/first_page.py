"""The order of the first page, which can be handed over alone."""

from dataclasses import replace

from bayesdolphin.report.alerts import alerts
from bayesdolphin.report.assessment.sheet.advice_text import sheet
from bayesdolphin.report.assessment.sheet.scenario_table import scenario_table
from bayesdolphin.report.html import template
from bayesdolphin.report.parts import Answers, Part, Picture, Remark, Section, titled
from bayesdolphin.results.findings.whole import Findings


def first_page(findings: Findings, picture: Picture | None, rows: slice = slice(None)) -> Section:
    """The section of advice, whose table has only the scenarios in `rows`."""
    words = sheet(findings)
    parts: list[Part] = [
        *alerts(findings.checks, len(findings.scenarios)),
        Remark(words.lead, "lead"),
        Remark(words.scope, "scope"),
        Answers([(x.question, x.verdict, x.reasons) for x in words.answers], picture),
        replace(scenario_table(findings, rows), title="The scenarios"),
        Remark(words.stock, "stock"),
        Remark(words.footnote),
    ]
    return titled("Advice", "advice", parts)


def sheet_html(findings: Findings) -> str:
    """The first page without its picture, for notebooks and the app."""
    return template("sheet").render(opening=first_page(findings, None))
