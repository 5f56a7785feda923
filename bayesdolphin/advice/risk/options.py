"""Catch options: the risks, and the stock's course, under other levels of bycatch."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.advice.risk.limits import Threshold
from bayesdolphin.advice.risk.outlook import declines
from bayesdolphin.basics.memory import remembered
from bayesdolphin.basics.wording import floored
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.model.backend import spread
from bayesdolphin.model.population import Population
from bayesdolphin.model.removals import Removals, limit_is_rate, todays
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.options import CatchOption, CatchOptions, Consequences
from bayesdolphin.results.findings.spans import Band, EffectiveSize, band, chance, span
from bayesdolphin.results.findings.whole import ScenarioFindings

_MOST_STEPS, _MOST_LEVELS = 12, 200
_YEARS_KEPT = 26
_DRAWS_OF_A_STEP = 500


@dataclass(frozen=True)
class OptionAppraisal:
    """Holds any bycatch against the yardsticks, and against the objective if there is one."""

    stock: Stock
    limits: Mapping[str, Threshold]
    forecast: Forecast | None
    size: EffectiveSize

    def options(self, found: ScenarioFindings) -> CatchOptions | None:
        """None if there is nothing that a bycatch could be held against."""
        if not (self.forecast or {"rmax", "abundance"} & found.quantities.keys()):
            return None
        is_rate, main = limit_is_rate(self.stock), found.limit(found.main_limit)
        notable = dict(self._notable(found))
        named = [self._option(name, removals) for name, removals in notable.items()]
        yardstick = main and (main.rate if is_rate else main.animals)
        top = 1.5 * max(*(x.bycatch.median for x in named), yardstick.median if yardstick else 0)
        exact = [
            x.total.item() for x in notable.values() if (x.total.size, x.is_rate) == (1, is_rate)
        ]
        steps = _round_steps(top, _MOST_STEPS, is_rate)
        levels = np.union1d(_round_steps(steps[-1], _MOST_LEVELS, is_rate), exact)
        return CatchOptions(
            "rate" if is_rate else "animals",
            sorted(named, key=lambda each: each.bycatch.median),
            [self._option(None, Removals.of(step, is_rate)) for step in steps],
            levels.tolist(),
            self._risks(levels, is_rate),
        )

    def _notable(self, found: ScenarioFindings) -> Iterator[tuple[Any, Removals]]:
        """A limit is taken as it is printed, rounded down. Today's is as uncertain as it is."""
        is_rate = limit_is_rate(self.stock)
        yield "none", Removals.of(0, is_rate)
        if (pbr := found.limit("pbr")) and pbr.animals:
            yield "pbr", Removals.of((pbr.left or pbr.animals).median, is_rate=False)
        if (limit := found.advised_bycatch) and limit.value:
            yield "limit", Removals.of(floored(limit.value), is_rate)
        elif (viability := found.viability) and viability.limit.value:
            yield "limit_if_viable", Removals.of(floored(viability.limit.value), is_rate)
        if (today := todays(self.stock)) and today.total.any():
            yield from (("today", today), ("half", today.times(0.5)))

    def _option(self, name: Any, removals: Removals) -> CatchOption:
        held = self._in_both_units(removals.total[0], removals.is_rate)
        shown = span(held["bycatch_rate" if limit_is_rate(self.stock) else "bycatch"])
        exceedance = {key: float(x.mean()) for key, x in self._exceeded(held).items()}
        if (forecast := self.forecast) is None:
            return CatchOption(name, shown, exceedance)
        population = forecast.population
        rows = None if name else spread(len(population.draws), _DRAWS_OF_A_STEP)
        plan, years = forecast.plan, forecast.objective.years
        if name and plan.is_rate == removals.is_rate and np.array_equal(plan.total, removals.total):
            path, falls = _in_brief(forecast.course.path[:, : years + 1])
        else:
            path, falls = _followed(population, *population.scaled(removals), years, rows)
        meets = chance(forecast.meets(removals), self.size)
        return CatchOption(
            name, shown, exceedance, Consequences(path, meets, chance(falls, self.size))
        )

    def _risks(self, levels: Array, is_rate: bool) -> dict[str, list[float]]:
        risks = dict[str, list[float]]()
        for level in levels:
            missed = self._exceeded(self._in_both_units(np.full(1, level), is_rate))
            if self.forecast:
                missed[CatchOptions.OBJECTIVE] = ~self.forecast.bearable.bears(level)
            for key, draws in missed.items():
                risks.setdefault(key, []).append(np.count_nonzero(draws) / draws.size)
        return risks

    def _exceeded(self, held: Mapping[str, Array]) -> dict[str, Array]:
        return {x.key: over for x in self.limits.values() if (over := x.exceeded(held)) is not None}

    def _in_both_units(self, amount: Array, is_rate: bool) -> dict[str, Array]:
        if (abundance := self.stock.values.get("abundance")) is None:
            return {"bycatch_rate": amount}
        if is_rate:
            return {"bycatch_rate": amount, "bycatch": amount * abundance}
        return {"bycatch_rate": amount / abundance, "bycatch": amount}


@remembered(100)
def _followed(
    population: Population, amounts: Array, unit: RemovalUnit, horizon: int, rows: np.ndarray | None
) -> tuple[Band, Array]:
    """Scenarios of measures share these."""
    return _in_brief(population.course(amounts, unit, horizon, rows).path)


def _in_brief(path: Array) -> tuple[Band, Array]:
    """The stock's path in a few years, and the draws that end lower."""
    years = np.unique(np.linspace(0, path.shape[1] - 1, _YEARS_KEPT).round().astype(int))
    return band(years, path[:, years]), declines(path)


def _round_steps(top: float, most: int, is_rate: bool) -> Array:
    """From 0 to `top` or just past it, by 1, 2 or 5 times a power of ten. No rate is over 1."""
    least = (top or (0.05 if is_rate else 10)) / most
    power = 10.0 ** math.floor(math.log10(least))
    step = next(x * power for x in (1, 2, 5, 10) if x * power >= least)
    steps = np.round(step * np.arange(math.ceil(least * most / step - 1e-9) + 1), 12)
    return steps[steps <= 1] if is_rate else steps
