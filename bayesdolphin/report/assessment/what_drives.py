"""What drives the answer, and which data would narrow it."""

from collections.abc import Callable, Iterator

import numpy as np

from bayesdolphin.basics.wording import chance, number, percent
from bayesdolphin.report.assessment.limit_names import limit_name
from bayesdolphin.report.assessment.plotted_result import (
    PlottedResult,
    PlottedScenario,
    side_by_side,
)
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import ABSENT, Part, Picture, ShownColumn, ShownTable, folded, headed
from bayesdolphin.report.pens import GREY, Pen
from bayesdolphin.report.phrases import INTERVALS, decimals, interval
from bayesdolphin.results.findings.risk import TARGET_CV
from bayesdolphin.results.findings.whole import ScenarioFindings

_MOST_BARS = 8


def section(result: PlottedResult) -> Iterator[Part]:
    uncertain = result.distinct(lambda x: x.drivers.shares)
    living = result.distinct(lambda x: x.drivers.influences)
    if uncertain and (best := uncertain[0].found.drivers.best_measurement):
        yield best + result.only_in(uncertain[0])
    yield uncertainty_picture(result)
    yield from headed("What is assumed of crowding", _crowding(result))
    yield from headed("How many observers are needed", _coverage(result))
    yield folded("What drives the advice, in figures", _tables(uncertain, living))


def _decisive(found: ScenarioFindings) -> dict[str, float]:
    return {x.label: x.decisive for x in found.drivers.shares}


def _question(found: ScenarioFindings) -> str:
    if found.drivers.shares[0].of_advice is not None:
        return "how bycatch stands against what the stock can bear"
    if found.drivers.shares[0].of_excess is None:
        return "how fast the stock can grow"
    return f"how bycatch stands against {limit_name(found.main_limit)}"


def uncertainty_picture(result: PlottedResult) -> Picture | None:
    if not (scenarios := result.distinct(lambda x: x.drivers.shares)):
        return None
    question = _question(scenarios[0].found)
    alike = [each for each in scenarios if _question(each.found) == question]
    plot = _bars("Uncertainty removed (%)", alike, _decisive, scale=100)
    return plot.picture(
        f"Where the uncertainty comes from. Each bar is the share of the variance in {question} "
        "that knowing one input exactly would remove. Related inputs overlap."
    )


def elasticities_picture(result: PlottedResult) -> Picture | None:
    if not (scenarios := result.distinct(lambda x: x.drivers.influences)):
        return None

    def elasticities(found: ScenarioFindings) -> dict[str, float]:
        return {each.label: each.elasticity.median for each in found.drivers.influences}

    notes = [
        "What growth depends on. Each bar is about how many percentage points of yearly growth "
        "the stock gains if one rate is 1% higher (the median elasticity)."
    ]
    if any(x.found.settings["survival.model"] == "life_tables" for x in scenarios):
        notes.append("With a mix of life tables, a later first birth also means a longer life.")
    if any("life_history_lambda" in x.found.quantities for x in scenarios):
        notes.append(
            "These are of the life history, while the advice uses the growth that the surveys show."
        )
    return _bars("Change in growth (points)", scenarios, elasticities).picture(" ".join(notes))


def _bars(
    x_label: str,
    scenarios: list[PlottedScenario],
    values: Callable[[ScenarioFindings], dict[str, float]],
    scale: float = 1,
) -> Plot:
    """A bar chart of each scenario's `values`, in the order of the first scenario's."""
    by_label = [values(each.found) for each in scenarios]
    labels = list(dict.fromkeys(label for each in by_label for label in each))[:_MOST_BARS]
    plot, height = Plot.of_rows(x_label, labels), 0.7 / len(scenarios)
    for place, (each, its) in enumerate(zip(scenarios, by_label, strict=True)):
        rows = np.arange(len(labels)) - 0.35 + height * (place + 0.5)
        plot.axes.barh(rows, [scale * its.get(x, 0) for x in labels], height, color=each.pen.colour)
        plot.name(each.pen.as_bar, each.label if scenarios[1:] else "")
    plot.upright(0, Pen(GREY))
    return plot


def _crowding(result: PlottedResult) -> Iterator[Part]:
    scenarios = result.stored.findings.scenarios
    if runs := [
        (x.name, x.long_run) for x in scenarios if x.long_run and x.long_run.with_linear_crowding
    ]:
        fitted = ", with the fit left as it is" if any(x.trajectory for x in scenarios) else ""
        yield (
            "The limit takes it that births stay high until the stock nears its natural size "
            "(z = 2.39). That is a convention, and was not measured. Were they to fall steadily as "
            f"the stock grows (z = 1), it could bear less{fitted}."
        )
        yield ShownTable(
            "The limit under two shapes of crowding.",
            ["Scenario", "As advised (z = 2.39)", "At z = 1"],
            [
                [name, *(x.in_words for x in (run.sustainable, run.with_linear_crowding) if x)]
                for name, run in runs
            ],
        )
    if any(
        x.outlook and "projection.depletion" in x.settings and "abundance" in x.quantities
        for x in scenarios
    ):
        yield (
            "Today's share of natural size is an assumption too, and a low one is not the cautious "
            "choice. With the same number of animals it means a larger natural size, which raises "
            "the limit as long as the stock has time to recover."
        )


def _coverage(result: PlottedResult) -> Iterator[Part]:
    for scenario in result.distinct(lambda x: x.observer_coverage)[:1]:
        fleets = scenario.found.observer_coverage
        yield (
            "Observers must watch enough of a fleet's fishing to estimate its yearly bycatch well. "
            f"A common aim is a typical error of {TARGET_CV:.0%} (a CV of {TARGET_CV}). The fewer "
            "animals a fleet catches, the more of its fishing must be watched."
        )
        columns = [
            ShownColumn("Fleet", [each.fleet or "All fleets" for each in fleets]),
            ShownColumn(
                "Share watched in the latest year",
                [ABSENT if x.watched is None else _share(x.watched) for x in fleets],
            ),
            ShownColumn("Share that must be watched", [interval(x.needed, _share) for x in fleets]),
        ]
        assumed = (
            " With no observers' records to go by, captures are taken to vary twice as much as "
            "they would by chance alone."
        )
        assumed = assumed if any(each.watched is None for each in fleets) else ""
        yield ShownTable.of(INTERVALS + assumed + result.only_in(scenario), columns)


def _share(of_effort: float) -> str:
    return "over 99%" if of_effort > 0.99 else percent(of_effort, int(of_effort < 0.1))


def _tables(
    uncertain: list[PlottedScenario], living: list[PlottedScenario]
) -> Iterator[ShownTable]:
    yield from side_by_side(
        "The share of lambda's variance that knowing each input exactly would remove. Below it is "
        "the share for how bycatch stands against its limit.",
        uncertain,
        lambda found: {
            x.label: "\n".join(chance(v) for v in dict.fromkeys([x.of_lambda, x.decisive]))
            for x in found.drivers.shares
        },
    )
    yield from side_by_side(
        "The elasticity of lambda, which is its percentage change when a rate changes by 1%. Below "
        f"it is the sensitivity, which is its change for each unit of the rate. {INTERVALS}",
        living,
        lambda found: {
            x.label: f"{interval(x.elasticity, decimals(3))}\n"
            + interval(x.sensitivity, lambda v: number(round(v, 8), 2))
            for x in found.drivers.influences
        },
    )
