"""The sheets of scenarios, of their options, and of the fixed limits."""

from dataclasses import replace

from bayesdolphin.report.assessment.limit_names import chance_above, deaths, limit_name
from bayesdolphin.report.assessment.options import in_order, limits_followed, option_name
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus, weighed_together
from bayesdolphin.report.assessment.sheet.verdict_words import IN_BRIEF
from bayesdolphin.report.export.workbook import cells
from bayesdolphin.report.export.workbook.cells import Row, Worksheet, cell, chance, spread
from bayesdolphin.report.phrases import sentence_case
from bayesdolphin.results.findings.options import CatchOption, CatchOptions
from bayesdolphin.results.findings.projections import Limit, Outlook, Plan, Unit
from bayesdolphin.results.findings.risk import LimitFinding
from bayesdolphin.results.findings.spans import Span
from bayesdolphin.results.findings.whole import Combined, Findings, ScenarioFindings

WEIGHTED = "Weighed together"
_UNITS: dict[Unit, str] = {"animals": "animals a year", "rate": "share of the stock a year"}
_QUANTITIES = {
    "lambda": ("Lambda (yearly growth factor)", cells.factor),
    "lambda_with_effects": ("Lambda in the effects' first year", cells.factor),
    "abundance": ("Stock today (animals)", cells.animals),
    "bycatch": ("Current bycatch (animals a year)", cells.animals),
    "bycatch_latest": ("Bycatch at the latest effort (animals a year)", cells.animals),
    "bycatch_rate": ("Current bycatch (share of the stock a year)", cells.rate),
    "lambda_with_bycatch": ("Lambda with bycatch", cells.factor),
    "depletion": ("Share of natural size today", cells.share),
    "final_depletion": ("Share of natural size in the last year", cells.share),
}


def scenarios(findings: Findings) -> Worksheet:
    rows = [_scenario(each) for each in findings.scenarios]
    if findings.combined:
        rows.append(_weighted(findings.combined, weighed_together(findings)))
    holds = "Each scenario's limit, risk, growth, size and bycatch."
    return Worksheet("Scenarios", holds, rows)


def _scenario(found: ScenarioFindings) -> Row:
    return {
        "Scenario": found.name,
        "Weight": cell(found.weight, cells.share),
        **_verdict(BycatchStatus(found)),
        **_future(found),
        **_estimates(found),
    }


def _weighted(found: Combined, together: BycatchStatus | None) -> Row:
    """The weighted scenarios' row. It has a limit and a risk only if they share an aim."""
    verdict = _verdict(together) if together else {}
    return {"Scenario": WEIGHTED, **verdict, **_future(found), **_estimates(found)}


def _verdict(status: BycatchStatus) -> Row:
    found, long_run = status.found, status.found.long_run
    missed = "Risk of missing the objective"
    if found.outlook is None:
        missed = f"{chance_above([found])} its fixed limit"
    unburdened = status.limit_without_other_deaths if found.has_other_deaths else None
    aim = f"To keep {deaths([found])} within {limit_name(found.main_limit)} at even odds"
    return {
        "Verdict on bycatch": IN_BRIEF[status.verdict] if status.verdict else None,
        **limit_cells("Limit", status.limit),
        **_limit_error(status.limit),
        "Cut that the planned bycatch needs": cell(
            status.limit.cut if status.limit else None, cells.cut
        ),
        missed: chance(status.risk, status.allowed),
        "Risk at the same fishing effort": chance(status.risk_at_same_effort, status.allowed),
        "Year in which the stock is known": cell(found.known_year, cells.year),
        **_planned(status.schedule),
        **_objective(found.outlook),
        "Chance of meeting the objective with no bycatch": chance(
            found.viability.chance if found.viability else None, 1 - status.allowed
        ),
        **limit_cells("Limit if the stock is viable", _if_viable(found)),
        **limit_cells("Limit with no other deaths", unburdened),
        **limit_cells("Limit at z = 1", long_run.with_linear_crowding if long_run else None),
        "Chance of dying out in the end": chance(long_run.collapse if long_run else None),
        "The limit is set": None if found.outlook or not status.limit else aim,
    }


def _planned(plan: Plan | None) -> Row:
    """The cells for the bycatch that measures or a schedule end at, one for each unit."""
    last = {plan.unit: plan.by_year[-1]} if plan and plan.by_year else {}
    return {
        f"Planned bycatch in the end ({_UNITS[unit]}): median": cell(last.get(unit), shape)
        for unit, shape in zip(_UNITS, (cells.animals, cells.rate), strict=True)
    }


def _if_viable(found: ScenarioFindings) -> Limit | None:
    """The limit if the stock is viable, given only where no bycatch is safe otherwise."""
    is_needed = found.advised_bycatch is not None and not found.advised_bycatch.value
    return found.viability.limit if found.viability and is_needed else None


def _objective(outlook: Outlook | None) -> Row:
    level, years, needed = (
        (outlook.objective_depletion, outlook.years, outlook.objective_probability)
        if outlook
        else (None, None, None)
    )
    return {
        "Objective: share of natural size": cell(level, cells.share),
        "Objective: years from today": cell(years, cells.year),
        "Objective: chance required": cell(needed, cells.share),
    }


