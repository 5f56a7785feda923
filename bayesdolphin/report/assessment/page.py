"""The report's outline, and the page that shows it. The Word document has the same outline."""

import gc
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
from bayesdolphin.report.assessment.first_page import first_page
from bayesdolphin.report.assessment.future_pictures import projections
from bayesdolphin.report.assessment.options import options_table
from bayesdolphin.report.assessment.plotted_result import PlottedResult
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.assessment.sheet.scenario_table import scenario_table
from bayesdolphin.report.assessment.slider import slider
from bayesdolphin.report.canvas import house_style
from bayesdolphin.report.html import template
from bayesdolphin.report.parts import (
    Heading,
    Outline,
    Panel,
    Panels,
    Part,
    Picture,
    Section,
    headed,
    laid_out,
    titled,
)
from bayesdolphin.report.phrases import SHADES
from bayesdolphin.results.storage import Stored


def outline(stored: Stored) -> Outline:
    """The report's title, first page and sections. Make and read it within `house_style`."""
    result, made = PlottedResult(stored), stored.findings.provenance
    question = "Is bycatch more than this stock can bear?"
    return Outline(
        made.name,
        f"{question} Assessed on {made.date}." if made.date else question,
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
    """The whole report as HTML.

    Sections are rendered one by one, so that their figures are not all held at once.
    """
    with house_style():
        report, sections = outline(stored), []
        for rendered in map(_rendered, report.sections):
            sections.append(rendered)
            gc.collect(1)  # a figure refers to itself, and the command line collects rarely
        return template("assessment").render(outline=report, sections=sections)


def _rendered(section: Section) -> tuple[str, str, str]:
    return section.title, section.anchor, template("section").render(section=section)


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
            compared=laid_out(headed("The scenarios compared", compared)),
            sections=filter(None, [_what_ifs(result), _effects(result), _options(result)]),
        )


def _first_page(result: PlottedResult, rows: slice) -> Section:
    return first_page(result.stored.findings, _sheet_picture(result), rows)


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
    panels, are_several = [], len(result.scenarios) > 1
    for each in result.distinct(lambda x: x.options):
        table, its_slider = options_table(each.found), slider(each)
        if table or its_slider:
            heading = Heading(each.label) if are_several else None
            runs = laid_out([heading, replace(table, title="Options") if table else None])
            panels.append(Panel(each.label, runs, its_slider, result.only_in(each)))
    for found in result.stored.findings.scenarios[len(result.scenarios) :]:  # they have no colour
        if table := options_table(found):
            runs = laid_out([Heading(found.name), replace(table, title="Options")])
            panels.append(Panel(found.name, runs, None, ""))
    opening = "This is what other levels of bycatch would bring."
    return titled("Options", "options", [Panels(opening, panels)])


def _sheet_picture(result: PlottedResult) -> Picture:
    """The history, or else the projections, the limits or lambda, as the result allows."""
    first = result.scenarios[0]
    if first.found.trajectory and not any(each.found.measures for each in result.scenarios):
        status = BycatchStatus(first.found)
        label = f"With {status.judged}" if status.has_bycatch else "Projected"
        caption = f"The number of animals through time. {SHADES}{result.only_in(first)}"
        return through_time.stock_plot([first], [label], width=4.6).picture(caption)
    keys = {"rmax", "half_rmax", "pbr", first.found.main_limit}
    return (
        projections(result)
        or limits_section.against_limits(first, keys)
        or growth.growth_picture(result)
    )
