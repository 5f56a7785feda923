"""The scenarios side by side: a row for each, and one for the weighted ones together."""

from collections.abc import Iterator
from itertools import groupby

from bayesdolphin.basics.wording import percent
from bayesdolphin.report.assessment.limit_names import (
    above,
    rule_name,
)
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus, weighed_together
from bayesdolphin.report.parts import ABSENT, ShownColumn, ShownTable
from bayesdolphin.report.pens import COLOURS, WEIGHED
from bayesdolphin.report.phrases import (
    Format,
    animals,
    decimals,
    how_likely,
    interval,
    share_of_stock,
)
from bayesdolphin.results.findings.projections import Plan
from bayesdolphin.results.findings.spans import Span
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings

RECOVERY = "A stock has recovered once it is lastingly above the objective's level."
_MOST_STEPS = 2
_MOST_LIMITS = 3


def scenario_table(findings: Findings, rows: slice = slice(None)) -> ShownTable:
    own = [BycatchStatus(each) for each in findings.scenarios[rows]]
    together = None if rows.start else weighed_together(findings)
    statuses = [together, *own] if together else own
    found = [each.found for each in statuses]
    keys = list(dict.fromkeys([*(each.main_limit for each in found), "pbr"]))
    keys = [key for key in keys if any(each.exceedance(key) for each in found)][-_MOST_LIMITS:]
    is_exact = all(each.is_exact for each in statuses)
    missed = "Is the objective missed?" if is_exact else "Risk of missing the objective"
    held = above(found, "today's bycatch" if any(x.schedule for x in statuses) else "bycatch")
    columns = [
        ShownColumn("Scenario", [_name(each) for each in statuses]),
        ShownColumn("Lambda", [_growth(each) for each in found]),
        ShownColumn("Bycatch a year", [bycatch_cell(each) for each in statuses]),
        ShownColumn("Limit", [limit_cell(each) for each in found]),
        ShownColumn(missed, [_risk(each) for each in statuses]),
        *(
            ShownColumn(rule_name(key), [how_likely(x, x.exceedance(key)) for x in found], held)
            for key in keys
        ),
    ]
    colours = () if rows.start else COLOURS[: len(own)]
    colours = (WEIGHED.colour, *colours) if together else colours
    return ShownTable.of(" ".join(_notes(statuses, keys)), columns, colours)


def recovery(status: BycatchStatus, between: str = "\n") -> str:
    if (ahead := status.found.prospects) is None:
        return ABSENT
    if ahead.years_to_recovery.q95 == 0:
        return "already"
    return interval(ahead.years_to_recovery, status.when, between)


def _notes(statuses: list[BycatchStatus], keys: list[str]) -> Iterator[str]:
    yield "Lambda is the yearly growth factor."
    if not all(each.is_exact for each in statuses):
        yield "Brackets hold 90% intervals."
    if any(each.found.effects for each in statuses):
        yield "Lambda with effects is for their first year."
    if any("pbr" in key for key in keys):
        yield "PBR, or potential biological removal, is a formula from US law."
    if keys and any(each.found.outlook for each in statuses):
        yield "The last columns are rules of thumb, for comparison only."
    if keys and not all(each.is_average_todays for each in statuses):
        yield "They are for the recent average of bycatch."


def _name(status: BycatchStatus) -> str:
    name, weight = status.found.name, status.found.weight
    if status.found.under_hypotheses:
        return f"{name}\npooled over the weighted scenarios"
    return f"{name}\nweight {percent(weight, 0)}" if weight and not status.is_combined else name


def _growth(found: ScenarioFindings) -> str:
    own, struck = found.quantities["lambda"], found.quantities.get("lambda_with_effects")
    lines = [interval(own, decimals(3), "\n")]
    return "\n".join([*lines, f"{struck.median:.3f} with effects"] if struck else lines)


def bycatch_cell(status: BycatchStatus) -> str:
    caught, quantities, plan = status.caught, status.found.quantities, status.schedule
    if plan and plan.intervals and status.found.measures:
        return _under_measures(status, plan, plan.intervals.end)
    if caught is None:
        return interval(quantities.get("bycatch_rate"), share_of_stock, "\n")
    lines, mean = [interval(caught, animals(caught), "\n")], quantities["bycatch"]
    if not status.is_average_todays:
        lines.append(f"recent average {animals(mean)(mean.median)}")
    if plan and plan.intervals:
        end = plan.intervals.end
        lines.append(f"today; the plan ends at {_sized(plan, end)(end.median)}")
    elif plan:
        lines.append("today, and then as planned")
    return "\n".join(lines)


def _sized(plan: Plan, like: Span) -> Format:
    return share_of_stock if plan.is_rate else animals(like)


def _under_measures(status: BycatchStatus, plan: Plan, end: Span) -> str:
    """The bycatch that the plan ends at, and below it the steps on the way there."""
    today, shown = status.today or 0, _sized(plan, status.caught or end)
    runs = [[x for x, _ in run] for _, run in groupby(enumerate(plan.by_year), lambda x: x[1])]
    lines = [interval(end, _sized(plan, end), "\n"), *(["of the stock"] if plan.is_rate else [])]
    lines.append(f"from {today + runs[-1][0]}" if today else "with the measures")
    starts_as_today = all((each.from_year or 0) > today for each in status.found.measures)
    steps = runs[1:-1] if starts_as_today else runs[:-1]
    if len(steps) > _MOST_STEPS or (steps and not today):
        return "\n".join([*lines, "after other steps"])
    for run in steps:
        years = dict.fromkeys(str(today + x) for x in (run[0], run[-1]))
        lines.append(f"{shown(plan.by_year[run[0]])} in {' to '.join(years)}")
    return "\n".join(lines)


def limit_cell(found: ScenarioFindings) -> str:
    if (limit := BycatchStatus(found).limit) is None:
        return ABSENT
    if limit.value is None:
        return "none is safe"
    cell = limit.in_words.replace(" ", "\n", 1)
    return f"at most {cell}" if "surveys" in found.doubts else cell


def _risk(status: BycatchStatus) -> str:
    found = status.found
    if found.outlook is None:
        return ABSENT
    lines = [how_likely(found, status.risk, True, status.allowed)]
    if not status.has_bycatch:
        lines.append("with no bycatch")
    if status.needs_a_cap:
        uncapped = how_likely(found, status.risk_at_same_effort, True, status.allowed)
        lines.append(f"with no cap: {uncapped}")
    if found.doubts and not status.is_too_high:
        lines.append("not to be trusted")
    return "\n".join(lines)