def limit_cells(head: str, limit: Limit | None) -> Row:
    """A limit's cells, rounded and unrounded. No column holds both animals and shares."""
    row = dict[str, cells.Cell]()
    for unit, words in _UNITS.items():
        advised, whole = f"{head}, rounded down ({words})", f"{head}, unrounded ({words})"
        row[advised] = row[whole] = None
        if limit and limit.unit == unit:
            shape = cells.limit_in_animals if unit == "animals" else cells.limit_as_rate
            row[advised] = shape(float(f"{limit.printed:.6g}")) if limit.value else "none is safe"
            row[whole] = cell(limit.value, shape)
    return row


def _limit_error(limit: Limit | None) -> Row:
    error = vars(limit.error) if limit and limit.error else {}
    return {
        f"Limit, {end} end of its 90% Monte Carlo interval ({_UNITS[unit]})": cell(
            error.get(end) if limit and limit.unit == unit else None, shape
        )
        for unit, shape in zip(_UNITS, (cells.limit_in_animals, cells.limit_as_rate), strict=True)
        for end in ("low", "high")
    }


def _future(found: ScenarioFindings | Combined) -> Row:
    ahead = found.prospects
    wait = ahead.years_to_recovery if ahead and not found.recovery_year else None
    return {
        **spread("Year of recovery", found.recovery_year, cells.year),
        **spread("Years to recovery", wait, cells.year),
        "Chance of quasi-extinction": chance(ahead.extinction if ahead else None),
        "Quasi-extinction is under (animals)": cell(
            ahead.quasi_extinction if ahead and ahead.extinction else None, cells.animals
        ),
    }


def _estimates(found: ScenarioFindings | Combined) -> Row:
    row = dict[str, cells.Cell]()
    for name, (head, shape) in _QUANTITIES.items():
        row |= spread(head, found.quantities.get(f"{name}_now", found.quantities.get(name)), shape)
    return row | {
        "Chance that lambda is under 1": chance(found.decline),
        "Chance that lambda with bycatch is under 1": chance(found.decline_with_bycatch),
        "Chance that the stock is declining": chance(found.declining),
    }


def options(findings: Findings) -> Worksheet:
    above = chance_above([replace(x, measures=[]) for x in findings.scenarios])  # options have none
    rows = [
        _option(found, option, found.options, above)
        for found in findings.scenarios
        if found.options and found.options.named[1:]
        for option in in_order(found.options)
    ]
    return Worksheet("Options", "What other levels of bycatch would bring.", rows, labels=2)


def _option(found: ScenarioFindings, option: CatchOption, among: CatchOptions, above: str) -> Row:
    ahead, held = option.consequences, among.held_as(option)
    missed = 1 - ahead.meets_objective.value if ahead else None
    is_limit = option.name in ("pbr", "limit", "limit_if_viable")
    return {
        "Scenario": found.name,
        "Option": option_name(found, option),
        **_amounts(
            "Bycatch", {among.unit: option.bycatch, held: option.held or option.bycatch}, is_limit
        ),
        "What stays the same": _UNITS[held] if ahead else None,
        "Risk of missing the objective": chance(missed, BycatchStatus(found).allowed),
        **spread(_QUANTITIES["final_depletion"][0], ahead.path.end if ahead else None, cells.share),
        "Chance that the stock is then smaller": chance(ahead.decline if ahead else None),
        **{
            f"{above} {limit_name(key)}": chance(option.exceedance[key])
            for key in limits_followed(found, option.exceedance)
        },
    }


def _amounts(head: str, spans: dict[Unit, Span | None], is_limit: bool) -> Row:
    in_animals = cells.limit_in_animals if is_limit else cells.animals
    as_rate = cells.limit_as_rate if is_limit else cells.rate
    return {
        **spread(f"{head} ({_UNITS['animals']})", spans.get("animals"), in_animals),
        **spread(f"{head} ({_UNITS['rate']})", spans.get("rate"), as_rate),
    }


def fixed_limits(findings: Findings) -> Worksheet:
    named = [(each.name, each.limits) for each in findings.scenarios]
    if findings.combined:
        named.append((WEIGHTED, findings.combined.limits))
    above = chance_above(findings.scenarios)
    rows = [_fixed_limit(name, limit, above) for name, limits in named for limit in limits]
    holds = "PBR and the other rules of thumb, each with the chance that bycatch is above it."
    return Worksheet("Fixed limits", holds, rows, labels=2)


def _fixed_limit(scenario: str, limit: LimitFinding, above: str) -> Row:
    unit: Unit = "animals" if limit.animals else "rate"
    return {
        "Scenario": scenario,
        "Limit": sentence_case(limit_name(limit.key)),
        f"{above} it": chance(limit.exceedance),
        **_amounts("Limit", {"animals": limit.animals, "rate": limit.rate}, is_limit=True),
        **_amounts("Left by other deaths", {unit: limit.left}, is_limit=True),
    }
