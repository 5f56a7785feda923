"""What each scenario's effects are, and what they cost the stock."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bayesdolphin.basics.wording import number
from bayesdolphin.report.assessment.future_pictures import common_today, draw_futures, future_plot
from bayesdolphin.report.assessment.impact_in_words import MADE_GOOD, impact_in_words
from bayesdolphin.report.assessment.plotted_result import PlottedResult, PlottedScenario
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.parts import ABSENT, Part, Picture, ShownColumn, ShownTable
from bayesdolphin.report.pens import GREY, MOST_PENS, Pen
from bayesdolphin.report.phrases import INTERVALS, Format, decimals, interval, rough_share
from bayesdolphin.results.findings.effects import RECOVERED, EffectFinding, Impact
from bayesdolphin.results.findings.spans import Span
from bayesdolphin.results.findings.whole import ScenarioFindings

_MOST_TOLD = 4


def section(result: PlottedResult) -> Iterator[Part]:
    scenarios = result.stored.findings.scenarios
    if not (struck := [(each, each.impact) for each in scenarios if each.impact]):
        return
    for found, _ in struck[:_MOST_TOLD]:
        yield " ".join(impact_in_words(BycatchStatus(found), is_placed=len(scenarios) > 1))
    yield from (stock_picture(result), ratio_picture(result), _impact_table(struck))
    yield ShownTable(
        "The effects in each scenario. Where two strike one animal, their factors multiply. "
        "Brackets hold 90% intervals.",
        ["Scenario", "Effect", "Factor on births", "Factor on survival", "Animals", "Years"],
        [[found.name, *_described(each)] for found, _ in struck for each in found.effects],
        is_words=True,
    )


def _drawn(result: PlottedResult) -> list[tuple[PlottedScenario, Impact]]:
    some = enumerate(result.stored.findings.scenarios[: 2 * MOST_PENS])
    return [(PlottedScenario(n, each, each.name), each.impact) for n, each in some if each.impact]


def stock_picture(result: PlottedResult) -> Picture | None:
    if not (drawn := _drawn(result)):
        return None
    plot = future_plot("Size of the stock (% of natural)", common_today([x for x, _ in drawn]))
    is_alone = len(result.stored.findings.scenarios) == 1
    paths = [
        (replace(x, label="With the effects") if is_alone else x, x.found.outlook.path)
        for x, _ in drawn
        if x.found.outlook
    ]
    lines = draw_futures(plot, paths, scale=100)
    unharmed = [found.unharmed for _, found in drawn]
    is_shared = len({tuple(np.round(x.median, 6)) for x in unharmed}) == 1
    for (each, _), path in zip(drawn, unharmed[: 1 if is_shared else None], strict=False):
        pen = Pen(GREY if is_shared else each.pen.colour, "--")
        label = "Without the effects" if is_shared else f"{each.label}, without them"
        plot.line(path.x, 100 * np.array(path.median), pen, label)
    plot.axes.set_ylim(bottom=0)
    plot.axes.margins(x=0)
    return plot.picture(f"The stock with the effects and without, under the same bycatch. {lines}")


def ratio_picture(result: PlottedResult) -> Picture | None:
    if not (ratios := [(each, found.ratio) for each, found in _drawn(result) if found.ratio]):
        return None
    plot = future_plot("Share of its unharmed size (%)", common_today([x for x, _ in ratios]))
    if len(result.stored.findings.scenarios) == 1:
        ratios = [(replace(each, label="With the effects"), ratio) for each, ratio in ratios]
    lines = draw_futures(plot, ratios, scale=100)
    plot.level(100 * RECOVERED, Pen(GREY, ":"), "The loss is made good")
    plot.axes.set_ylim(bottom=0)
    plot.axes.margins(x=0)
    return plot.picture(f"The stock with the effects, over the same stock without them. {lines}")


def _impact_table(struck: list[tuple[ScenarioFindings, Impact]]) -> ShownTable:
    def cell(span: Span | None, shown: Format) -> str:
        return ABSENT if span is None or math.isnan(span.median) else interval(span, shown, "\n")

    impacts = [each for _, each in struck]
    columns = [
        ShownColumn("Scenario", [found.name for found, _ in struck]),
        ShownColumn(
            "Lambda in their first year",
            [cell(x.growth_with_effects, decimals(3)) for x, _ in struck],
        ),
        ShownColumn(
            "Animal-years lost",
            [cell(x.lost_animal_years, lambda y: number(round(y), 2)) for x in impacts],
        ),
        ShownColumn("Largest fall", [cell(x.largest_fall, rough_share) for x in impacts]),
        ShownColumn(
            "Loss made good", [cell(x.years_to_recovery, BycatchStatus(y).when) for y, x in struck]
        ),
        ShownColumn("Ratio in the last year", [cell(x.final_ratio, decimals(2)) for x in impacts]),
    ]
    notes = [
        "The stock beside itself without the effects, up to the projection's last year. Ten "
        "animals missing for ten years are 100 animal-years.",
        MADE_GOOD,
        '"Never" means not by that year.',
        INTERVALS,
    ]
    if any(each.emptied.value for each in impacts):
        notes.append("The ratio leaves out the cases in which the stock is lost even without them.")
    return ShownTable.of(" ".join(notes), columns)


def _described(effect: EffectFinding) -> list[str]:
    births, survival = (interval(x, lambda y: f"{y:.3g}") for x in (effect.births, effect.survival))
    ages = f"aged {effect.from_age} and over" if effect.from_age else "all"
    if effect.to_age is not None:
        ages = f"aged {' to '.join(map(str, dict.fromkeys([effect.from_age, effect.to_age])))}"
    years = f"from {effect.from_year or 'today'}, for ever"
    if effect.to_year:
        years = " to ".join(map(str, dict.fromkeys([effect.from_year, effect.to_year])))
    if effect.fades_over:
        years += f", then fading over {effect.fades_over:g} years"
    born = f" born by {effect.born_by}" if effect.born_by else ""
    return [effect.name, births, survival, ages + born, years]
