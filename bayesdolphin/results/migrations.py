"""The findings of earlier releases, restated in today's types as a result is opened.

A migration only rearranges what the result holds. It works out no new figure, and it changes
nothing that `summary.json` says.
"""

from dataclasses import replace

from bayesdolphin.results.findings.judgement import with_doubts
from bayesdolphin.results.findings.options import CatchOptions
from bayesdolphin.results.findings.projections import Plan
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings

_SCHEDULES = {"projection.schedule", "projection.relative_schedule"}


def migrated(findings: Findings) -> Findings:
    """The same findings in today's types. Those that are so already come back equal."""
    scenarios = [
        replace(each, plan=_plan(each), options=_options(each), risk_curve=None)
        for each in findings.scenarios
    ]
    return with_doubts(replace(findings, scenarios=scenarios))


def _plan(found: ScenarioFindings) -> Plan | None:
    """The plan. One that is known only from settings and words has no amounts.

    Releases that stored no `viability` cut today's bycatch, even if a schedule was projected.
    """
    if found.outlook is None:
        return found.plan
    is_schedule = bool(_SCHEDULES & found.settings.keys())
    plan = found.plan or Plan(is_schedule, "constant rate" in found.outlook.bycatch, [])
    return replace(plan, cut_applies=False) if plan.is_schedule and not found.viability else plan


def _options(found: ScenarioFindings) -> CatchOptions | None:
    """The options with their risk curves, taken from their steps or from a `risk_curve`."""
    options, curve = found.options, found.risk_curve
    if options is None:
        return CatchOptions(curve.unit, [], [], curve.bycatch, curve.chances) if curve else None
    if options.levels:
        return options
    steps = options.steps
    risks = {key: [each.exceedance[key] for each in steps] for key in steps[0].exceedance}
    if missed := [1 - x.consequences.meets_objective.value for x in steps if x.consequences]:
        risks[CatchOptions.OBJECTIVE] = missed
    return replace(options, levels=[each.bycatch.median for each in steps], risks=risks)
