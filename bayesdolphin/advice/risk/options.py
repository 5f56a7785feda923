"""Catch options: the risks, and the stock's course, under other levels of bycatch."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.advice.risk.advised_limit import Forecasts
from bayesdolphin.advice.risk.forecast import Forecast, declines
from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.model.backend import spread
from bayesdolphin.model.population import Population
from bayesdolphin.model.removals import Removals, limit_is_rate, planned, todays
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.options import CatchOption, CatchOptions, Consequences
from bayesdolphin.results.findings.whole import ScenarioFindings

_MOST_STEPS, _MOST_LEVELS = 12, 200
_YEARS_KEPT = 26
_DRAWS_OF_A_STEP = 500


_RemovalsOf: TypeAlias = Callable[[Stock], Removals]


@dataclass(frozen=True)
class OptionAppraisal:
    """Holds any bycatch against the yardsticks, and against the objective if there is one."""

    mixture: Mixture[Outcomes]
    forecasts: Forecasts | None

    @property
    def _is_rate(self) -> bool:
        return any(limit_is_rate(each.stock) for each in self.mixture)

    def options(self, found: ScenarioFindings) -> CatchOptions | None:
        """None if there is nothing that a bycatch could be held against."""
        if not (self.forecasts or {"rmax", "abundance"} & found.quantities.keys()):
            return None
        is_rate, main = self._is_rate, found.limit(found.main_limit)
        named = [self._option(name, removals) for name, removals in self._notable(found)]
        yardstick = main and (main.rate if is_rate else main.animals)
        top = 1.5 * max(*(x.bycatch.median for x in named), yardstick.median if yardstick else 0)
        exact = [x.bycatch.median for x in named if x.bycatch.q05 == x.bycatch.q95 and not x.held]
        steps = _round_steps(top, _MOST_STEPS, is_rate)
        levels = np.union1d(_round_steps(steps[-1], _MOST_LEVELS, is_rate), exact)
        return CatchOptions(
            "rate" if is_rate else "animals",
            sorted(named, key=lambda each: each.bycatch.median),
            [self._option(None, _constant(step, is_rate)) for step in steps],
            levels.tolist(),
            self._risks(levels),
        )

    def _notable(self, found: ScenarioFindings) -> Iterator[tuple[Any, _RemovalsOf]]:
        """A limit is taken as it is printed, rounded down. Today's is as uncertain as it is."""
        is_rate = self._is_rate
        yield "none", _constant(0, is_rate)
        if (pbr := found.limit("pbr")) and pbr.animals:
            yield "pbr", _constant((pbr.left or pbr.animals).median, is_rate=False)
        if (limit := found.advised_bycatch) and limit.value:
            yield "limit", _constant(limit.printed, is_rate)
        elif (viability := found.viability) and viability.limit.value:
            yield "limit_if_viable", _constant(viability.limit.printed, is_rate)

        def today(stock: Stock) -> Removals:
            return todays(stock) or Removals.of(0, is_rate)

        if any(today(each.stock).total.any() for each in self.mixture):
            yield from (("today", today), ("half", lambda x: today(x).times(0.5)))
        if self.forecasts and found.plan and found.plan.is_schedule:
            yield "plan", planned

    def _option(self, name: Any, taken: _RemovalsOf) -> CatchOption:
        removals = self.mixture.map(lambda x: (x, taken(x.stock)))
        both = removals.map(lambda x: (x[0], _in_both_units(x[0], x[1].total[-1], x[1].is_rate)))
        shown, other = ("bycatch_rate", "bycatch")[:: 1 if self._is_rate else -1]
        is_held_otherwise = all(each.is_rate != self._is_rate for _, each in removals)
        return CatchOption(
            name,
            both.span(lambda x: x[1][shown]),
            _exceedance(both),
            _consequences(self.forecasts, taken, bool(name)) if self.forecasts else None,
            both.span(lambda x: x[1][other]) if is_held_otherwise else None,
        )

    def _risks(self, levels: Array) -> dict[str, list[float]]:
        def at(level: float) -> dict[str, float]:
            amount = np.full(1, level)
            found = _exceedance(self.mixture.map(lambda x: (x, _in_both_units(x, amount, is_rate))))
            if self.forecasts:
                missed = self.forecasts.mean(lambda x: np.mean(~x.bears(level)))
                found[CatchOptions.OBJECTIVE] = float(missed)
            return found

        is_rate = self._is_rate
        by_level = list(map(at, levels))
        return {key: [each[key] for each in by_level] for key in by_level[0]}


