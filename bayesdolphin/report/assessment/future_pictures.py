"""Pictures of the years ahead, which all scenarios share."""

from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from bayesdolphin.report.assessment.plotted_result import PlottedResult, PlottedScenario
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import Picture
from bayesdolphin.report.pens import OBJECTIVE, UNFISHED
from bayesdolphin.report.phrases import (
    SHADES,
)
from bayesdolphin.results.findings.projections import Outlook
from bayesdolphin.results.findings.spans import Band

_MOST_SHADED = 3


def future_plot(y_label: str, today: int | None, width: float = 4.6) -> Plot:
    """An empty plot by years from now, which are labelled as calendar years if `today` is known."""
    plot = Plot("Year" if today else "Years from now", y_label, width=width)
    if today:
        plot.axes.xaxis.set_major_locator(_RoundYears(today))
        plot.axes.xaxis.set_major_formatter(lambda x, _: f"{today + x:.0f}")
    return plot


class _RoundYears(MaxNLocator):
    def __init__(self, today: int) -> None:
        super().__init__(6, integer=True, steps=[1, 2, 5, 10])
        self._today = today

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        return [
            x - self._today for x in super().tick_values(vmin + self._today, vmax + self._today)
        ]


def common_today(scenarios: list[PlottedScenario]) -> int | None:
    """The calendar year in which all of these start, if they have one."""
    dated = next((today for x in scenarios if (today := BycatchStatus(x.found).today)), None)
    return dated if len({each.found.year for each in scenarios}) == 1 else None


def draw_futures(plot: Plot, futures: list[tuple[PlottedScenario, Band]], scale: float = 1) -> str:
    """Draw each scenario's path, and return the caption's words on the lines and shading.

    Of many scenarios only the first is shaded, since the shades would hide one another.
    """
    are_few = len(futures) <= _MOST_SHADED
    for place, (each, path) in enumerate(futures):
        if are_few or not place:
            plot.band(path, each.pen.as_line, each.label, scale)
        else:
            plot.line(path.x, scale * np.array(path.median), each.pen.as_line, each.label)
    return SHADES if are_few else f"{SHADES.removesuffix('.')} of the first scenario."


def projection_plot(outlook: Outlook, width: float = 4.6, today: int | None = None) -> Plot:
    """The frame of a projection, with the objective and the stock's course without bycatch."""
    plot = future_plot("Size of the stock (% of natural)", today, width)
    unfished = outlook.path_without_bycatch
    plot.line(unfished.x, 100 * np.array(unfished.median), UNFISHED, "With no bycatch")
    plot.level(100 * outlook.objective_depletion, OBJECTIVE, "The objective's level")
    plot.axes.set(xlim=(0, outlook.years), ylim=(0, 105 * max(1, *unfished.q95)))
    return plot


def projections(result: PlottedResult, width: float = 4.6) -> Picture | None:
    if not (outlooks := [(x, x.found.outlook) for x in result.scenarios if x.found.outlook]):
        return None
    plot = projection_plot(outlooks[0][1], width, common_today([each for each, _ in outlooks]))
    lines = draw_futures(plot, [(each, outlook.path) for each, outlook in outlooks], scale=100)
    plot.axes.set_xlim(right=max(outlook.years for _, outlook in outlooks))
    first = " The dashed and dotted lines are the first scenario's." if outlooks[1:] else ""
    return plot.picture(f"Where the stock goes in each scenario. {lines}{first}")
