"""The report's outline, and the page that shows it. The Word document has the same outline."""

from collections.abc import Iterator
from dataclasses import replace

from bayesdolphin.report.assessment import (
    checks_section,
    comparison_section,
    decision_table,
    effects_section,
    fleets_section,
    growth,
    inputs_section,
    limits_section,
    measures_section,
    methods_section,
    through_time,
    what_drives,
)
from bayesdolphin.report.assessment.advice_picture import advice_picture
from bayesdolphin.report.assessment.first_page import first_page, warnings_in_full
from bayesdolphin.report.assessment.option_notes import notes
from bayesdolphin.report.assessment.options import options_table
from bayesdolphin.report.assessment.plotted_result import PlottedResult
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus, weighed_together
from bayesdolphin.report.assessment.sheet.scenario_table import scenario_table
from bayesdolphin.report.assessment.slider import slider
from bayesdolphin.report.canvas import house_style
from bayesdolphin.report.html import page, template
from bayesdolphin.report.parts import (
    Heading,
    Outline,
    Panel,
    Panels,
    Part,
    Section,
    Slider,
    headed,
    laid_out,
    titled,
)
from bayesdolphin.results.storage import Stored


def outline(stored: Stored) -> Outline:
    """The report's title, first page and sections. Make and read it within `house_style`."""
    result, made = PlottedResult(stored), stored.findings.provenance
    return Outline(
        made.name,
        f"Assessed on {made.date}." if made.date else "",
        _first_page(result, slice(len(result.scenarios))),
        filter(None, _sections(result)),
    )


def _sections(result: PlottedResult) -> Iterator[Section]:
    """All that follows the first page. A section with no parts is left out."""
    yield titled("The other scenarios", "", _undrawn(result))
    yield _what_ifs(result)
    yield titled("Growth", "growth", growth.section(result))
    yield titled("The scenarios compared", "compared", comparison_section.section(result))
    yield _effects(result)
    yield _options(result)
    yield titled("Measures", "measures", measures_section.section(result))
    yield titled("Where the deaths come from", "fleets", fleets_section.section(result))
    yield titled("What drives the advice", "drivers", what_drives.section(result))
    yield titled("Bycatch and the fixed limits", "limits", limits_section.section(result))
    yield titled("The stock through time", "through-time", through_time.section(result))
    yield titled("Inputs and data", "inputs", inputs_section.section(result))
    yield titled("Checks", "checks", checks_section.section(result))
    yield titled("Methods and glossary", "methods", methods_section.section(result))


def assessment_page(stored: Stored) -> str:
    """The whole report as HTML."""
    with house_style():
        return page(outline(stored))


def pictured_advice(stored: Stored) -> str:
    """The first page and the options, with the scenarios side by side, as part of another page."""
    result = PlottedResult(stored)
    with house_style():
        is_one = len(result.scenarios) == 1
        compared = (
            []
            if is_one
            else [
                growth.growth_picture(result),
                limits_section.exceedance_picture(result),
                comparison_section.contributions_picture(result),
            ]
        )
        return template("pictured").render(
            opening=_first_page(result, slice(None)),
            compared=laid_out(
                [warnings_in_full(stored.findings), *headed("The scenarios compared", compared)]
            ),
            sections=filter(None, [_what_ifs(result), _effects(result), _options(result)]),
        )


def advice_section(stored: Stored) -> Section:
    """Page one alone, with every scenario in its table. Make it within `house_style`."""
    return _first_page(PlottedResult(stored), slice(None))


def _first_page(result: PlottedResult, rows: slice) -> Section:
    return first_page(result.stored.findings, advice_picture(result), rows)


def _undrawn(result: PlottedResult) -> Iterator[Part]:
    findings, drawn = result.stored.findings, len(result.scenarios)
    if findings.scenarios[drawn:]:
        yield ("Most pictures leave these scenarios out. All their figures are in summary.json.")
        yield scenario_table(findings, slice(drawn, None))


def _what_ifs(result: PlottedResult) -> Section:
    return titled("What-ifs", "", decision_table.section(result.stored.findings))


def _effects(result: PlottedResult) -> Section:
    return titled("Effects on births and survival", "effects", effects_section.section(result))


def _options(result: PlottedResult) -> Section:
    findings, are_several = result.stored.findings, len(result.scenarios) > 1

    def panel(
        status: BycatchStatus, label: str, moving: Slider | None = None, scope: str = ""
    ) -> Panel:
        table = options_table(status.found)
        parts = [
            Heading(label) if are_several else None,
            *notes(status),
            table and replace(table, title="Options"),
        ]
        return Panel(label, laid_out(parts), moving, scope)

    together = weighed_together(findings)
    panels = [panel(together, together.found.name)] if together else []
    for each in result.distinct(lambda x: (x.options, notes(BycatchStatus(x)))):
        panels.append(
            panel(BycatchStatus(each.found), each.label, slider(each), result.only_in(each))
        )
    uncoloured = findings.scenarios[len(result.scenarios) :]
    panels += [panel(BycatchStatus(each), each.name) for each in uncoloured]
    opening = (
        "This is the advice in full, and what other levels of bycatch would bring. How much risk "
        "to accept is the manager's choice."
    )
    return titled("Options", "options", [Panels(opening, panels)])
