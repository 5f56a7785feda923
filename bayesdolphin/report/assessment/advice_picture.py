"""Page one's picture: the stock under today's bycatch, under the limit, and with none."""

from dataclasses import replace

from bayesdolphin.report.assessment import growth, limits_section
from bayesdolphin.report.assessment.future_pictures import future_plot, projections
from bayesdolphin.report.assessment.plotted_result import PlottedResult, PlottedScenario
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus, leading_status
from bayesdolphin.report.parts import Picture
from bayesdolphin.report.pens import AT_LIMIT, INK, OBJECTIVE, UNFISHED, WEIGHED, Pen
from bayesdolphin.report.phrases import quoted, sentence_case
from bayesdolphin.results.findings.spans import Band


def advice_picture(result: PlottedResult) -> Picture:
    """Without a projection, it is bycatch beside the limit; and without a limit, lambda."""
    status = leading_status(result.stored.findings)
    pen = next((x.pen.as_line for x in result.scenarios if x.found is status.found), WEIGHED)
    is_one_of_several = len(result.scenarios) > 1 and not status.is_combined
    scope = f" This is for {quoted([status.found.name])}." if is_one_of_several else ""
    subject = PlottedScenario(0, status.found, status.found.name)
    return (
        _courses(status, pen, scope)
        or projections(result)
        or limits_section.against_limits(subject, {status.found.main_limit, "pbr"}, scope, pen)
        or growth.growth_picture(result)
    )


def _courses(status: BycatchStatus, pen: Pen, scope: str) -> Picture | None:
    found, outlook = status.found, status.found.outlook
    named = found.options.named if found.options else []
    paths = {x.name: x.consequences.path for x in named if x.consequences}
    if outlook is None or "none" not in paths:
        return None
    plot = future_plot("Size of the stock (% of natural)", status.today)
    drawn = [paths["none"]]
    if found.trajectory and (past := found.trajectory.depletion):
        drawn.append(_until_today(past))
        plot.band(drawn[-1], Pen(INK), "Until today", scale=100)
    if judged := paths.get("plan") or paths.get("today"):
        plot.band(judged, pen, sentence_case(f"with {status.judged}"), scale=100)
    if at_limit := paths.get("limit"):
        plot.band(at_limit, AT_LIMIT, "At the limit", scale=100)
    if judged or at_limit:
        unfished = paths["none"]
        plot.line(unfished.x, [100 * x for x in unfished.median], UNFISHED, "With no bycatch")
    else:
        plot.band(paths["none"], UNFISHED, "With no bycatch", scale=100)
    plot.level(100 * outlook.objective_depletion, OBJECTIVE, "The objective")
    top = 105 * max(1, *(x for each in drawn for x in each.q95))
    plot.axes.set(xlim=(min(each.x[0] for each in drawn), outlook.years), ylim=(0, top))
    return plot.picture(
        "Where the stock goes. Each line is a middle estimate. The shading in its colour holds 90% "
        f"of the outcomes, so its lower edge shows the danger.{scope}"
    )


def _until_today(past: Band) -> Band:
    return replace(past, x=[year - past.x[-1] for year in past.x])
