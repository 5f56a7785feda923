"""The life history in detail, and the source papers' own views of it."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import percent
from bayesdolphin.report.assessment.plotted_result import PlottedResult
from bayesdolphin.report.canvas import Plot, wide_picture
from bayesdolphin.report.images import NotebookFigure
from bayesdolphin.report.parts import Part, Picture, ShownTable
from bayesdolphin.report.pens import GREY, INK, Pen, other_pen
from bayesdolphin.report.phrases import SHADES, decimals, interval, years
from bayesdolphin.results.findings.biology import Compensation, ContourPanel, Drivers
from bayesdolphin.results.findings.spans import Band
from bayesdolphin.results.findings.whole import ScenarioFindings

_DOTS = 250
_MOST_RESPONSES = 5


def details(result: PlottedResult) -> Iterator[Part]:
    yield from (survivorship_picture(result), fecundity_picture(result))
    if living := result.distinct(lambda x: x.drivers.by_age):
        first, note = living[0].found.drivers, result.only_in(living[0])
        yield _responses(first, note)
        yield _influence_by_age(first, "elasticity", note)
        yield _influence_by_age(first, "sensitivity", note)
    yield contours_picture(result)
    for each in result.distinct(lambda x: x.structure):
        yield _structure(each.found, result.only_in(each))
    for each in result.distinct(lambda x: x.compensation):
        assert each.found.compensation is not None
        yield from _compensation(each.found.compensation, result.only_in(each))


def survivorship_picture(result: PlottedResult) -> Picture | None:
    return _by_age(result, "survivorship", "Share still alive", "How long females live.")


def fecundity_picture(result: PlottedResult) -> Picture | None:
    return _by_age(result, "fecundity", "Daughters a year", "How many daughters a female has.")


def contours_picture(result: PlottedResult) -> Picture | None:
    if not (scenarios := result.distinct(lambda x: x.contours)):
        return None
    first = scenarios[0]
    calf, adult = (result.stored.draws(f"{x}_survival", first.number) for x in ("calf", "adult"))
    note = result.only_in(result.scenarios[first.number])
    return _contours(first.found.contours, calf, adult, first.pen.colour, note)


def _while_alive(found: Drivers, name: str) -> Band:
    alive = np.flatnonzero(np.array(found.by_age["survivorship"].q95) > 0.002)
    return Band(*(each[: max(int(alive[-1]) + 1, 3)] for each in vars(found.by_age[name]).values()))


def _by_age(result: PlottedResult, name: str, y_label: str, caption: str) -> Picture | None:
    if not (scenarios := result.distinct(lambda x: x.drivers.by_age)):
        return None
    plot = Plot("Age in years", y_label)
    for each in scenarios:
        label = each.label if scenarios[1:] else ""
        plot.band(_while_alive(each.found.drivers, name), each.pen.as_line, label)
    plot.axes.set_ylim(bottom=0)
    return plot.picture(f"{caption} {SHADES}")


def _influence_by_age(found: Drivers, measure: str, note: str) -> Picture:
    plot = Plot("Age in years", measure.capitalize())
    for number, rate in enumerate(("survival", "births")):
        band = _while_alive(found, f"{measure}_{rate}")
        plot.band(band, other_pen(number).as_line, rate.capitalize())
    plot.axes.set_ylim(bottom=0)
    return plot.picture(f"The {measure} of lambda to the rates at each age. {SHADES}{note}")


def _responses(found: Drivers, note: str) -> Picture:
    plot = Plot("Change in the rate (%)", "Change in lambda")
    for number, each in enumerate(found.influences[:_MOST_RESPONSES]):
        plot.band(each.response, other_pen(number), each.label)
    reach = max(2 * abs(y) for each in found.influences[1:3] for y in each.response.median)
    plot.axes.set_ylim(-max(reach, 0.01), max(reach, 0.01))
    plot.level(0, Pen(GREY))
    return plot.picture(
        f"How lambda changes when one rate changes. {SHADES} Steep lines run off the plot.{note}"
    )


def _contours(
    panels: list[ContourPanel], calf: np.ndarray, adult: np.ndarray, colour: str, note: str
) -> Picture:
    rows = len({panel.age_at_first_birth for panel in panels})
    figure = NotebookFigure(figsize=(7.4, 0.7 + 2.0 * rows), layout="constrained")
    grid = figure.subplots(rows, len(panels) // rows, sharex=True, sharey=True, squeeze=False)
    step = max(len(calf) // _DOTS, 1)
    for axes, panel in zip(grid.flat, panels, strict=True):
        percent = 100 * (np.array(panel.growth) - 1)
        levels = np.arange(-60, 62, 2 if np.ptp(percent) < 26 else 5)
        lines = axes.contour(
            panel.adult,
            panel.calf,
            percent,
            levels,
            colors=GREY,
            linewidths=np.where(levels == 0, 2, 0.7),
        )
        axes.clabel(lines, fontsize=8, fmt="%g", colors=INK)
        axes.plot(panel.adult, np.array(panel.adult) ** 2, ":", color=INK)
        is_fixed = np.ptp(calf) == np.ptp(adult) == 0
        axes.plot(
            adult[::step],
            calf[::step],
            "o",
            color=colour,
            markersize=6 if is_fixed else 2,
            alpha=0.5,
            markeredgewidth=0,
        )
        axes.set_ylim(panel.calf[0], panel.calf[-1])
        axes.set_title(
            f"First birth {panel.age_at_first_birth:g}, interval {panel.calving_interval:g}"
        )
    figure.supxlabel("Adult survival", fontsize=10)
    figure.supylabel("Calf survival", fontsize=10)
    return wide_picture(
        figure,
        "Yearly growth in percent, after Reilly and Barlow, with zero in bold and this stock's "
        "draws of survival as dots. Above the dotted line, calf survival exceeds adult survival "
        f"squared.{note}",
    )


def _structure(found: ScenarioFindings, note: str) -> ShownTable:
    versions = list(dict.fromkeys(each.version for each in found.structure))
    rows: dict[str, dict[str, list[str]]] = {}
    for each in sorted(found.structure, key=lambda each: each.is_stationary):
        cells = [f"{j:.3f}; {g:.3f}" for j, g in zip(each.juvenile, each.growth, strict=True)]
        if each.is_stationary:
            cells = [f"{each.juvenile[0]:.3f}; adult {each.adult:.3f}"]
        label = "Lambda = 1" if each.is_stationary else f"{each.adult:.2f}"
        rows.setdefault(label, {}).setdefault(each.version, []).extend(cells)
    return ShownTable(
        "The juvenile survival and the lambda that give exactly the observed share of mature "
        "females, after Polacheck. There may be two solutions or none, and a survival over 1 is "
        "impossible. Juvenile survival lasts to maturity, but in version II for only one year. "
        f"Versions III and IV end at ages 30 and 50.{note}",
        ["Adult survival", *(f"Version {version}" for version in versions)],
        [
            [label, *(" or ".join(row.get(v, [])) or "none" for v in versions)]
            for label, row in rows.items()
        ],
    )


def _compensation(found: Compensation, note: str) -> Iterator[ShownTable]:
    trial = (
        f" The other columns are for a bycatch of {percent(found.trial_rate, 2)} of the stock a "
        "year, and for each shape z of the response. They give the share of natural size at which "
        "the stock settles, and how long that takes."
        if found.trial_rate
        else ""
    )
    yield ShownTable(
        f"The yearly growth that each rate alone can add as the stock thins out.{trial}{note}",
        ["Rate", "Growth added", *(f"z = {x.shape:g}" for x in found.capacities[0].equilibria)],
        [
            [
                each.label,
                interval(each.growth, lambda x: percent(x, 2)),
                *(
                    f"{interval(x.depletion, decimals(2))}\n{years(x.years.median)} years"
                    for x in each.equilibria
                ),
            ]
            for each in found.capacities
        ],
    )
    yield ShownTable(
        "The yearly growth that several rates can add together. These are the medians of the "
        f"weakest and the strongest set of each size.{note}",
        ["Rates that respond", "Weakest set", "Strongest set"],
        [
            [str(count), *(percent(x, 2) for x in ends)]
            for count, ends in enumerate(found.cumulative, start=1)
        ],
    )
