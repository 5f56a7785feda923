"""The page: the tuned rules first, then what they trade, and then every trial."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import counted
from bayesdolphin.report.canvas import Plot, house_style
from bayesdolphin.report.evaluation.trial_summary import (
    evaluation_advice,
    evaluation_tables,
    tuned_table,
)
from bayesdolphin.report.html import template
from bayesdolphin.report.parts import Part, Picture, headed, laid_out
from bayesdolphin.report.pens import (
    DATA,
    GREY,
    MOST_PENS,
    OBJECTIVE,
    Pen,
    other_pen,
    scenario_pen,
)
from bayesdolphin.results.findings.studies import Evaluation, OneFuture, TradeOff

_KINDS = {
    "share_of_estimate": ("A share of each estimate, as PBR takes", scenario_pen(0)),
    "catch_limit_algorithm": ("The IWC's algorithm", scenario_pen(1)),
}


def evaluation_page(found: Evaluation) -> str:
    with house_style():
        return template("evaluation").render(
            found=found,
            advice=evaluation_advice(found),
            tuned=laid_out([tuned_table(found)]),
            parts=laid_out(_parts(found)),
        )


def _parts(found: Evaluation) -> Iterator[Part]:
    if found.trade_offs:
        yield from headed("Catch, risk and surveys", [_trade(found), _gains(found)])
        yield from headed("Some single futures", _futures(found, found.trade_offs[0]))
    yield from headed("Every rule in every trial", _trials(found))


def _scale(found: Evaluation) -> tuple[int, str]:
    return (1, "animals") if found.unit == "animals" else (100, "% of natural size")


def _trade(found: Evaluation) -> Picture:
    (scale, unit), allowed = _scale(found), 100 * (1 - found.objective_probability)
    plot = Plot("Risk of missing the objective (%)", f"Mean yearly catch ({unit})")
    for each in found.trade_offs:
        name, pen = _KINDS[each.kind]
        plot.line(100 * np.array(each.risks), scale * np.array(each.catches), pen, name)
    if found.constant_limit:
        plot.level(scale * found.constant_limit, Pen(GREY, "--"), "The constant limit")
    plot.upright(allowed, OBJECTIVE, "The risk allowed")
    plot.axes.set(xlim=(-0.2 * allowed, min(8 * allowed, 102)), ylim=(0, None))
    return plot.picture(
        f"What more catch costs in risk, from {found.trade_offs[0].futures:,} futures or more. "
        "Each dot is one setting of a rule. The share goes on past the highest that PBR allows."
    )


def _gains(found: Evaluation) -> Picture | None:
    designs = list(
        dict.fromkeys((x.interval, x.survey_cv) for y in found.trade_offs for x in y.gains)
    )
    if not designs:
        return None
    rows = [f"A survey every {counted(years, 'year')}, with CV {cv:g}" for years, cv in designs]
    plot, height = Plot.of_rows("Change in mean catch (%)", rows), 0.7 / len(found.trade_offs)
    for place, each in enumerate(found.trade_offs):
        name, pen = _KINDS[each.kind]
        at = [
            designs.index((x.interval, x.survey_cv)) - 0.35 + height * (place + 0.5)
            for x in each.gains
        ]
        plot.axes.barh(at, [100 * x.gain for x in each.gains], height, color=pen.colour)
        plot.name(pen.as_bar, name)
    plot.upright(0, Pen(GREY))
    return plot.picture(
        "What more exact or more frequent surveys would buy, with each rule tuned again to the "
        "same risk. A change of under a tenth may be within the error of the simulation."
    )


def _futures(found: Evaluation, of: TradeOff) -> Iterator[Picture]:
    (scale, unit), name = _scale(found), _KINDS[of.kind][0]
    limits = Plot("Years from now", f"Limit ({unit})", 2.4)
    for number, (future, end) in enumerate(
        zip(of.examples, ("low", "middling", "high"), strict=True)
    ):
        pen, label = Pen(other_pen(number).colour), f"The future that ends {end}"
        limits.line(np.arange(found.years), scale * np.array(future.limits), pen, label).set(
            drawstyle="steps-post"
        )
        yield _stock(found, future, pen).picture(
            f"{label}. Its rule is tuned on these futures: {name[0].lower()}{name[1:]}."
        )
    limits.axes.set_ylim(bottom=0)
    yield limits.picture("The limits that were set in those three futures.")


def _stock(found: Evaluation, future: OneFuture, pen: Pen) -> Plot:
    scale, unit = _scale(found)
    plot = Plot("Years from now", f"The stock ({unit})", 2.4)
    plot.line(np.arange(found.years + 1), scale * np.array(future.abundance), pen, "The stock")
    plot.line(future.survey_years, scale * np.array(future.estimates), DATA, "Surveys")
    level = scale * future.capacity * found.objective_depletion
    plot.level(level, OBJECTIVE, "The objective's level")
    plot.axes.set_ylim(bottom=0)
    plot.in_animals("y")
    return plot


def _trials(found: Evaluation) -> Iterator[Part]:
    for survey_cv, table in evaluation_tables(found).items():
        yield table
        trials = [trial for trial in found.trials if trial.survey_cv == survey_cv]
        names = [each.rule for each in trials[0].outcomes[-MOST_PENS:]]
        plot = Plot.of_rows("Final size (% of natural)", [trial.label for trial in trials])
        plot.figure.set_size_inches(8.4, 0.8 + 0.13 * (len(names) + 1) * len(trials))
        for row, trial in enumerate(trials):
            for place, each in enumerate(trial.outcomes[-MOST_PENS:]):
                at = row + 0.8 * ((place + 0.5) / len(names) - 0.5)
                plot.interval(at, each.final_depletion, other_pen(place), each.rule, scale=100)
        plot.upright(100 * found.objective_depletion, OBJECTIVE, "The objective's level")
        plot.axes.set_xlim(0, 105)
        yield plot.picture(
            f"Where the stock stands after {counted(found.years, 'year')}, with a survey CV of "
            f"{survey_cv:g}. Dots are medians, and lines are 90% intervals."
        )
