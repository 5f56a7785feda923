"""The limit that meets the objective, the cut that leads to it, and what it would otherwise be."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.risk.forecast import OBSTACLES, Forecast
from bayesdolphin.advice.risk.limit_error import STANDARD_ERRORS, risk_error, supported_digits
from bayesdolphin.advice.risk.objective import Objective, largest_multiple, least_cut
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.population import Population
from bayesdolphin.results.findings.projections import Limit, LimitError, LongRun, Viability
from bayesdolphin.results.findings.spans import Chance

Forecasts: TypeAlias = Mixture[Forecast]
"""They have one objective, and one unit."""


def long_run(forecasts: Forecasts) -> LongRun:
    has_others = any(each.stock.other_deaths for each in forecasts)
    return LongRun(
        sustainable=advised_limit(forecasts),
        collapse=forecasts.chance(lambda x: x.fates.collapses),
        meets_objective=forecasts.chance(lambda x: x.meets_plan),
        at_same_effort=_at_same_effort(forecasts),
        viability=_viability(forecasts),
        has_chance=any(each.fates.has_chance for each in forecasts),
        is_of_whole_animals=any(each.fates.is_of_whole_animals for each in forecasts),
        without_other_deaths=_without_other_deaths(forecasts) if has_others else None,
    )


def _at_same_effort(forecasts: Forecasts) -> Chance | None:
    if all(each.meets_at_same_effort is None for each in forecasts):
        return None
    return forecasts.chance(
        lambda x: x.meets_plan if (its := x.meets_at_same_effort) is None else its
    )


def _quantile(forecasts: Forecasts, of: Callable[[Forecast], Array]) -> float:
    return forecasts.first.objective.lower_quantile(*forecasts.stacked(of))


def constant_limit(forecasts: Forecasts) -> Limit:
    """With its error, and no cut."""
    amounts = forecasts.stacked(lambda x: x.bearable)
    return _limit(forecasts, *amounts, _risk_error(forecasts))


def _risk_error(forecasts: Forecasts) -> float:
    return risk_error(forecasts, _quantile(forecasts, lambda x: x.bearable))


def _limit(forecasts: Forecasts, amounts: Array, weights: Array, error: float) -> Limit:
    """Its interval's ends are the order statistics at the allowed risk, give or take `error`."""
    quantile = forecasts.first.objective.lower_quantile
    low, value, high = (quantile(amounts, weights, x * error) for x in (-1, 0, 1))
    digits = supported_digits(value, LimitError(low, high)) if value else 2
    return Limit(value or None, forecasts.first.unit, None, LimitError(low, high), digits)


def advised_limit(forecasts: Forecasts) -> Limit:
    limit = constant_limit(forecasts)
    if not (limit.value and limit.error and any(x.plan.total.any() for x in forecasts)):
        return limit
    needed, borne = cut(forecasts), 0.0
    if needed == 0 and all(x.plan.is_rate == (x.unit == "rate") for x in forecasts):
        borne = forecasts.span(lambda x: x.plan.total[-1]).median
    return replace(limit, cut=needed, digits=supported_digits(limit.value, limit.error, borne))


def _without_other_deaths(forecasts: Forecasts) -> Limit:
    amounts = forecasts.stacked(lambda x: x.bearable_without_other_deaths)
    return _limit(forecasts, *amounts, _risk_error(forecasts))


def _viability(forecasts: Forecasts) -> Viability:
    amounts, weights = forecasts.stacked(lambda x: x.bearable)
    limit = Limit(None, forecasts.first.unit, None)
    if (is_viable := amounts > 0).any():
        among = amounts[is_viable], None if weights is None else weights[is_viable]
        needed, viable = forecasts.first.objective.probability, np.average(is_viable, 0, weights)
        variance = needed * (1 - needed) / (viable * forecasts.first.stock.draws)
        limit = _limit(forecasts, *among, STANDARD_ERRORS * np.sqrt(variance))
    shares = forecasts.mean(lambda x: [np.mean(x.obstacles == cause) for cause in OBSTACLES])
    return Viability(
        forecasts.chance(lambda x: x.bearable > 0),
        limit,
        forecasts.chance(lambda x: ~x.bears(limit.printed)),
        {cause: float(share) for cause, share in zip(OBSTACLES, shares, strict=True) if share},
    )


def cut(forecasts: Forecasts, source: str | None = None) -> float | None:
    """The least share of each draw's plan, or of one source in it, that must go.

    That allows for doubt about the plan too. It is None if no cut is enough.
    """
    if not _quantile(forecasts, lambda x: x.bearable):
        return None
    if _quantile(forecasts, lambda x: x.meets_plan * 1.0):
        return 0.0
    is_whole = source is None or all(list(each.plan.by_source) == [source] for each in forecasts)
    if is_whole and (multiples := forecasts.every(lambda x: x.bearable_multiple(x.plan))):
        return 1 - forecasts.first.objective.lower_quantile(*multiples.stacked(lambda x: x))
    return _least_cut(
        forecasts,
        lambda x, cut, rows: x.some_meet(x.population, x.plan.times(1 - cut, source), rows),
        lambda x: x.meets_plan[x.population.draws],
    )


