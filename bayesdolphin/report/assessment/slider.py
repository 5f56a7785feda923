"""The slider. Every reading is worded here, and the page's script only picks one to show."""

import re
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from bayesdolphin.report.assessment.future_pictures import projection_plot
from bayesdolphin.report.assessment.limit_names import chance_above, limit_name
from bayesdolphin.report.assessment.options import limits_followed, risk_column
from bayesdolphin.report.assessment.plotted_result import PlottedResult, PlottedScenario
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import Image, Key, Picture, Slider
from bayesdolphin.report.pens import GREY, INK, Pen, other_pen
from bayesdolphin.report.phrases import SHADES
from bayesdolphin.results.findings.options import CatchOptions
from bayesdolphin.results.findings.whole import ScenarioFindings

_STEP = re.compile(r"step-(\d+)")
_EXACT = (
    "Each bycatch here is taken as known exactly, and as the same in every year. The real bycatch "
    "is usually uncertain, so its chances differ from these."
)


@dataclass(frozen=True)
class _Movable:
    """A plot whose artists named "step-N" are hidden, unless N is the `start`."""

    plot: Plot
    start: int

    def for_page(self) -> str:
        """The SVG without its preamble, its styles, or names that would repeat in the page."""
        svg = re.sub(r"(?s)^.*?(?=<svg)|<style.*?</style>", "", self.plot.svg().decode())
        return re.sub(r'<g id="([^"]*)"', self._renamed, svg)

    def with_legend(self, key: Key) -> Image:
        steps = self._hide_other_steps()
        image = self.plot.with_legend(key)
        for artist in steps:
            artist.set_visible(True)
        return image

    def as_figure(self, key: Key) -> Figure:
        self._hide_other_steps()
        return self.plot.as_figure(key)

    def _hide_other_steps(self) -> list[Artist]:
        """Show only the step at the `start`, and return the artists of every step."""
        steps = [x for x in self.plot.axes.get_children() if _STEP.fullmatch(x.get_gid() or "")]
        for artist in steps:
            artist.set_visible(artist.get_gid() == f"step-{self.start}")
        return steps

    def _renamed(self, group: re.Match[str]) -> str:
        if group[1] == "marker":
            return '<g class="marker"'
        if not (step := _STEP.fullmatch(group[1])):
            return "<g"
        if int(step[1]) == self.start:
            return f'<g data-step="{step[1]}"'
        return f'<g data-step="{step[1]}" class="off"'


def slider(scenario: PlottedScenario) -> Slider | None:
    found = scenario.found
    if (options := found.options) is None:
        return None
    keys = [key for key in options.risks if key == CatchOptions.OBJECTIVE]
    if not (keys := keys + limits_followed(found, options.risks)):
        return None
    columns = [risk_column(found, key, options.risks[key]) for key in keys]
    levels, drawn = np.array(options.levels), [each.bycatch.median for each in options.steps]
    steps = [int(np.argmin(np.abs(np.subtract(drawn or 0, level)))) for level in levels]
    start, amounts = _start(found, options), [_in_words(level, options) for level in levels]
    chances, points = _chances(found, options, keys, start)
    return Slider(
        "If bycatch were exactly",
        [f"{each.group} {each.head}".strip() for each in columns],
        [list(row) for row in zip(amounts, *(each.cells for each in columns), strict=True)],
        np.round(points * (levels - levels[start]), 2).tolist(),
        steps,
        start,
        list(filter(None, [chances, _projection(scenario, options, steps[start])])),
        _EXACT,
    )


def risk_curve_picture(result: PlottedResult) -> Picture | None:
    """The first picture of the first slider."""
    return next((each.pictures[0] for each in map(slider, result.scenarios) if each), None)


def _in_words(level: float, options: CatchOptions) -> str:
    if options.unit == "rate":
        return f"{100 * level:.4g}% of the stock a year"
    return f"{float(f'{level:.4g}'):,.10g} animals a year"


def _start(found: ScenarioFindings, options: CatchOptions) -> int:
    """The index of the level that is nearest to today's bycatch."""
    stated = found.quantities.get("bycatch" if options.unit == "animals" else "bycatch_rate")
    today = option.bycatch if (option := options.option("today")) else stated
    if today is None:
        return len(options.levels) // 2
    return int(np.argmin(np.abs(np.subtract(options.levels, today.median))))


def _chances(
    found: ScenarioFindings, options: CatchOptions, keys: list[str], start: int
) -> tuple[Picture, float]:
    """The risk curves, and the width in that picture of one unit of bycatch."""
    scale, unit = (1, "animals") if options.unit == "animals" else (100, "% of the stock")
    plot, x = Plot(f"Bycatch ({unit} a year)", "Chance (%)"), scale * np.array(options.levels)
    for number, key in enumerate(keys, start=1):
        pen, label = other_pen(number).as_line, f"{chance_above([found])} {limit_name(key)}"
        if key == CatchOptions.OBJECTIVE:
            pen, label = Pen(INK), "Risk of missing the objective"
        plot.line(x, 100 * np.array(options.risks[key]), pen, label)
    plot.upright(x[start], Pen(GREY), "The chosen bycatch").set(gid="marker", clip_on=False)
    plot.axes.set_ylim(-2, 102)
    plot.in_animals("x")
    plot.set_margins()
    picture = Picture(_Movable(plot, 0), "How the chances change with bycatch.", plot.key)
    ends = plot.axes.transData.transform([(0, 0), (scale, 0)])[:, 0]
    return picture, float(np.ptp(ends)) * 72 / plot.axes.figure.dpi


def _projection(reference: PlottedScenario, options: CatchOptions, start: int) -> Picture | None:
    paths = [each.consequences.path for each in options.steps if each.consequences]
    if not (paths and reference.found.outlook):
        return None
    plot = projection_plot(reference.found.outlook, today=BycatchStatus(reference.found).today)
    for step, path in enumerate(paths):
        for artist in plot.band(path, reference.pen.as_line, "With that bycatch", scale=100):
            artist.set_gid(f"step-{step}")
        amount = _in_words(options.steps[step].bycatch.median, options)
        plot.axes.text(0.02, 0.03, amount, transform=plot.axes.transAxes, gid=f"step-{step}")
    caption = f"Where the stock goes with the nearest round bycatch. {SHADES}"
    return Picture(_Movable(plot, start), caption, plot.key)
