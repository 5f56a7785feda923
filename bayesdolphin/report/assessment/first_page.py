"""The order of the first page, which can be handed over alone."""

from dataclasses import replace

from bayesdolphin.report.alerts import alerts
from bayesdolphin.report.assessment.sheet.advice_text import sheet
from bayesdolphin.report.assessment.sheet.scenario_table import scenario_table
from bayesdolphin.report.html import template
from bayesdolphin.report.parts import (
    Beside,
    Fold,
    Part,
    Picture,
    Remark,
    Section,
    folded,
    laid_out,
    titled,
)
from bayesdolphin.results.findings.whole import Findings


def first_page(findings: Findings, picture: Picture | None, rows: slice = slice(None)) -> Section:
    """The section of advice, whose table has only the scenarios in `rows`."""
    words = sheet(findings)
    parts: list[Part] = [
        *words.failures,
        Remark(words.lead, "lead"),
        Remark(words.sequel, "sequel"),
        *words.warnings,
        Beside([each for each in (words.risk, words.stock) if each], picture),
        replace(scenario_table(findings, rows), title="The scenarios"),
        Remark(words.footnote),
    ]
    return titled("Advice", "advice", parts)


def warnings_in_full(findings: Findings) -> Fold:
    """For an assessor who sees page one without the report's section on checks."""
    return folded("The warnings in full", alerts(findings.checks, len(findings.scenarios)))


def sheet_html(findings: Findings) -> str:
    """The first page without its picture, for notebooks and the app."""
    return template("pictured").render(
        opening=first_page(findings, None),
        compared=laid_out([warnings_in_full(findings)]),
        sections=[],
    )
