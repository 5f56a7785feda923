"""What happens next under the planned bycatch, in shares of carrying capacity."""

from dataclasses import replace

import numpy as np

from bayesdolphin.advice.risk.advised_limit import Forecasts, limit_for_last_year
from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.density import equilibrium_depletion, max_net_productivity_level
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.model.backend import spread
from bayesdolphin.model.population import Population
from bayesdolphin.model.removals import NO_REMOVALS, todays
from bayesdolphin.results.findings.projections import Limit, Outlook, Plan

LONGEST_WAIT = 1000
SETTLED = 0.01
"""A stock has reached its equilibrium when it is this near to it, as a share of K."""

_LOW = 0.2
_EQUILIBRIUM_DRAWS = 500


def is_scheduled(forecast: Forecast) -> bool:
    model = forecast.stock.model
    return bool(
        model.fishery.measures or model.projection.schedule or model.projection.relative_schedule
    )


def plan_of(forecasts: Forecasts) -> Plan:
    """Where some hypotheses hold a share and others a number, shares are at today's abundance."""
    years = np.arange(max(len(each.plan.total) for each in forecasts))
    is_rate = all(each.plan.is_rate for each in forecasts)

    def by_draw(forecast: Forecast) -> Array:
        plan, values = forecast.plan, forecast.stock.values_now
        amounts = plan.total * (1 if plan.is_rate == is_rate else values["abundance"])
        return amounts[np.minimum(years, len(amounts) - 1)].T

    by_year = forecasts.band(years, by_draw)
    first_year = forecasts.shared(lambda x: x.plan.first_year)
    return Plan(any(map(is_scheduled, forecasts)), is_rate, by_year.median, first_year, by_year)


def outlook(forecasts: Forecasts, plan: Plan, advised: Limit) -> Outlook:
    objective, settled = forecasts.first.objective, forecasts.every(_equilibrium)
    years = np.arange(objective.years + 1)
    mnpl = forecasts.map(lambda x: _most_productive(x.population))
    has_capacity = not all(np.isnan(each).all() for each in mnpl)
    return Outlook(
        years=objective.years,
        draws=max(len(each.path) for each in forecasts),
        bycatch=_described(forecasts, plan),
        objective_depletion=objective.level,
        objective_probability=objective.probability,
        path=forecasts.band(years, lambda x: x.path),
        path_without_bycatch=forecasts.band(years, unfished_path),
        meets_objective=forecasts.chance(lambda x: x.meets_plan),
        meets_objective_without_bycatch=forecasts.chance(lambda x: x.bearable > 0),
        above_mnpl=forecasts.chance(lambda x: x.path[:, -1] > _most_productive(x.population)),
        decline=forecasts.chance(lambda x: x.declining),
        below_fifth=forecasts.chance(lambda x: x.path.min(axis=-1) < _LOW),
        no_capacity=float(mnpl.mean(lambda x: np.isnan(x).mean())),
        years_to_recover=forecasts.span(lambda x: _first_year(x.path > objective.level)),
        mnpl=mnpl.span(lambda x: x) if has_capacity else None,
        equilibrium=settled.span(lambda x: x[0]) if settled else None,
        years_to_equilibrium=settled.span(lambda x: x[1]) if settled else None,
        safe_bycatch=limit_for_last_year(forecasts, advised),
    )


def unfished_path(forecast: Forecast) -> Array:
    """Depletion with no bycatch, up to the objective's year."""
    return _unfished(forecast.population, forecast.objective.years)


@remembered(4)
def _unfished(population: Population, years: int) -> Array:
    return population.course(*population.scaled(NO_REMOVALS), years).path


@remembered(20)
def _most_productive(population: Population) -> Array:
    found = max_net_productivity_level(population.regulation)
    return np.broadcast_to(found, len(population.draws))


def _described(forecasts: Forecasts, plan: Plan) -> str:
    if plan.is_schedule:
        return "the scheduled bycatch"
    if not any(each.plan.total.any() for each in forecasts):
        return "no bycatch"
    held = "bycatch at a constant rate" if plan.is_rate else "the same number caught each year"
    is_latest = any(each.stock.exposure.latest is not None for each in forecasts)
    return f"{held} as in the latest year" if is_latest else held


def _first_year(happens: Array) -> Array:
    return np.where(happens.any(axis=-1), happens.argmax(axis=-1), np.inf)


def _equilibrium(forecast: Forecast) -> tuple[Array, Array] | None:
    """Where the schedule, or else today's rate held for ever, leaves the stock, and when."""
    removals = forecast.plan if is_scheduled(forecast) else todays(forecast.stock, as_rate=True)
    if removals is None:
        return None
    draws = forecast.population.draws[spread(len(forecast.population.draws), _EQUILIBRIUM_DRAWS)]
    few = replace(Population.of(forecast.stock, draws, forecast.seed), noise=None)
    return _settled(few, *few.scaled(removals))


@remembered(20)
def _settled(few: Population, amounts: Array, unit: RemovalUnit) -> tuple[Array, Array]:
    path = few.course(amounts, unit, LONGEST_WAIT).path
    level = path[:, -1]
    if unit is RemovalUnit.RATE and few.other_deaths is None and not few.effects_ahead.force.any():
        rates = amounts[-1][:, None] * (1 if few.selectivity is None else few.selectivity)
        level = equilibrium_depletion(few.regulation, np.minimum(rates, 1))
    changing = min(len(few.effects_ahead.force), LONGEST_WAIT) - 1  # it has not settled before that
    return level, changing + years_to_settle(path[:, changing:], level)


def years_to_settle(path: Array, level: Array) -> Array:
    """The first year within `SETTLED` of `level`; infinite if the path ends before that."""
    gap = path - level[:, None]
    return _first_year(np.sign(gap[:, :1]) * gap < SETTLED)
