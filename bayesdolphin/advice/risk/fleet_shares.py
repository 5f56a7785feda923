"""Whose bycatch it is, and the cut that each fleet would have to make alone."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.advice.risk.limits import Threshold
from bayesdolphin.advice.risk.objective import least_cut
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.other_deaths import OtherDeaths
from bayesdolphin.model.removals import Removals, todays
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.decisions import FleetShare, OtherCause
from bayesdolphin.results.findings.spans import span

_EVEN_ODDS = 0.5


def fleet_shares(
    stock: Stock, forecast: Forecast | None, main: Threshold | None
) -> list[FleetShare]:
    """Largest first. The cut is for the objective, or else for the main limit at even odds."""
    today = todays(stock, as_rate=False)
    if today is None or not stock.model.fishery.fleets:
        return []
    found = []
    for fleet, animals in today.by_source.items():
        with np.errstate(invalid="ignore"):
            share = span(animals / today.total)
        cut = forecast.cut(fleet) if forecast else _for_limit(main, today, fleet, stock)
        found.append(FleetShare(fleet, span(animals), share, cut))
    return sorted(found, key=lambda each: -each.bycatch.median)


def _for_limit(main: Threshold | None, today: Removals, fleet: str, stock: Stock) -> float | None:
    if main is None or main.animals is None:
        return None

    def passes(cut: float, rows: np.ndarray) -> Array:
        exceeded = main.exceeded({"bycatch": today.times(1 - cut, fleet).total[0]})
        return ~np.broadcast_to(np.asarray(exceeded), stock.draws)[rows]

    uncut = passes(0, np.arange(stock.draws))
    return 0.0 if uncut.mean() >= _EVEN_ODDS else least_cut(passes, uncut, _EVEN_ODDS)


def other_causes(stock: Stock) -> Iterator[OtherCause]:
    for cause, deaths in OtherDeaths.by_cause(stock.model.other_deaths, stock.values).items():
        sizes = (None if x is None else span(x) for x in (deaths.animals, deaths.rate))
        yield OtherCause(cause, *sizes)
