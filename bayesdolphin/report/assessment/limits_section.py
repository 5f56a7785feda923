"""Bycatch against every limit."""

from collections.abc import Collection, Iterator

import numpy as np

from bayesdolphin.basics.wording import rounded_down
from bayesdolphin.report.assessment.limit_names import PBR, deaths, limit_name, rule_name
from bayesdolphin.report.assessment.plotted_result import (
    PlottedResult,
    PlottedScenario,
    side_by_side,
)
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import ABSENT, Part, Picture, folded
from bayesdolphin.report.pens import DATA, Pen
from bayesdolphin.report.phrases import INTERVALS, how_likely, interval, sentence_case
from bayesdolphin.results.findings.whole import ScenarioFindings

_MOST_ROWS = 14


def section(result: PlottedResult) -> Iterator[Part]:
    if picture := limits_picture(result):
        yield (
            "Managers use several limits. Some are a part of the stock's growth, which is the "
            "number of animals that it could add in a year. Others are a fixed share of the stock. "
            + PBR
        )
        yield " ".join(_how_they_are_held([each.found for each in result.scenarios]))
        if any(each.found.catch_limit_algorithm is not None for each in result.scenarios):
            yield (
                "The International Whaling Commission's (IWC) algorithm sets next year's limit "
                "from the catches and surveys alone. Its settings were made for whales."
            )
        yield picture
    yield exceedance_picture(result)
    yield folded("The limits in figures", _tables(result))


def _how_they_are_held(scenarios: list[ScenarioFindings]) -> Iterator[str]:
    yield "A growth rate is turned into animals as if all ages were caught alike."
    if any(each.outlook for each in scenarios):
        yield "The advice follows the objective, and these fixed limits are only rules of thumb."
    if any(each.plan and each.plan.is_schedule for each in scenarios):
        yield "They are held against today's bycatch, and the objective against the plan."
    if any(each.effects for each in scenarios):
        yield "They leave the effects out."


def limits_picture(result: PlottedResult) -> Picture | None:
    first = result.scenarios[0]
    return against_limits(first, caption=result.only_in(first))


def against_limits(
    scenario: PlottedScenario,
    keys: Collection[str] | None = None,
    caption: str = "",
    pen: Pen | None = None,
) -> Picture | None:
    found, pen = scenario.found, pen or scenario.pen
    in_animals = "bycatch" in found.quantities
    bycatch = found.quantities.get("bycatch" if in_animals else "bycatch_rate")
    limits = [
        (sentence_case(rule_name(each.key)), each.left or span)
        for each in found.limits
        if (span := each.animals if in_animals else each.rate) and each.key in (keys or [each.key])
    ]
    if not (bycatch and limits):
        return None
    rows = [("Bycatch", bycatch), *sorted(limits[:_MOST_ROWS], key=lambda row: -row[1].median)]
    scale, unit = (1, "Animals a year") if in_animals else (100, "% of the stock a year")
    plot = Plot.of_rows(unit, [name for name, _ in rows])
    plot.axes.axvspan(scale * bycatch.q05, scale * bycatch.q95, color=pen.colour, alpha=0.15, lw=0)
    plot.upright(scale * bycatch.median, pen.as_line)
    for row, (_, span) in enumerate(rows):
        plot.interval(row, span, DATA if row else pen, scale=scale)
    plot.axes.set_xlim(left=0)
    plot.in_animals("x")
    beside = (
        "what other deaths leave of each rule"
        if found.has_other_deaths
        else "what each rule allows"
    )
    return plot.picture(
        f"Bycatch, in colour, beside {beside}. Dots are middle estimates (medians), and lines are "
        f"90% intervals.{caption}"
    )


def exceedance_picture(result: PlottedResult) -> Picture | None:
    chances = [
        (each, {x.key: x.exceedance.value for x in each.found.limits if x.exceedance})
        for each in result.scenarios
    ]
    if not (chances := [(each, by_key) for each, by_key in chances if by_key]):
        return None
    keys = list(dict.fromkeys(key for _, by_key in chances for key in by_key))[:_MOST_ROWS]
    keys.sort(key=lambda key: chances[0][1].get(key, 1))
    plot = Plot.of_rows("Chance (%)", [sentence_case(limit_name(key)) for key in keys])
    for place, (each, by_key) in enumerate(chances):
        rows = np.arange(len(keys)) + 0.6 * ((place + 0.5) / len(chances) - 0.5)
        x = [100 * by_key.get(key, np.nan) for key in keys]
        plot.line(x, rows, each.pen.as_dots, each.label if result.scenarios[1:] else "")
    plot.axes.set_xlim(-4, 104)
    plot.axes.set_xticks([0, 25, 50, 75, 100])
    plot.axes.grid(alpha=0.3)
    return plot.picture(_exceeding(result))


def _exceeding(result: PlottedResult) -> str:
    return f"The chance that {deaths([x.found for x in result.scenarios])} is above each limit."


def _tables(result: PlottedResult) -> Iterator[Part]:
    yield from side_by_side(
        f"{_exceeding(result)} After ± is the error that comes from using a limited number of "
        "draws (the Monte Carlo standard error), in percentage points.",
        result.scenarios,
        _exceedances,
    )
    yield from side_by_side(
        f"Each limit in animals a year, and as a share of the stock. {INTERVALS}",
        result.scenarios,
        _sizes,
    )


def _exceedances(found: ScenarioFindings) -> dict[str, str]:
    return {
        sentence_case(limit_name(each.key)): how_likely(found, risk)
        + (f" ± {100 * risk.error:.1f}" if 0.01 <= risk.value <= 0.99 else "")
        for each in found.limits
        if (risk := each.exceedance)
    }


def _sizes(found: ScenarioFindings) -> dict[str, str]:
    def sizes(*parts: str) -> str:
        return "\n".join(each for each in parts if each != ABSENT)

    return {
        sentence_case(limit_name(each.key)): sizes(
            interval(each.animals, rounded_down),
            interval(each.rate, lambda x: f"{rounded_down(100 * x)}%"),
        )
        for each in found.limits
    }
