"""The planned future year by year: the animals, their recovery and their risk of being lost."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bayesdolphin.advice.risk.advised_limit import Forecasts
from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.decisions import MeasureFinding, Prospects
from bayesdolphin.results.findings.spans import Span, span


def measures(stock: Stock) -> Iterator[MeasureFinding]:
    for each in stock.model.fishery.measures:
        left = span(stock.values[each.multiplier])
        yield MeasureFinding(each.name, each.named, each.from_year, each.to_year, left)


def in_whole_years(waits: Array, weights: Array = None) -> Span:
    """Infinite waits count as "never"; undefined ones are passed over."""
    return span(waits, np.ones(len(waits)) if weights is None else weights)


def recovery(forecasts: Forecasts) -> Prospects:
    """Without the animals and the bycatch by year. Chances of different floors are not mixed."""
    years, fates = np.arange(forecasts.first.objective.years + 1), forecasts.map(lambda x: x.fates)
    floors = {each.stock.model.projection.quasi_extinction for each in forecasts}
    floor, fewest = min(floors), fates.every(lambda x: x.fewest) if len(floors) == 1 else None
    return Prospects(
        animals=None,
        bycatch=None,
        recovered=fates.mean(lambda x: (x.years_to_recovery[:, None] <= years).mean(0)).tolist(),
        years_to_recovery=in_whole_years(*fates.stacked(lambda x: x.years_to_recovery)),
        extinction=fewest.chance(lambda x: x < floor * (1 - 1e-9)) if fewest else None,
        quasi_extinction=floor,
    )


def prospects(forecasts: Forecasts) -> Prospects:
    years, alive = np.arange(forecasts.first.objective.years + 1), forecasts.every(_animals)

    def caught(forecast: Forecast) -> Array:
        plan = forecast.plan.total
        plan = plan if plan.shape[1] == 1 else plan[:, forecast.population.draws]
        planned = plan[np.minimum(years, len(plan) - 1)].T
        if (animals := _animals(forecast)) is None:
            return planned
        return planned * animals if forecast.plan.is_rate else np.minimum(planned, animals)

    by_year = alive.band(years, lambda x: x) if alive else None
    return replace(recovery(forecasts), animals=by_year, bycatch=forecasts.band(years, caught))


def _animals(forecast: Forecast) -> Array | None:
    capacity = forecast.population.capacity
    return None if capacity is None else forecast.path * capacity[:, None]
