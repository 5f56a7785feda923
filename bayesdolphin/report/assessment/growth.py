"""How fast the stock can grow, and how the scenarios differ."""

import math
from collections.abc import Iterator

from bayesdolphin.basics.wording import number, percent
from bayesdolphin.report.assessment import life_history
from bayesdolphin.report.assessment.comparison_section import contrasts, differ_in_growth
from bayesdolphin.report.assessment.plotted_result import (
    PlottedResult,
    PlottedScenario,
    side_by_side,
)
from bayesdolphin.report.assessment.stock_in_words import (
    known_growth,
    shown_by_records,
    uneven_growth,
)
from bayesdolphin.report.assessment.what_drives import elasticities_picture
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import ABSENT, Part, Picture, ShownColumn, ShownTable, folded
from bayesdolphin.report.pens import GREY, Pen
from bayesdolphin.report.phrases import (
    INTERVALS,
    Format,
    decimals,
    how_likely,
    interval,
    years,
)
from bayesdolphin.results.findings.whole import ScenarioFindings

_QUANTITIES = {
    "register_lambda": ("The lambda that the register itself shows", decimals(3)),
    "rmax_allometric": ("Fastest growth by Niel and Lebreton's allometric rule", percent),
    "calf_survival": ("Calf survival", decimals(2)),
    "adult_survival": ("Adult survival", decimals(3)),
    "apparent_survival": ("Apparent survival, with any bycatch in it", decimals(3)),
    "detection": ("Mean chance of being seen in a year", decimals(2)),
    "transient_share": ("Share of new animals that only pass through", decimals(2)),
    "calving_interval": ("Years between calves", decimals(1)),
    "age_at_first_birth": ("Age at first birth, in years", decimals(1)),
    "net_reproductive_rate": ("Daughters in a lifetime (R0)", decimals(2)),
    "generation_time": ("Generation time (ln R0 / ln lambda), in years", decimals(1)),
    "abundance": ("Animals in the stock, when last known", number),
    "trend": ("Yearly change in the surveys", lambda x: percent(math.expm1(x))),
    "carrying_capacity": ("Natural size (carrying capacity)", number),
    "depletion": ("Share of natural size, when last known", decimals(2)),
    "bycatch": ("Bycatch, in animals a year", number),
    "bycatch_latest": ("The same in the latest year", number),
    "bycatch_rate": ("Bycatch as a share of the stock", percent),
    "bycatch_total": ("Bycatch over all the years on record", number),
}


def section(result: PlottedResult) -> Iterator[Part]:
    yield from (growth_picture(result), elasticities_picture(result))
    yield _growth_table(result.scenarios)
    for each in result.distinct(lambda x: x.known_growth):
        assert each.found.known_growth is not None
        yield known_growth(each.found.known_growth) + result.only_in(each)
    yield " ".join(uneven_growth(result.stored.findings))
    for each in result.distinct(lambda x: [*shown_by_records(x)]):
        yield " ".join(shown_by_records(each.found)) + result.only_in(each)
    crowded = " Where the rates are stated for a stock at its natural size, so is lambda."
    crowded = crowded if any(each.found.compensation for each in result.scenarios) else ""
    yield folded(
        "Growth, size and bycatch in figures",
        side_by_side(
            INTERVALS + crowded,
            result.scenarios,
            _estimates,
        ),
    )
    if not differ_in_growth(result.stored.findings.scenarios):  # else they have their own section
        yield folded("How each scenario differs from the first", contrasts(result))
    yield folded("The life history in detail", life_history.details(result))


def growth_picture(result: PlottedResult) -> Picture:
    plot = Plot("Lambda (yearly growth factor)", "How likely")
    for each in result.scenarios:
        draws = result.stored.draws("lambda", each.number)
        plot.density(draws, each.pen.as_line, each.label if len(result.scenarios) > 1 else "")
    plot.upright(1, Pen(GREY, ":"), "No growth")
    return plot.picture(
        "The posterior of lambda. The higher a curve, the likelier that value, and an upright line "
        "is an exact one. To the left of 1, the stock shrinks."
    )


def _growth_table(scenarios: list[PlottedScenario]) -> ShownTable:
    found = [each.found for each in scenarios]

    def spans(name: str, shown: Format) -> list[str]:
        return [interval(each.quantities.get(name), shown, "\n") for each in found]

    columns = [
        ShownColumn("Scenario", [each.label for each in scenarios]),
        ShownColumn("Lambda", spans("lambda", decimals(3))),
        ShownColumn("Chance that it is under 1", [how_likely(x, x.decline) for x in found]),
        ShownColumn("Lambda with the effects", spans("lambda_with_effects", decimals(3))),
        ShownColumn("Lambda with bycatch", spans("lambda_with_bycatch", decimals(3))),
        ShownColumn(
            "Chance that this is under 1", [how_likely(x, x.decline_with_bycatch) for x in found]
        ),
        ShownColumn("Fastest growth a year (rmax)", spans("rmax", percent)),
    ]
    others = " Other deaths count with bycatch." if any(x.has_other_deaths for x in found) else ""
    others += " Only their own column allows for effects." if any(x.effects for x in found) else ""
    return ShownTable.of(INTERVALS + others, columns, tuple(each.pen.colour for each in scenarios))


def _estimates(found: ScenarioFindings) -> dict[str, str]:
    return {
        **{
            label: interval(found.quantities.get(x), shown)
            for x, (label, shown) in _QUANTITIES.items()
        },
        "Low estimate of the stock that PBR uses (Nmin)": number(found.nmin)
        if found.nmin
        else ABSENT,
        "Years to halve, with bycatch": interval(found.years_to_halve, years),
    }
