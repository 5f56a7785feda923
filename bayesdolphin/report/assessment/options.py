"""The table of catch options."""

from collections.abc import Container, Iterable, Iterator

from bayesdolphin.basics.wording import number, rounded_down
from bayesdolphin.report.assessment.limit_names import above, limit_name
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.parts import ABSENT, ShownColumn, ShownTable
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
    named = in_order(options)
    heads = {"animals": "Animals a year", "rate": "Share of the stock a year"}
    if is_mixed := len({options.held_as(each) for each in named}) > 1:
        heads = {"animals": "The same number every year", "rate": "A share of each year's stock"}
    columns = [
        ShownColumn("Option", [option_name(found, each) for each in named]),
        *(
            ShownColumn(
                head, [_amount(x, options) if options.held_as(x) == unit else ABSENT for x in named]
            )
            for unit, head in heads.items()
        ),
        *_outcomes(found, named),
    ]
    notes = [INTERVALS]
    if is_mixed:
        notes.append(
            "A share takes fewer animals as the stock falls, so it can be safer than a smaller "
            "fixed number."
        )
    if options.option("plan"):
        notes.append(
            "The plan is what page one judges, and is given by its last year. Every other option "
            "holds from today, with no measures."
        )
    if found.effects:
        notes.append("The effects go on in every option.")
    if "bycatch_latest" in found.quantities:
        notes.append("Today's is the latest year's; page one holds its average to fixed limits.")
    if found.has_other_deaths:
        notes.append("The other deaths go on in every option.")
    if found.outlook is None:
        notes.append("The stock was not projected, so where it goes is not shown.")
    if options.named[0].exceedance.get(found.main_limit, 0) >= 0.01:
        notes.append("A stock that cannot grow is above any limit based on its growth.")
    return ShownTable.of(" ".join(notes), columns)


def in_order(options: CatchOptions) -> list[CatchOption]:
    """By size, but with numbers and shares apart, and any plan last."""
    return sorted(options.named, key=lambda x: (x.name == "plan", x.held is not None))


def option_name(found: ScenarioFindings, option: CatchOption) -> str:
    today = BycatchStatus(found).todays
    return {
        "none": "No bycatch",
        "today": sentence_case(today) + (", with no measures" if found.measures else ""),
        "half": f"Half of {today}",
        "pbr": "What is left of the PBR limit" if found.has_other_deaths else "The PBR limit",
        "limit": "The limit",
        "limit_if_viable": "The limit if the stock is viable",
        "plan": "The plan, with its measures" if found.measures else "The plan",
    }[option.name or "none"]


def _amount(option: CatchOption, options: CatchOptions) -> str:
    """In the unit in which it is held, with a share's number of animals today if that is known."""
    held = option.held or option.bycatch
    if options.held_as(option) == "animals":
        shown = rounded_down if option.name == "pbr" else animals(held)
        return interval(held, _exactly if option.name == "limit" else shown, "\n")
    share = interval(held, lambda x: f"{float(number(100 * x)):g}%", "\n")
    if option.held is None or option.name == "plan":
        return share
    return f"{share}\n{animals(option.bycatch)(option.bycatch.median)} animals today"


def _exactly(amount: float) -> str:
    return f"{amount:,.6g}" if amount < 1e6 else f"{amount:,.0f}"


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
