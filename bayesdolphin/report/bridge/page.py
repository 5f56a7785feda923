"""The page of a bridge: its cause in a sentence, its steps, and what changed in each."""

from collections.abc import Sequence

from bayesdolphin.report.bridge import steps
from bayesdolphin.report.canvas import Plot, house_style
from bayesdolphin.report.html import page
from bayesdolphin.report.parts import Outline, Part, Picture, Remark, headed, titled
from bayesdolphin.report.pens import COLOURS, GREY, INK, Pen
from bayesdolphin.results.findings.bridge import Bridge

_WHOLE, _BETTER, _WORSE = (Pen(colour).as_bar for colour in (GREY, *COLOURS[:2]))


def bridge_page(bridge: Bridge) -> str:
    with house_style():
        opening: list[Part] = [
            Remark(steps.lead(bridge), "lead"),
            Remark(" ".join(steps.sequel(bridge)), "sequel"),
            *steps.failures(bridge),
            _limit_picture(bridge),
            _risk_picture(bridge),
            steps.steps_table(bridge),
        ]
        changes = (x for y in bridge.steps for x in headed(steps.step_name(y), steps.changes(y)))
        sections = filter(None, [titled("What changed", "", changes)])
        subtitle = f"Why the advice changed, from {bridge.old} to {bridge.new}."
        return page(Outline(bridge.name, subtitle, titled("The steps", "", opening), sections))


def _limit_picture(bridge: Bridge) -> Picture | None:
    if not ((limits := bridge.limits) and any(limits) and bridge.steps[1:]):
        return None
    found = [limit for each in bridge.steps if (limit := each.judged.limit)]
    labels = [x.in_words.partition(" ")[0] for x in found]
    if found[0].unit == "rate":
        plot = _waterfall(
            bridge, "The limit (% of the stock a year)", [100 * x for x in limits], labels
        )
    else:
        plot = _waterfall(bridge, "The limit (animals a year)", limits, labels)
    return plot.picture("The limit, step by step.")


def _risk_picture(bridge: Bridge) -> Picture | None:
    if not ((risks := bridge.risks) and bridge.steps[1:]):
        return None
    labels = [steps.printed_risk(each.judged) for each in bridge.steps]
    plot = _waterfall(bridge, "The risk (%)", [100 * x for x in risks], labels, is_a_harm=True)
    last = bridge.steps[-1].judged
    if last.found.outlook is None:
        return plot.picture("The chance that bycatch is above the limit, step by step.")
    plot.upright(100 * last.allowed, Pen(INK, ":"), "What the new objective allows")
    plot.axes.set_xlim(right=max(plot.axes.get_xlim()[1], 110 * last.allowed))
    return plot.picture("The risk of missing the objective, step by step.")


def _waterfall(
    bridge: Bridge, axis: str, figures: list[float], labels: Sequence[str], is_a_harm: bool = False
) -> Plot:
    """Whole bars for the two assessments, and between them a bar for each step's change."""
    plot = Plot.of_rows(axis, [*map(steps.step_name, bridge.steps), "The new assessment"])
    bars = zip([0, *figures[:-1], 0], [*figures, figures[-1]], [*labels, labels[-1]], strict=True)
    for row, (start, end, label) in enumerate(bars):
        is_better = (end > start) != is_a_harm
        pen = _WHOLE if row in (0, len(figures)) else _BETTER if is_better else _WORSE
        plot.axes.barh(row, end - start, 0.6, start, color=pen.colour)
        if row < len(figures):
            plot.axes.plot([end, end], [row - 0.3, row + 1.3], color=INK, linewidth=0.6)
        if pen is not _WHOLE and end != start:
            plot.name(pen, "Raised it" if end > start else "Lowered it")
        place = max(start, end), row
        words = label if pen is _WHOLE else f"to {label}"
        written = plot.axes.annotate(words, place, (4, 0), textcoords="offset points", va="center")
        written.set(fontsize=9, bbox={"color": "white", "pad": 0.5})
    plot.axes.set_xlim(0, 1.4 * max(figures) or 1)
    plot.in_animals("x")
    return plot
