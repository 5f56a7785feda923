"""What happens next under a scenario's planned bycatch."""

from dataclasses import replace

import numpy as np

from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.density import equilibrium_depletion, max_net_productivity_level
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.model.backend import spread
from bayesdolphin.model.population import YEARS_BEYOND, Population
from bayesdolphin.model.removals import todays
from bayesdolphin.results.findings.projections import LongRun, Outlook, Plan
from bayesdolphin.results.findings.spans import EffectiveSize, Span, band, chance, span

LONGEST_WAIT = 1000
SETTLED = 0.01
"""A stock has reached its equilibrium when it is this near to it, as a share of K."""

_LOW = 0.2
_EQUILIBRIUM_DRAWS = 500


def plan_of(forecast: Forecast) -> Plan:
    model, removals = forecast.stock.model, forecast.plan
    by_year = band(np.arange(len(removals.total)), removals.total.T)
    is_schedule = bool(
        model.fishery.measures or model.projection.schedule or model.projection.relative_schedule
    )
    return Plan(is_schedule, removals.is_rate, by_year.median, removals.first_year, by_year)


def long_run(forecast: Forecast, size: EffectiveSize) -> LongRun:
    meets = forecast.bearable.meets
    return LongRun(
        sustainable=forecast.bearable.limit(),
        collapse=chance(_collapses(forecast) & ~meets[forecast.population.draws], size),
        meets_objective=chance(meets, size),
        viability=forecast.bearable.viability(size),
        has_chance=forecast.population.noise is not None,
        is_of_whole_animals=forecast.population.is_of_whole_animals,
        without_other_deaths=forecast.bearable.limit_without_other_deaths(),
    )


def outlook(forecast: Forecast, path: Array, unfished: Array, size: EffectiveSize) -> Outlook:
    objective, mnpl = forecast.objective, _most_productive(forecast.population)
    years, plan = np.arange(path.shape[1]), plan_of(forecast)
    equilibrium, years_to_equilibrium = _equilibrium(forecast, plan)
    return Outlook(
        years=objective.years,
        draws=len(path),
        bycatch=_described(forecast, plan),
        objective_depletion=objective.level,
        objective_probability=objective.probability,
        path=band(years, path),
        path_without_bycatch=band(years, unfished),
        meets_objective=chance(forecast.bearable.meets, size),
        meets_objective_without_bycatch=chance(forecast.bearable.amount > 0, size),
        above_mnpl=chance(path[:, -1] > mnpl, size),
        decline=chance(declines(path), size),
        below_fifth=chance(path.min(axis=-1) < _LOW, size),
        no_capacity=float(np.isnan(mnpl).mean()),
        years_to_recover=span(_first_year(path > objective.level)),
        mnpl=None if np.isnan(mnpl).all() else span(mnpl),
        equilibrium=equilibrium,
        years_to_equilibrium=years_to_equilibrium,
        safe_bycatch=forecast.limit_for_last_year(),
    )


@remembered(20)
def _most_productive(population: Population) -> Array:
    return max_net_productivity_level(population.regulation)


def declines(path: Array) -> Array:
    """The draws that end lower than they began, or with no animals."""
    return (path[:, -1] < path[:, 0] * (1 - 1e-9)) | (path[:, -1] == 0)


def _collapses(forecast: Forecast) -> Array:
    """The draws that the planned bycatch empties in the end."""
    population, course, end = forecast.population, forecast.course, forecast.course.path[:, -1]
    amounts, unit = population.scaled(forecast.plan)
    is_number, others = unit is RemovalUnit.NUMBER, population.other_deaths
    dwindles = np.zeros(len(end), bool)
    if population.noise:
        dwindles = (end == 0) | ~population.grows_when_rare(0 * end if is_number else amounts[-1])
        if not (is_number and amounts[-1].any()) and (others is None or not others[0].any()):
            return dwindles
    # Bycatch that spills over to other ages has no surplus to be held against.
    is_steady = (end > 0) & (end >= 0.999 * course.path[:, -YEARS_BEYOND // 2])
    slack = population.surplus(forecast.objective.level).slack(amounts[-1], unit, end, 0, ...)
    return dwindles | ~((end > 0) & (slack >= 0) | course.was_overdrawn & is_steady)


def _described(forecast: Forecast, plan: Plan) -> str:
    if plan.is_schedule:
        return "the scheduled bycatch"
    if not forecast.plan.total.any():
        return "no bycatch"
    held = "bycatch at a constant rate" if plan.is_rate else "the same number caught each year"
    return held if forecast.stock.exposure.latest is None else f"{held} as at the latest effort"


def _first_year(happens: Array) -> Array:
    return np.where(happens.any(axis=-1), happens.argmax(axis=-1), np.inf)


def _equilibrium(forecast: Forecast, plan: Plan) -> tuple[Span | None, Span | None]:
    """Where the schedule, or else today's rate held for ever, leaves the stock, and when."""
    removals = forecast.plan if plan.is_schedule else todays(forecast.stock, as_rate=True)
    if removals is None:
        return None, None
    draws = forecast.population.draws[spread(len(forecast.population.draws), _EQUILIBRIUM_DRAWS)]
    few = replace(Population.of(forecast.stock, draws, forecast.seed), noise=None)
    return _settled(few, *few.scaled(removals))


@remembered(20)
def _settled(few: Population, amounts: Array, unit: RemovalUnit) -> tuple[Span, Span]:
    path = few.course(amounts, unit, LONGEST_WAIT).path
    level = path[:, -1]
    if unit is RemovalUnit.RATE and few.other_deaths is None:
        rates = amounts[-1][:, None] * (1 if few.selectivity is None else few.selectivity)
        level = equilibrium_depletion(few.regulation, np.minimum(rates, 1))
    return span(level), span(years_to_settle(path, level))


def years_to_settle(path: Array, level: Array) -> Array:
    """The first year within `SETTLED` of `level`; infinite if the path ends before that."""
    gap = path - level[:, None]
    return _first_year(np.sign(gap[:, :1]) * gap < SETTLED)
