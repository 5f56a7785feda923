"""The stock through time: its past, its projections, and the Red List's declines."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import cut_in_words
from bayesdolphin.report.assessment import photographs
from bayesdolphin.report.assessment.future_pictures import projections
from bayesdolphin.report.assessment.plotted_result import (
    PlottedResult,
    PlottedScenario,
    side_by_side,
)
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.assessment.sheet.scenario_table import RECOVERY, recovery
from bayesdolphin.report.assessment.stock_in_words import size_in_words
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import ABSENT, Part, Picture, ShownColumn, ShownTable, folded, headed
from bayesdolphin.report.pens import DATA, GREY, INK, MOST_PENS, UNFISHED, Pen, other_pen
from bayesdolphin.report.phrases import (
    INTERVALS,
    OBSTACLES,
    SHADES,
    as_stated,
    how_likely,
    interval,
    share_of_natural_size,
    years,
)
from bayesdolphin.results.findings.projections import Limit
from bayesdolphin.results.findings.spans import Chance, Span
from bayesdolphin.results.findings.whole import ScenarioFindings


def section(result: PlottedResult) -> Iterator[Part]:
    for each in result.distinct(lambda x: [*size_in_words(x)]):
        yield " ".join(size_in_words(each.found)) + result.only_in(each)
    yield from (history_picture(result), removals_picture(result))
    projected = [each for each in result.scenarios if each.found.outlook]
    yield projections(result, 8.4)
    yield from headed("Abundance from photographs", photographs.parts(result))
    yield from headed("The chances of a Red List decline", _red_list(result))
    yield folded("The projections in figures", _projection_tables(projected))


def _stock_plot(scenarios: list[PlottedScenario], labels: list[str]) -> Plot:
    """A plot of the number of animals by year, past and projected, with the surveys.

    The first scenario's past is in ink, and any other past in its own scenario's colour.
    """
    first = scenarios[0].found.trajectory
    assert first is not None
    plot = Plot("Year", "Animals", height=3.6, width=8.4)
    plot.band(
        first.past, Pen(INK), "The stock as fitted" if first.interim else "The stock until today"
    )
    if first.interim:
        plot.band(first.interim, Pen(INK, "--"), "Carried on to today")
    for each, label in zip(scenarios, labels, strict=True):
        found = each.found.trajectory
        for part in (found.past, found.future) if found else ():
            if part and part != first.past:
                plot.band(part, each.pen.as_line, label)
    if unfished := first.future_without_bycatch:
        plot.line(unfished.x, unfished.median, UNFISHED, "With no bycatch")
    plot.level(first.capacity.median, Pen(GREY, "-."), "Its likely natural size")
    top = plot.axes.get_ylim()[1]
    for number, series in enumerate(first.observed[:MOST_PENS]):
        estimates = series.by_year
        pen = other_pen(number).as_dots if number or series.name.startswith("Index") else DATA
        plot.axes.vlines(estimates.x, estimates.q05, estimates.q95, color=pen.colour, linewidth=0.7)
        plot.line(estimates.x, estimates.median, pen, series.name)
        top = max(top, 1.05 * max(estimates.median))
    plot.axes.set_ylim(0, top)
    plot.in_whole_years()
    plot.in_animals("y")
    return plot


def history_picture(result: PlottedResult) -> Picture | None:
    if not (scenarios := [each for each in result.scenarios if each.found.trajectory]):
        return None
    labels = [each.label if len(scenarios) > 1 else "Projected" for each in scenarios]
    observed = scenarios[0].found.trajectory.observed if scenarios[0].found.trajectory else []
    has_index = any(x.name.startswith("Index") for x in observed)
    scaled = " Each index is scaled to the stock." if has_index else ""
    first = " The black and grey lines are the first scenario's." if scenarios[1:] else ""
    plot = _stock_plot(scenarios, labels)
    return plot.picture(f"The number of animals, with the surveys. {SHADES}{scaled}{first}")


def removals_picture(result: PlottedResult) -> Picture | None:
    if not (pasts := result.distinct(lambda x: x.trajectory and x.trajectory.past)):
        return None
    scenario = pasts[0]
    assert scenario.found.trajectory is not None
    plot, removals = Plot("Year", "Animals killed", 2, 8.4), scenario.found.trajectory.removals
    plot.axes.bar(removals.x, removals.median, 0.9, color=scenario.pen.colour, linewidth=0)
    if is_uncertain := removals.q05 != removals.q95:
        plot.axes.vlines(removals.x, removals.q05, removals.q95, color=INK, linewidth=0.5)
    plot.in_whole_years()
    plot.in_animals("y")
    intervals = " Thin lines are 90% intervals." if is_uncertain else ""
    return plot.picture(f"The animals removed in each year.{intervals}{result.only_in(scenario)}")


def _red_list(result: PlottedResult) -> Iterator[Part]:
    known = [(x, x.found.red_list) for x in result.scenarios if x.found.red_list]
    if not known:
        return
    yield (
        "The IUCN Red List asks whether a population will fall by 30, 50 or 80% within three "
        "generations. These are the chances of each fall from today's size. They are for all "
        "animals, young and mature, and they do not assign a category."
    )
    columns = [
        ShownColumn("Scenario", [each.label for each, _ in known]),
        ShownColumn("Three generations, in years", [interval(x.years, years) for _, x in known]),
        *(
            ShownColumn(
                f"{fall}%",
                [how_likely(each.found, x.chances[fall], in_future=True) for each, x in known],
                "Chance of falling by at least",
            )
            for fall in known[0][1].chances
        ),
    ]
    steady = " Where there is no projection, the stock is taken to keep today's rate of change."
    steady = "" if all(x.is_projected for _, x in known) else steady
    yield ShownTable.of(
        f"The period is at least 10 years and at most 100. Brackets hold 90% intervals.{steady}",
        columns,
        tuple(each.pen.colour for each, _ in known),
    )


def _projection_tables(scenarios: list[PlottedScenario]) -> Iterator[ShownTable]:
    return side_by_side(
        f"{INTERVALS} The stock settles where it would under its plan, or else if bycatch kept "
        "today's share of it. A draw that cannot grow has no natural size: it declines, and is "
        f"counted. {RECOVERY}",
        scenarios,
        _figures,
    )


def extinction(found: ScenarioFindings) -> dict[str, Chance]:
    """The chance of quasi-extinction, keyed by its row's label. It is empty if that is unknown."""
    if (ahead := found.prospects) is None or ahead.extinction is None:
        return {}
    label = f"Chance of ever having fewer than {ahead.quasi_extinction:,.10g} animals"
    return {label: ahead.extinction}


