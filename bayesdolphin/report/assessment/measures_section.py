"""What each scenario's measures are, and where they take the stock."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.report.assessment.future_pictures import common_today, draw_futures, future_plot
from bayesdolphin.report.assessment.plotted_result import PlottedResult, PlottedScenario
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus, weighed_together
from bayesdolphin.report.assessment.sheet.scenario_table import RECOVERY, bycatch_cell, recovery
from bayesdolphin.report.parts import Part, Picture, ShownColumn, ShownTable
from bayesdolphin.report.pens import MOST_PENS
from bayesdolphin.report.phrases import INTERVALS, interval, quoted, two_digit_share
from bayesdolphin.results.findings.decisions import MeasureFinding, Prospects


def section(result: PlottedResult) -> Iterator[Part]:
    scenarios = result.stored.findings.scenarios
    if not any(each.measures for each in scenarios):
        return
    yield from (_animals(_futures(result)), recovery_picture(result), _recovery_table(result))
    yield ShownTable(
        "The measures in each scenario. Where two apply to one fleet, their shares multiply. "
        "Brackets hold 90% intervals.",
        ["Scenario", "Measure", "Fleets", "Years", "Share of their bycatch that is left"],
        [[each.name, *_described(measure)] for each in scenarios for measure in each.measures],
        is_words=True,
    )


def _recovery_table(result: PlottedResult) -> ShownTable:
    findings = result.stored.findings
    statuses = [
        *map(BycatchStatus, findings.scenarios),
        *filter(None, [weighed_together(findings)]),
    ]
    columns = [
        ShownColumn("Scenario", [each.found.name for each in statuses]),
        ShownColumn("Bycatch a year", [bycatch_cell(each) for each in statuses]),
        ShownColumn("Year of recovery", [recovery(each) for each in statuses]),
    ]
    return ShownTable.of(f"{RECOVERY} {INTERVALS}", columns)


def _futures(result: PlottedResult) -> list[tuple[PlottedScenario, Prospects]]:
    """The projected scenarios, or none if the assessment has no measures."""
    scenarios = result.stored.findings.scenarios
    if not any(each.measures for each in scenarios):
        return []
    return [
        (PlottedScenario(number, each, each.name), each.prospects)
        for number, each in enumerate(scenarios[: 2 * MOST_PENS])
        if each.prospects
    ]


def _described(measure: MeasureFinding) -> list[str]:
    years = f"from {measure.from_year or 'today'}"
    if measure.to_year:
        years = f"{measure.from_year or 'today'} to {measure.to_year}"
    left = interval(measure.multiplier, lambda x: two_digit_share(x) if x else "none")
    return [measure.name, quoted(measure.fleets) if measure.fleets else "all", years, left]


def _animals(futures: list[tuple[PlottedScenario, Prospects]]) -> Picture | None:
    if not (paths := [(each, ahead.animals) for each, ahead in futures if ahead.animals]):
        return None
    plot = future_plot("Animals", common_today([each for each, _ in paths]))
    lines = draw_futures(plot, paths)
    plot.axes.set_ylim(bottom=0)
    plot.axes.margins(x=0)
    plot.in_animals("y")
    return plot.picture(f"The number of animals in these scenarios. {lines}")


def recovery_picture(result: PlottedResult) -> Picture | None:
    if not (futures := _futures(result)):
        return None
    plot = future_plot("Chance of having recovered (%)", common_today([x for x, _ in futures]))
    for each, ahead in futures:
        chances = 100 * np.array(ahead.recovered)
        plot.line(np.arange(len(chances)), chances, each.pen.as_line, each.label)
    plot.axes.set_ylim(-2, 102)
    plot.axes.margins(x=0)
    return plot.picture(f"The chance that the stock has recovered by each year. {RECOVERY}")
