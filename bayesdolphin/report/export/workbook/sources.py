"""The sheets of who kills the animals, and of the measures against it."""

from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.export.workbook import cells
from bayesdolphin.report.export.workbook.cells import Cell, Row, Worksheet, cell, spread
from bayesdolphin.results.findings.decisions import FleetShare
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings

_ALL = "All fleets"
_CAUGHT = "Bycatch (animals a year)"


def fleets(findings: Findings) -> Worksheet:
    rows: list[Row] = [
        {
            "Scenario": found.name,
            "Fleet": each.fleet or _ALL,
            **spread(_CAUGHT, each.bycatch, cells.animals),
            **spread("Share of all bycatch", each.share, cells.share),
            "Cut that it would have to make alone": _cut_alone(found, each),
        }
        for found in findings.scenarios
        for each in found.fleets
    ]
    holds = "Each fleet's part of today's bycatch, and its cut if no other fleet makes any."
    return Worksheet("Fleets", holds, rows, labels=2)


def _cut_alone(found: ScenarioFindings, fleet: FleetShare) -> Cell:
    if fleet.cut_alone is not None:
        return cells.cut(fleet.cut_alone)
    status = BycatchStatus(found)
    return "closing it is not enough" if status.risk and status.is_planned_by_fleet else None


def fleets_by_year(findings: Findings) -> Worksheet:
    rows: list[Row] = [
        {
            "Scenario": found.name,
            "Fleet": each.fleet or _ALL,
            "Year": cells.year(each.year) if isinstance(each.year, int) else each.year,
            **spread(_CAUGHT, each.animals, cells.animals),
            "Seen by observers (animals)": cell(each.seen, cells.animals),
        }
        for found in findings.scenarios
        if not found.fleets or any(each.year != "any" for each in found.bycatch_by_fleet)
        for each in found.bycatch_by_fleet
    ]
    holds = "The animals that each fleet caught in each year, whether or not an observer saw them."
    return Worksheet("Fleets by year", holds, rows, labels=3)


def measures(findings: Findings) -> Worksheet:
    rows: list[Row] = [
        {
            "Scenario": found.name,
            "Measure": each.name,
            "Fleets": _ALL if each.fleets is None else ", ".join(each.fleets),
            "First year": cell(each.from_year, cells.year) or "today",
            "Last year": cell(each.to_year, cells.year) or "for ever",
            **spread("Share of their bycatch that is left", each.multiplier, cells.share),
        }
        for found in findings.scenarios
        for each in found.measures
    ]
    return Worksheet("Measures", "The measures that each scenario assumes.", rows, labels=2)


def other_deaths(findings: Findings) -> Worksheet:
    rows: list[Row] = [
        {
            "Scenario": found.name,
            "Cause": each.cause,
            **spread("Deaths (animals a year)", each.animals, cells.animals),
            **spread("Deaths (share of the stock a year)", each.rate, cells.rate),
        }
        for found in findings.scenarios
        for each in found.other_deaths
    ]
    holds = "Today's deaths that people cause other than by bycatch."
    return Worksheet("Other deaths", holds, rows, labels=2)
