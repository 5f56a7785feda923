"""Whose bycatch it is, and what else kills the animals."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import cut_in_words, listed
from bayesdolphin.report.assessment.limit_names import limit_name
from bayesdolphin.report.assessment.plotted_result import (
    PlottedResult,
    PlottedScenario,
    side_by_side,
)
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import ABSENT, Part, Picture, ShownColumn, ShownTable, headed
from bayesdolphin.report.pens import DATA, INK, MOST_PENS, other_pen
from bayesdolphin.report.phrases import (
    INTERVALS,
    animals,
    interval,
    quoted,
    rough_share,
    share_of_stock,
)
from bayesdolphin.results.findings.decisions import FleetShare
from bayesdolphin.results.findings.whole import ScenarioFindings

_MOST_DRAWN = 12


def section(result: PlottedResult) -> Iterator[Part]:
    yield fleets_picture(result)
    if by_fleet := _with_fleets(result):
        yield _table(result, by_fleet[0])
        yield from headed("The fleets in the other scenarios", _in_others(by_fleet[1:]))
    yearly = result.distinct(lambda x: x.bycatch_by_fleet)
    yield from headed("Bycatch by fleet and year", [_by_year(result, x) for x in yearly[:1]])
    caption = f"Deaths a year that are not bycatch, today. {INTERVALS}"
    others = side_by_side(caption, result.distinct(lambda x: x.other_deaths), _other_deaths)
    yield from headed("Other deaths", others)


def _with_fleets(result: PlottedResult) -> list[PlottedScenario]:
    return result.distinct(lambda x: x.fleets[1:] and x.fleets)


def fleets_picture(result: PlottedResult) -> Picture | None:
    if not (by_fleet := _with_fleets(result)):
        return None
    scenario = by_fleet[0]
    fleets = scenario.found.fleets[:_MOST_DRAWN]
    plot = Plot.of_rows("Animals a year", [each.fleet for each in fleets])
    for row, each in enumerate(fleets):
        plot.interval(row, each.bycatch, DATA)
    plot.axes.set_xlim(left=0)
    plot.in_animals("x")
    which = "each fleet" if fleets == scenario.found.fleets else "the largest fleets"
    return plot.picture(
        f"The bycatch of {which}, before any measure. Dots are middle estimates (medians), and "
        f"lines are 90% intervals.{result.only_in(scenario)}"
    )


def _table(result: PlottedResult, scenario: PlottedScenario) -> ShownTable:
    found, fleets = scenario.found, scenario.found.fleets
    columns = [
        ShownColumn("Fleet", [each.fleet for each in fleets]),
        ShownColumn("Animals a year", [interval(x.bycatch, animals(x.bycatch)) for x in fleets]),
        ShownColumn("Share of the bycatch", [interval(x.share, rough_share) for x in fleets]),
        ShownColumn("Cut, if no other fleet cuts", [_cut(found, each) for each in fleets]),
    ]
    notes = [INTERVALS, "Medians need not add up to the total's."]
    seen = {each.fleet for each in found.bycatch_by_fleet if each.seen != 0}
    if unseen := [each.fleet for each in fleets if each.fleet not in seen]:
        notes.append(
            f"Observers saw none caught in {quoted(unseen)}. The figures there lean on the rates "
            "of the other fleets, and on how little was watched."
        )
    if set(columns[-1].cells) != {ABSENT}:
        aim = f"be within {limit_name(found.main_limit)} at even odds"
        notes.append(
            f"The cut is the least that would {'meet the objective' if found.outlook else aim}."
        )
    return ShownTable.of(" ".join(notes) + result.only_in(scenario), columns)


def _cut(found: ScenarioFindings, fleet: FleetShare) -> str:
    status = BycatchStatus(found)
    if status.risk is None or not status.is_planned_by_fleet:
        return ABSENT
    if (cut := status.cut_alone(fleet)) is None:
        return "closing it is not enough"
    return cut_in_words(cut) if cut else "none needed"


def _in_others(scenarios: list[PlottedScenario]) -> Iterator[ShownTable]:
    return side_by_side(
        "The cut that each fleet would have to make if no other did, from today and on top of any "
        "measures. Below it is the fleet's bycatch before them (the median).",
        scenarios,
        lambda found: {
            x.fleet: f"{_cut(found, x)}\n{animals(x.bycatch)(x.bycatch.median)} a year"
            for x in found.fleets
        },
    )


def _other_deaths(found: ScenarioFindings) -> dict[str, str]:
    return {
        x.cause: interval(x.animals, animals(x.animals))
        if x.animals
        else f"{interval(x.rate, share_of_stock)} of the stock"
        for x in found.other_deaths
    }


def _by_year(result: PlottedResult, scenario: PlottedScenario) -> Picture | None:
    """A bar chart of the largest fleets' bycatch by year, or None if it would add nothing."""
    caught = scenario.found.bycatch_by_fleet
    labels = list(dict.fromkeys(each.year for each in caught if each.year != "any"))
    if len(labels) < 1 + bool(scenario.found.fleets[1:]):  # the fleets of one year are drawn above
        return None
    is_numbered = all(isinstance(year, int) for year in labels)
    place = {year: int(year) if is_numbered else i for i, year in enumerate(labels)}
    totals: dict[str, float] = {}
    for each in caught:
        totals[each.fleet] = totals.get(each.fleet, 0) + each.animals.median
    fleets = sorted(totals, key=lambda fleet: -totals[fleet])[:MOST_PENS]
    plot, width = Plot("Year", "Animals caught", width=8.4), 0.8 / len(fleets)
    for rank, fleet in enumerate(fleets):
        rows = [
            (x + width * (rank + 0.5) - 0.4, each.animals)
            for each in caught
            if each.fleet == fleet
            for x in (place.values() if each.year == "any" else [place[each.year]])
        ]
        x, spans, pen = [x for x, _ in rows], [span for _, span in rows], other_pen(rank).as_bar
        plot.axes.bar(x, [each.median for each in spans], width, color=pen.colour)
        plot.axes.vlines(x, [s.q05 for s in spans], [s.q95 for s in spans], color=INK, lw=0.7)
        plot.name(pen, fleet or "All fleets")
    if is_numbered:
        plot.in_whole_years()
    else:
        plot.axes.set_xticks(list(place.values()), [str(year)[:12] for year in place])
    plot.in_animals("y")
    rest = [f'"{fleet}"' for fleet in totals if fleet not in fleets]
    smallest = f" The smallest fleets are only in summary.json: {listed(rest)}." if rest else ""
    return plot.picture(
        "The animals caught, whether or not anyone saw them. Bars are middle estimates "
        f"(medians), and thin lines are 90% intervals.{result.only_in(scenario)}{smallest}"
    )