def _jointly(
    forecasts: Forecasts, work: Callable[[Forecast, np.ndarray], Array], rows: np.ndarray
) -> Array:
    """Work on some of the stacked populations' draws, whose `rows` are in order."""
    edges = np.cumsum([0, *(len(each.population.draws) for each in forecasts)])
    own = (rows[(start <= rows) & (rows < stop)] - start for start, stop in pairwise(edges))
    return np.concatenate([work(*each) for each in zip(forecasts, own, strict=True)])


def _least_cut(
    forecasts: Forecasts,
    passes: Callable[[Forecast, float, np.ndarray], Array],
    uncut: Callable[[Forecast], Array] | None = None,
    most: float = 1,
) -> float | None:
    """`uncut` gives the draws that pass with no cut, if that is known already."""
    objective = forecasts.first.objective
    passing, weights = forecasts.stacked(
        uncut or (lambda x: passes(x, 0, np.arange(len(x.population.draws))))
    )
    if objective.lower_quantile(passing * 1.0, weights):
        return 0.0

    def all_pass(cut: float, rows: np.ndarray) -> Array:
        return _jointly(forecasts, lambda x, its: passes(x, cut, its), rows)

    return least_cut(all_pass, passing, objective.probability, most, weights=weights)


def with_linear_crowding(forecasts: Forecasts, advised: Limit) -> Limit | None:
    """The limit at z = 1, with any fit left as it is; None unless z is the default.

    The surplus is then less at every depletion, so the limit is sought under the advised one.
    """
    shapes = (each.stock.model.parameters.get("shape") for each in forecasts)
    if not ((top := advised.value) and all(shape and shape.is_default for shape in shapes)):
        return None

    def linear(forecast: Forecast) -> Forecast:
        def altered(population: Population) -> Population:
            regulation = population.regulation.with_shape(1.0)
            return population.regulated_by(regulation, bool(forecast.stock.history))

        return replace(forecast, altered=altered)

    def passes(forecast: Forecast, cut: float, rows: np.ndarray) -> Array:
        part, removals = forecast.population, forecast.constant(top * (1 - cut))
        return forecast.objective.margin(part, *part.scaled(removals), rows) > 0

    less = _least_cut(forecasts.map(linear), passes)
    value = None if less is None else top * (1 - less) or None
    return Limit(value, advised.unit, None, digits=min(advised.digits, 2))


def limit_for_last_year(forecasts: Forecasts, lasting: Limit) -> Limit:
    """The limit if the long run did not count, which lets more draws pass, and never fewer."""
    objective = replace(forecasts.first.objective, counts_long_run=False)
    error = _risk_error(forecasts)
    limit = _limit(forecasts, *_raised(forecasts, objective, error), error)
    if (limit.value or 0) <= (lasting.value or 0):
        return lasting
    most = 1 if lasting.cut is None else lasting.cut
    if not (most and any(each.plan.total.any() for each in forecasts)):
        return replace(limit, cut=lasting.cut)

    def passes(forecast: Forecast, cut: float, rows: np.ndarray) -> Array:
        part = forecast.population
        return objective.margin(part, *part.scaled(forecast.plan.times(1 - cut)), rows) > 0

    def uncut(forecast: Forecast) -> Array:
        passing = forecast.meets_plan[forecast.population.draws]
        passing[~passing] = passes(forecast, 0, np.flatnonzero(~passing))
        return passing

    found = _least_cut(forecasts, passes, uncut, most)
    return replace(limit, cut=most if found is None else found)


def _raised(forecasts: Forecasts, objective: Objective, error: float) -> tuple[Array, Array]:
    """What each draw bears under a milder objective. Only those that decide a limit are solved."""

    def solved(forecast: Forecast, rows: np.ndarray) -> Array:
        part = forecast.population
        return largest_multiple(part, objective, *part.scaled(forecast.constant(1)), rows)

    amount, weights = forecasts.stacked(lambda x: x.bearable[x.population.draws])
    is_open = np.ones(len(amount), bool)
    while deciding := np.count_nonzero(
        is_open & (amount <= objective.lower_quantile(amount, weights, error))
    ):
        # Each that is raised may let another decide, so the next few are solved with them.
        lowest = np.flatnonzero(is_open)[np.argsort(amount[is_open])]
        rows = np.sort(lowest[: deciding + len(amount) // 50])
        amount[rows], is_open[rows] = (
            np.maximum(amount[rows], _jointly(forecasts, solved, rows)),
            False,
        )
    return amount, weights
