"""The report's figures that `Result.plot` gives by name. The names are public, so none may go."""

from collections.abc import Callable
from dataclasses import dataclass

from matplotlib.figure import Figure

from bayesdolphin.basics.errors import InputError
from bayesdolphin.report.assessment import (
    comparison_section,
    effects_section,
    fleets_section,
    future_pictures,
    growth,
    known_when,
    life_history,
    limits_section,
    measures_section,
    photographs,
    slider,
    through_time,
    what_drives,
)
from bayesdolphin.report.assessment.plotted_result import PlottedResult
from bayesdolphin.report.canvas import house_style
from bayesdolphin.report.parts import Picture
from bayesdolphin.results.storage import Stored


@dataclass(frozen=True)
class NamedFigure:
    """`draw` gives None if the result lacks what the figure `needs`."""

    draw: Callable[[PlottedResult], Picture | None]
    needs: str


_LIFE_HISTORY = "a life history, with rates of survival and reproduction"
_RIVALS = "scenarios that differ in survival or breeding"
_HISTORY = "a history of removals"
_LIMIT = "a bycatch, and a limit to hold it against"
FIGURES = {
    "growth": NamedFigure(growth.growth_picture, "draws of lambda"),
    "sensitivities": NamedFigure(what_drives.elasticities_picture, _LIFE_HISTORY),
    "comparison": NamedFigure(comparison_section.growth_picture, _RIVALS),
    "contributions": NamedFigure(comparison_section.contributions_picture, _RIVALS),
    "survivorship": NamedFigure(life_history.survivorship_picture, _LIFE_HISTORY),
    "fecundity": NamedFigure(life_history.fecundity_picture, _LIFE_HISTORY),
    "contours": NamedFigure(life_history.contours_picture, "the two-stage model of survival"),
    "uncertainty": NamedFigure(what_drives.uncertainty_picture, "an input that is uncertain"),
    "limits": NamedFigure(limits_section.limits_picture, f"{_LIMIT}, in the first scenario"),
    "exceedance": NamedFigure(limits_section.exceedance_picture, _LIMIT),
    "risk_curve": NamedFigure(slider.risk_curve_picture, "an objective or a limit on bycatch"),
    "fleets": NamedFigure(fleets_section.fleets_picture, "the bycatch of two or more fleets"),
    "future": NamedFigure(future_pictures.projections, "a projection"),
    "recovery": NamedFigure(measures_section.recovery_picture, "measures and a projection"),
    "effects": NamedFigure(effects_section.stock_picture, "effects"),
    "impact": NamedFigure(effects_section.ratio_picture, "effects, on a stock that would last"),
    "history": NamedFigure(through_time.history_picture, _HISTORY),
    "removals": NamedFigure(through_time.removals_picture, _HISTORY),
    "calendar": NamedFigure(known_when.calendar_picture, "data that have years"),
    "photographs": NamedFigure(photographs.abundance_picture, "abundance from photographs"),
}


def figure(stored: Stored, name: str) -> Figure:
    """A new figure with its legend inside, which pyplot knows nothing of."""
    if not isinstance(name, str) or name not in FIGURES:
        raise InputError(f"No figure is called {name!r}. Choose from: {', '.join(FIGURES)}.")
    result = PlottedResult(stored)
    with house_style():
        if picture := FIGURES[name].draw(result):
            return picture.figure()
        present = [other for other, each in FIGURES.items() if each.draw(result)]
    raise InputError(
        f"This result has no figure {name!r}, which needs {FIGURES[name].needs}. "
        f"Choose from: {', '.join(present)}."
    )
