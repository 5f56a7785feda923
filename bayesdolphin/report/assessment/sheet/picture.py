"""The one picture of the first page: the most telling that the results allow."""

from bayesdolphin.report.assessment.future_pictures import projections
from bayesdolphin.report.assessment.growth import growth_picture
from bayesdolphin.report.assessment.limits_section import against_limits
from bayesdolphin.report.assessment.plotted_result import PlottedResult
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.assessment.through_time import stock_plot
from bayesdolphin.report.parts import Picture
from bayesdolphin.report.phrases import SHADES


def sheet_picture(result: PlottedResult) -> Picture:
    first = result.scenarios[0]
    if first.found.trajectory and not any(each.found.measures for each in result.scenarios):
        status = BycatchStatus(first.found)
        label = f"With {status.judged}" if status.has_bycatch else "Projected"
        caption = f"The number of animals through time. {SHADES}{result.only_in(first)}"
        return stock_plot([first], [label], width=4.6).picture(caption)
    keys = {"rmax", "half_rmax", "pbr", first.found.main_limit}
    return projections(result, 4.6) or against_limits(first, keys) or growth_picture(result)
