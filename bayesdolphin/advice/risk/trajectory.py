"""The stock in animals, from the first year of its history to the end of its projection."""

from collections.abc import Callable

import numpy as np

from bayesdolphin.advice.risk.advised_limit import Forecasts
from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.advice.risk.outlook import unfished_path
from bayesdolphin.demography.arrays import Array, by_age
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.projections import Trajectory
from bayesdolphin.results.findings.spans import Band


def trajectory(forecasts: Forecasts, is_projected: bool) -> Trajectory | None:
    """None unless every hypothesis has a history, and all are of the same years."""
    histories = forecasts.every(lambda x: x.stock.history)
    if not (histories and (years := histories.shared(lambda x: x.timeline.years.tolist()))):
        return None
    stocks = forecasts.map(lambda x: x.stock.take(x.population.draws))
    replays, first = stocks.map(_replayed), stocks.first
    past = replays.band(years, lambda x: x[0])

    def ahead(path: Callable[[Forecast], Array]) -> Band | None:
        if not is_projected:
            return None
        to_come = (first.model.year or 0) + np.arange(forecasts.first.objective.years + 1)
        return forecasts.band(to_come, lambda x: path(x) * by_age(x.population.capacity))

    interim, depletion = None, replays.band(years, lambda x: x[2])
    if gap := forecasts.shared(lambda x: x.stock.model.calendar.interim):
        since = years[-1] + np.arange(gap + 1)
        interim = forecasts.band(since, _carried)
        depletion = depletion.then(forecasts.band(since, lambda x: x.population.interim_path))
    return Trajectory(
        interim=interim,
        depletion=depletion,
        past=past,
        future=ahead(lambda x: x.path),
        future_without_bycatch=ahead(unfished_path),
        capacity=stocks.span(lambda x: x.values["carrying_capacity"]),
        removals=replays.band(years[:-1], lambda x: np.atleast_2d(x[1])),
        observed=[each.in_animals(first.values, past) for each in first.model.series],
    )


def _carried(forecast: Forecast) -> Array:
    return forecast.population.interim_path * by_age(forecast.population.capacity)


def _replayed(stock: Stock) -> tuple[Array, Array, Array]:
    """The animals, the removals and the depletion in each year of its history."""
    assert stock.history is not None
    capacity, replay = stock.values["carrying_capacity"], stock.history.replay(stock.values, NUMPY)
    depletion = replay.course(capacity).depletion
    return depletion * by_age(capacity), replay.past.removals, depletion
