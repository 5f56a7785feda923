"""The planned future year by year: the animals, their recovery and their risk of being lost."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.decisions import MeasureFinding, Prospects
from bayesdolphin.results.findings.spans import QUANTILES, EffectiveSize, Span, band, chance, span


def measures(stock: Stock) -> Iterator[MeasureFinding]:
    for each in stock.model.fishery.measures:
        left = span(stock.values[each.multiplier])
        yield MeasureFinding(each.name, each.named, each.from_year, each.to_year, left)


def years_to_recovery(forecast: Forecast) -> Array:
    """Until each draw is above the objective's level for good; infinite if it never is.

    A stock that passes the level on its way down has not recovered. With chance it may dip in any
    year, so the spell that counts is the first that outlasts the plan's last change.
    """
    population, objective, course = forecast.population, forecast.objective, forecast.course
    amounts, unit = population.scaled(forecast.plan)
    is_above, years = course.path > objective.level, np.arange(course.path.shape[1])
    settled = len(amounts) - 1 if population.noise else years[-1]
    within = settled + is_above[:, settled:].argmax(axis=-1)
    start = np.where(~is_above & (years < within[:, None]), years + 1, 0).max(axis=-1)
    return np.where(objective.lasting(population, course, amounts, unit, ...) > 0, start, np.inf)


def in_whole_years(waits: Array, weights: Array = None) -> Span:
    return Span(*np.quantile(waits, QUANTILES, method="inverted_cdf", weights=weights).tolist())


def prospects(forecast: Forecast, path: Array, size: EffectiveSize) -> Prospects:
    """`path` runs to the objective's last year."""
    population, plan, years = forecast.population, forecast.plan.total, np.arange(path.shape[1])
    waits = years_to_recovery(forecast)
    floor = forecast.stock.model.projection.quasi_extinction
    plan = plan if plan.shape[1] == 1 else plan[:, population.draws]
    caught, animals, lost = plan[np.minimum(years, len(plan) - 1)].T, None, None
    if population.capacity is not None:
        alive = path * population.capacity[:, None]
        caught = caught * alive if forecast.plan.is_rate else np.minimum(caught, alive)
        animals, lost = band(years, alive), chance(alive.min(axis=-1) < floor * (1 - 1e-9), size)
    recovered = (waits[:, None] <= years).mean(axis=0).tolist()
    return Prospects(animals, band(years, caught), recovered, in_whole_years(waits), lost, floor)
