"""The sheets of effects and their impact, of differences in growth, and of what-ifs."""

from bayesdolphin.report.assessment.comparison_section import difference
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.export.workbook import cells
from bayesdolphin.report.export.workbook.advice import limit_cells
from bayesdolphin.report.export.workbook.cells import Row, Worksheet, cell, chance, spread
from bayesdolphin.results.findings.whole import Findings


def effects(findings: Findings) -> Worksheet:
    rows: list[Row] = [
        {
            "Scenario": found.name,
            "Effect": each.name,
            **spread("Factor on births", each.births, cells.factor),
            **spread("Factor on survival", each.survival, cells.factor),
            "Youngest age": cells.year(each.from_age),
            "Oldest age": cell(each.to_age, cells.year),
            "First year": cell(each.from_year, cells.year),
            "Last year in full force": cell(each.to_year, cells.year),
            "Years of fading": cell(each.fades_over or None, cells.year),
            "Born by": cell(each.born_by, cells.year),
        }
        for found in findings.scenarios
        for each in found.effects
    ]
    return Worksheet("Effects", "What happens to births and survival.", rows, labels=2)


def impact(findings: Findings) -> Worksheet:
    rows: list[Row] = [
        {
            "Scenario": found.name,
            **spread("Animal-years lost", its.lost_animal_years, cells.animals),
            **spread("Largest fall", its.largest_fall if its.ratio else None, cells.share),
            **spread(
                "Years until the loss is made good",
                its.years_to_recovery if its.ratio else None,
                cells.year,
            ),
            **spread(
                "Year in which it is",
                found.year_loss_is_made_good if its.ratio else None,
                cells.year,
            ),
            **spread("Ratio in the last year", its.final_ratio if its.ratio else None, cells.share),
            "Chance that the stock is lost even without the effects": chance(its.emptied),
        }
        for found in findings.scenarios
        if (its := found.impact)
    ]
    return Worksheet("Impact", "The stock beside itself without the effects.", rows)


def differences(findings: Findings) -> Worksheet:
    rows: list[Row] = [
        {"Scenario": found.name, "Rate": rate, **spread("Change in lambda", part, cells.factor)}
        for found in findings.scenarios
        if found.contrast and (parts := found.contrast.contributions)
        for rate, part in {"All": difference(found), **parts}.items()
    ]
    holds = "Which rates account for each difference in lambda from the first scenario."
    return Worksheet("Differences in growth", holds, rows, labels=2)


def under_hypotheses(findings: Findings) -> Worksheet:
    rows: list[Row] = [
        {
            "What-if": found.name,
            "Under": each.hypothesis,
            "Weight": cells.share(each.weight),
            **limit_cells("Limit", each.limit),
            "Risk": chance(each.risk, BycatchStatus(found).allowed),
            **spread("Lambda, with any effects", each.growth, cells.factor),
        }
        for found in findings.scenarios
        for each in found.under_hypotheses
    ]
    return Worksheet("What-ifs", "Each what-if under each weighted scenario.", rows, labels=2)
