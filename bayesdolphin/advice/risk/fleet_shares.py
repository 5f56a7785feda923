"""Whose bycatch it is, and the cut that each fleet would have to make alone."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.advice.risk.advised_limit import Forecasts, cut
from bayesdolphin.advice.risk.objective import least_cut
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.other_deaths import OtherDeaths
from bayesdolphin.model.removals import todays
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.decisions import FleetShare, OtherCause
from bayesdolphin.results.findings.spans import span

_EVEN_ODDS = 0.5


def fleet_shares(mixture: Mixture[Outcomes], judged: Forecasts | None) -> list[FleetShare]:
    """Largest first. The cut is for the objective, or else for the main limit at even odds."""
    today = mixture.every(
        lambda x: todays(x.stock, False) if x.stock.model.fishery.fleets else None
    )
    if today is None:
        return []

    def share_of(fleet: str) -> FleetShare:
        with np.errstate(invalid="ignore"):
            share = today.span(lambda x: (x.by_source.get(fleet, 0) / x.total)[0])
        animals = today.span(lambda x: x.by_source.get(fleet, np.zeros((1, 1)))[0])
        alone = cut(judged, fleet) if judged else _for_limit(mixture, fleet)
        return FleetShare(fleet, animals, share, alone)

    fleets = dict.fromkeys(fleet for each in today for fleet in each.by_source)
    return sorted(map(share_of, fleets), key=lambda each: -each.bycatch.median)


def _for_limit(mixture: Mixture[Outcomes], fleet: str) -> float | None:
    mains = (each.limits.get(each.main_limit) for each in mixture)
    if any(main is None or main.animals is None for main in mains):
        return None

    def within(less: float) -> tuple[Array, Array]:
        def of(outcomes: Outcomes) -> Array:
            today, main = todays(outcomes.stock, False), outcomes.limits[outcomes.main_limit]
            assert today is not None
            exceeded = main.exceeded({"bycatch": today.times(1 - less, fleet).total[0]})
            return ~np.broadcast_to(np.asarray(exceeded), outcomes.stock.draws)

        return mixture.stacked(of)

    uncut, weights = within(0)
    if np.average(uncut, weights=weights) >= _EVEN_ODDS:
        return 0.0
    return least_cut(lambda x, rows: within(x)[0][rows], uncut, _EVEN_ODDS, weights=weights)


def other_causes(stock: Stock) -> Iterator[OtherCause]:
    for cause, deaths in OtherDeaths.by_cause(stock.model.other_deaths, stock.values_now).items():
        sizes = (None if x is None else span(x) for x in (deaths.animals, deaths.rate))
        yield OtherCause(cause, *sizes)
