"""The table of catch options."""

from collections.abc import Container, Iterable, Iterator

from bayesdolphin.basics.wording import number, rounded_down
from bayesdolphin.report.assessment.limit_names import above, limit_name
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.parts import ShownColumn, ShownTable
from bayesdolphin.report.phrases import (
    INTERVALS,
    animals,
    how_likely,
    interval,
    sentence_case,
    share_of_natural_size,
)
from bayesdolphin.results.findings.options import CatchOption, CatchOptions
from bayesdolphin.results.findings.whole import ScenarioFindings


def options_table(found: ScenarioFindings) -> ShownTable | None:
    if (options := found.options) is None or len(options.named) < 2:
        return None
    today = BycatchStatus(found).todays
    names = {
        "none": "No bycatch",
        "today": sentence_case(today),
        "half": f"Half of {today}",
        "pbr": "What is left of the PBR limit" if found.has_other_deaths else "The PBR limit",
        "limit": "The limit",
        "limit_if_viable": "The limit if the stock is viable",
    }
    unit = "Animals a year" if options.unit == "animals" else "Share of the stock a year"
    columns = [
        ShownColumn("Option", [names[each.name or "none"] for each in options.named]),
        ShownColumn(unit, [_amount(each, options) for each in options.named]),
        *_outcomes(found, options.named),
    ]
    notes = [INTERVALS]
    if "bycatch_latest" in found.quantities:
        notes.append("Today's is at the latest effort; page one holds its average to fixed limits.")
    if found.has_other_deaths:
        notes.append("The other deaths go on in every option.")
    if found.outlook is None:
        notes.append("The stock was not projected, so where it goes is not shown.")
    if options.named[0].exceedance.get(found.main_limit, 0) >= 0.01:
        notes.append("A stock that cannot grow is above any limit based on its growth.")
    return ShownTable.of(" ".join(notes), columns)


def _amount(option: CatchOption, options: CatchOptions) -> str:
    bycatch = option.bycatch
    if options.unit == "rate":
        return interval(bycatch, lambda x: f"{float(number(100 * x)):g}%", "\n")
    return interval(bycatch, rounded_down if option.name == "pbr" else animals(bycatch), "\n")


def limits_followed(found: ScenarioFindings, known: Container[str]) -> list[str]:
    return [key for key in dict.fromkeys([found.main_limit, "pbr"]) if key in known]


def risk_column(found: ScenarioFindings, key: str, risks: Iterable[float | None]) -> ShownColumn:
    """The risks of exceeding a limit, or of missing the objective, for the table or slider."""
    if key != CatchOptions.OBJECTIVE:
        return ShownColumn(limit_name(key), [how_likely(found, x) for x in risks], above([found]))
    status = BycatchStatus(found)
    return ShownColumn(
        "Is the objective missed?" if status.is_exact else "Risk of missing the objective",
        [how_likely(found, each, True, status.allowed) for each in risks],
    )


def _outcomes(found: ScenarioFindings, options: list[CatchOption]) -> Iterator[ShownColumn]:
    if ahead := [each.consequences for each in options if each.consequences]:
        status, risks = BycatchStatus(found), [1 - each.meets_objective.value for each in ahead]
        yield risk_column(found, CatchOptions.OBJECTIVE, risks)
        yield ShownColumn(
            f"Share of its natural size {status.last_year}",
            [interval(each.path.end, share_of_natural_size, "\n") for each in ahead],
        )
        yield ShownColumn(
            "Is it then smaller?" if status.is_exact else "Chance that it is then smaller",
            [how_likely(found, each.decline, in_future=True) for each in ahead],
        )
    for key in limits_followed(found, options[0].exceedance):
        yield risk_column(found, key, [each.exceedance.get(key) for each in options])
