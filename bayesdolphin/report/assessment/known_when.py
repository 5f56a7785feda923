"""What is known when: each source of data along the years, up to today."""

from bayesdolphin.report.assessment.plotted_result import PlottedResult
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import Picture
from bayesdolphin.report.pens import GREY, INK, Pen

_USED, _OLDER = Pen(INK, "", "o"), Pen(GREY, "", "s")


def calendar_picture(result: PlottedResult) -> Picture | None:
    if not (dated := result.distinct(lambda x: x.data_years)):
        return None
    found = dated[0].found
    plot = Plot.of_rows("Year", [each.label for each in found.data_years])
    plot.figure.set_figwidth(8.4)
    for row, each in enumerate(found.data_years):
        if older := sorted(set(each.years) - set(each.used)):
            plot.line(older, [row] * len(older), _OLDER, "Older, and not taken as today's")
        plot.line(each.used, [row] * len(each.used), _USED, "Used")
    if found.is_carried and found.known_year and found.year:
        plot.axes.axvspan(found.known_year, found.year, color=GREY, alpha=0.18, linewidth=0)
    if found.year:
        plot.upright(found.year, Pen(INK, "--"), f"Today, {found.year}")
    plot.in_whole_years()
    shade = " In the shade, the model alone carries the stock on." if found.is_carried else ""
    return plot.picture(
        "The years of each source of data. Bycatch and rates with no year are taken as today's."
        f"{shade}{result.only_in(dated[0])}"
    )
