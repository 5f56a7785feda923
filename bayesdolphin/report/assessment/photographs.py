"""Abundance from photographs: each year's estimate, and the curve of discovery."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.report.assessment.plotted_result import PlottedResult, PlottedScenario
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import Part, Picture
from bayesdolphin.report.pens import DATA, GREY, Pen
from bayesdolphin.results.findings.fits import Photographed


def parts(result: PlottedResult) -> Iterator[Part]:
    if not (fits := _fits(result)):
        return
    first = fits[0][1]
    meant = (
        "the animals that were in the area during each year's fieldwork"
        if first.are_present
        else "all the animals that use the area, whether or not they were there in a given year"
    )
    yield (
        f"The photographs count {meant}. The advice takes these to be the whole stock, so its "
        "bycatch should be that of the same animals."
    )
    yield abundance_picture(result)
    yield _discovery(first)


def _fits(result: PlottedResult) -> list[tuple[PlottedScenario, Photographed]]:
    scenarios = result.distinct(lambda x: x.photographed)
    return [(x, x.found.photographed) for x in scenarios if x.found.photographed]


def abundance_picture(result: PlottedResult) -> Picture | None:
    if not (fits := _fits(result)):
        return None
    plot, first = Plot("Year", "Animals"), fits[0][1]
    for place, (each, found) in enumerate(fits):
        band = found.by_year
        x = np.array(band.x) + 0.5 * (place - (len(fits) - 1) / 2) / len(fits)
        plot.axes.vlines(x, band.q05, band.q95, color=each.pen.colour)
        plot.line(x, band.median, each.pen.as_dots, each.label if fits[1:] else "All animals")
    plot.line(first.by_year.x, first.seen, Pen(GREY, "", "s"), "Those photographed")
    plot.axes.set(xlim=(first.by_year.x[0] - 0.8, first.by_year.x[-1] + 0.8), ylim=(0, None))
    plot.in_whole_years()
    plot.in_animals("y")
    through = "history" if fits[0][0].found.trajectory else "trend"
    today = f" Today's abundance is that of a {through} through them." if first.seen[1:] else ""
    return plot.picture(
        "Each year's own estimate, with the unmarked animals. Dots are medians, and lines are 90% "
        f"intervals.{today}"
    )


def _discovery(found: Photographed) -> Picture:
    plot = Plot("Identifications so far", "Different animals so far")
    x, y = [0.0, *found.identified], [0.0, *found.catalogued]
    plot.line(x, y, Pen(GREY))
    plot.line(x[1:], y[1:], DATA)
    plot.axes.set(xlim=(0, None), ylim=(0, None))
    plot.in_animals("x")
    plot.in_animals("y")
    return plot.picture(
        "The curve of discovery, with a dot for each occasion. It levels off once most marked "
        "animals are known. If it keeps rising, animals are still being missed, or are passing "
        "through."
    )