def _constant(amount: float, is_rate: bool) -> _RemovalsOf:
    return lambda stock: Removals.of(amount, is_rate)


def _in_both_units(outcomes: Outcomes, amount: Array, is_rate: bool) -> dict[str, Array]:
    if (abundance := outcomes.stock.values_now.get("abundance")) is None:
        return {"bycatch_rate": amount}
    if is_rate:
        return {"bycatch_rate": amount, "bycatch": amount * abundance}
    return {"bycatch_rate": amount / abundance, "bycatch": amount}


def _exceedance(held: Mixture[tuple[Outcomes, dict[str, Array]]]) -> dict[str, float]:
    """The chance of exceeding each limit that every hypothesis can hold its bycatch against."""
    own = [
        {
            key: np.count_nonzero(over) / np.size(over)
            for key, limit in outcomes.limits.items()
            if (over := limit.exceeded(bycatch)) is not None
        }
        for outcomes, bycatch in held
    ]
    keys = (key for key in own[0] if all(key in each for each in own))
    return {key: sum(x[key] * y for x, y in zip(own, held.shares, strict=True)) for key in keys}


def _consequences(forecasts: Forecasts, taken: _RemovalsOf, is_notable: bool) -> Consequences:
    """The paths of a bycatch that is not notable are from a sample of the draws."""
    horizon = forecasts.first.objective.years

    def followed(forecast: Forecast) -> tuple[Array, Array, Array]:
        population, plan, removals = forecast.population, forecast.plan, taken(forecast.stock)
        if (
            is_notable
            and plan.is_rate == removals.is_rate
            and np.array_equal(plan.total, removals.total)
        ):
            return *_in_brief(forecast.path), forecast.meets_plan
        rows = None if is_notable else spread(len(population.draws), _DRAWS_OF_A_STEP)
        path, falls = _followed(population, *population.scaled(removals), horizon, rows)
        return path, falls, forecast.meets(removals)

    found = forecasts.map(followed)
    path = found.band(_years_kept(horizon), lambda x: x[0])
    return Consequences(path, found.chance(lambda x: x[2]), found.chance(lambda x: x[1]))


@remembered(60)
def _followed(
    population: Population, amounts: Array, unit: RemovalUnit, horizon: int, rows: np.ndarray | None
) -> tuple[Array, Array]:
    """Scenarios of measures share these."""
    return _in_brief(population.course(amounts, unit, horizon, rows).path)


def _in_brief(path: Array) -> tuple[Array, Array]:
    """The stock's path in a few years, and the draws that end lower."""
    return path[:, _years_kept(path.shape[1] - 1)], declines(path)


def _years_kept(horizon: int) -> np.ndarray:
    return np.unique(np.linspace(0, horizon, _YEARS_KEPT).round().astype(int))


def _round_steps(top: float, most: int, is_rate: bool) -> Array:
    """From 0 to `top` or just past it, by 1, 2 or 5 times a power of ten. No rate is over 1."""
    least = (top or (0.05 if is_rate else 10)) / most
    power = 10.0 ** math.floor(math.log10(least))
    step = next(x * power for x in (1, 2, 5, 10) if x * power >= least)
    steps = np.round(step * np.arange(math.ceil(least * most / step - 1e-9) + 1), 12)
    return steps[steps <= 1] if is_rate else steps