def _figures(found: ScenarioFindings) -> dict[str, str]:
    outlook, long_run = found.outlook, found.long_run
    assert outlook is not None

    def share(span: Span | None) -> str:
        return interval(span, share_of_natural_size)

    def within(span: Span | None, horizon: int) -> str:
        return interval(span, lambda x: years(x).replace("never", f"over {horizon:,}"))

    def cut(safe: Limit | None) -> str:
        if safe is None or safe.cut is None:
            return ABSENT
        return cut_in_words(safe.cut) if safe.cut else "none needed"

    status = BycatchStatus(found)
    chances: dict[str, Chance | float | None] = {
        "Chance of ending smaller than today": outlook.decline,
        "Chance of dying out in the end": long_run.collapse if long_run else None,
        **extinction(found),
        "Chance of ever being under 20% of natural size": outlook.below_fifth,
        "Chance of ending under the most productive size": 1 - outlook.above_mnpl.value,
    }
    return {
        "The objective": f"above {as_stated(outlook.objective_depletion)} of natural size "
        f"{status.last_year}, with a chance of {as_stated(outlook.objective_probability)}",
        "The limit": found.advised_bycatch.in_words if found.advised_bycatch else ABSENT,
        "Cut in the planned bycatch": cut(found.advised_bycatch),
        "Risk of missing the objective": how_likely(found, status.risk, True, status.allowed),
        **{label: how_likely(found, x, in_future=True) for label, x in chances.items()},
        **{
            f"Chance that, even with no bycatch, it {OBSTACLES[cause]}": how_likely(found, x, True)
            for cause, x in (found.viability.obstacles if found.viability else {}).items()
        },
        **(
            {"Recovery": recovery(status, " ")}
            if found.prospects
            else {
                "Years until first above the level": within(outlook.years_to_recover, outlook.years)
            }
        ),
        "Share of natural size in the last year": share(found.quantities["final_depletion"]),
        "Most productive share of natural size (MNPL)": share(outlook.mnpl),
        "Share of natural size at which it settles": share(outlook.equilibrium),
        "Years to come within one point of that": within(outlook.years_to_equilibrium, 1000),
    }
