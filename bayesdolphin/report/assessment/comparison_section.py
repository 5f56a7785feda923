"""The scenarios in one view: their growth, the rates that account for it, and what follows."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import chance, listed
from bayesdolphin.report.assessment.limit_names import above, limit_name
from bayesdolphin.report.assessment.options import limits_followed
from bayesdolphin.report.assessment.plotted_result import PlottedResult, side_by_side
from bayesdolphin.report.assessment.sheet.scenario_table import limit_cell
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import ABSENT, Part, Picture, ShownColumn, ShownTable, folded
from bayesdolphin.report.pens import COLOURS, GREY, Pen
from bayesdolphin.report.phrases import INTERVALS, decimals, how_likely, interval, quoted
from bayesdolphin.results.findings.spans import Chance, Span
from bayesdolphin.results.findings.whole import ScenarioFindings

_DIFFERENCES = {
    "lambda": ("Yearly growth factor (lambda)", decimals(3, "+")),
    "lambda_with_bycatch": ("The factor with bycatch", decimals(3, "+")),
    "final_depletion": ("Share of natural size in the last year", decimals(2, "+")),
}

_VISIBLE = 0.0005  # a smaller part of lambda prints as none
_MOST_TOLD = 3


def section(result: PlottedResult) -> Iterator[Part]:
    scenarios = result.stored.findings.scenarios
    if differ_in_growth(scenarios):
        yield from (growth_picture(result), _table(scenarios), " ".join(_in_words(scenarios)))
        yield contributions_picture(result)
        yield folded("The part of each rate, in figures", [_contributions_table(scenarios)])
        yield folded("Other differences from the first scenario", contrasts(result))


def differ_in_growth(scenarios: list[ScenarioFindings]) -> bool:
    return any(x.growth_with_effects != scenarios[0].growth_with_effects for x in scenarios)


def _which_lambda(scenarios: list[ScenarioFindings]) -> str:
    return (
        " Lambda is that in the first year of any effects."
        if any(x.effects for x in scenarios)
        else ""
    )


def growth_picture(result: PlottedResult) -> Picture | None:
    if not differ_in_growth(scenarios := [each.found for each in result.scenarios]):
        return None
    plot = Plot.of_rows("Lambda (yearly growth factor)", [each.label for each in result.scenarios])
    for row, each in enumerate(result.scenarios):
        plot.interval(row, each.found.growth_with_effects, each.pen)
    plot.upright(1, Pen(GREY, ":"), "No growth")
    caption = "Lambda in each scenario, as its middle estimate (median) and 90% interval."
    return plot.picture(caption + _which_lambda(scenarios))


def difference(found: ScenarioFindings) -> Span | None:
    """In lambda, with any effects, from the first scenario's."""
    changes = found.contrast.differences if found.contrast else {}
    return changes.get("lambda_with_effects", changes.get("lambda"))


def _table(scenarios: list[ScenarioFindings]) -> ShownTable:
    compared = {x.key for each in scenarios for x in each.limits if x.exceedance}
    columns = [
        ShownColumn("Scenario", [each.name for each in scenarios]),
        ShownColumn(
            "Lambda", [interval(x.growth_with_effects, decimals(3), "\n") for x in scenarios]
        ),
        ShownColumn(
            "Difference from the first",
            [interval(difference(x), decimals(3, "+"), "\n") for x in scenarios],
        ),
        *(
            ShownColumn(
                limit_name(key),
                [how_likely(x, x.exceedance(key)) for x in scenarios],
                above(scenarios),
            )
            for key in limits_followed(scenarios[0], compared)
        ),
        ShownColumn("Limit", list(map(limit_cell, scenarios))),
    ]
    caption = INTERVALS + _which_lambda(scenarios)
    if any(each.effects for each in scenarios):
        caption += " The limit allows for the effects, and the fixed limits do not."
    return ShownTable.of(caption + _unpaired(scenarios), columns, COLOURS[: len(scenarios)])


def _unpaired(scenarios: list[ScenarioFindings]) -> str:
    if not (apart := [x.name for x in scenarios if x.contrast and not x.contrast.is_paired]):
        return ""
    return (
        f" In {quoted(apart)} the draws were fitted or weighed afresh, so the differences hold the "
        "spread of both scenarios."
    )


def _parts(found: ScenarioFindings) -> dict[str, Span]:
    return found.contrast.contributions if found.contrast else {}


def _in_words(scenarios: list[ScenarioFindings]) -> Iterator[str]:
    told = [x for x in scenarios if any(abs(y.median) >= _VISIBLE for y in _parts(x).values())]
    for found in told[:_MOST_TOLD]:
        largest = sorted(_parts(found).items(), key=lambda pair: -abs(pair[1].median))
        parts = [
            f"{x.median:+.3f} from {rate.lower()}"
            for rate, x in largest
            if abs(x.median) >= _VISIBLE
        ]
        yield f"In {quoted([found.name])}, lambda changes by {listed(parts)}."


def contributions_picture(result: PlottedResult) -> Picture | None:
    if not (scenarios := [each for each in result.scenarios if _parts(each.found)]):
        return None
    rates = list(dict.fromkeys(rate for each in scenarios for rate in _parts(each.found)))
    plot, gap = Plot.of_rows("Change in lambda", rates), 0.7 / len(scenarios)
    for place, each in enumerate(scenarios):
        for rate, part in _parts(each.found).items():
            plot.interval(
                rates.index(rate) - 0.35 + gap * (place + 0.5), part, each.pen, each.label
            )
    plot.upright(0, Pen(GREY))
    return plot.picture(
        f"Which rates account for each difference from {quoted([result.scenarios[0].label])} (a "
        "life table response experiment), as medians and 90% intervals."
    )


def _contributions_table(scenarios: list[ScenarioFindings]) -> ShownTable | None:
    if not (differing := [each for each in scenarios if _parts(each)]):
        return None
    columns = [
        ShownColumn(
            rate, [interval(_parts(x).get(rate), decimals(4, "+"), "\n") for x in differing]
        )
        for rate in dict.fromkeys(rate for each in differing for rate in _parts(each))
    ]
    caption = f"Each rate's part of the change in lambda. They add up in every draw. {INTERVALS}"
    return ShownTable.of(caption, [ShownColumn("Scenario", [x.name for x in differing]), *columns])


def contrasts(result: PlottedResult) -> Iterator[Part]:
    reference, *others = result.scenarios
    keys = dict.fromkeys([reference.found.main_limit, "rmax", "pbr"])

    def differences(found: ScenarioFindings) -> dict[str, str]:
        assert found.contrast is not None
        changes, higher = found.contrast.differences, found.contrast.chance_of_higher_lambda
        varies = changes["lambda"].q05 != changes["lambda"].q95
        return {
            **{
                label: interval(changes.get(x), shown) for x, (label, shown) in _DIFFERENCES.items()
            },
            "Chance that its lambda is the higher": chance(higher.value) if varies else ABSENT,
            **{
                f"Chance of exceeding {limit_name(key)}, in points": _points(change)
                for key, change in found.contrast.exceedance.items()
                if key in keys
            },
        }

    caption = f"Each scenario's value less that of {quoted([reference.label])}, draw by draw."
    caption += f" {INTERVALS}{_unpaired([each.found for each in others])}"
    return side_by_side(caption, others, differences)


def _points(change: Chance) -> str:
    if change.error:
        return f"{100 * change.value:+.1f} ± {100 * change.error:.1f}"
    return f"{100 * change.value:+.0f}"
