"""Density dependence: how vital rates follow depletion N / K, and where a stock settles."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, bisect, by_age
from bayesdolphin.demography.lotka import LotkaEquation, growth_rate, net_reproductive_rate
from bayesdolphin.demography.schedule import Schedule


class RatesByDepletion(Protocol):
    def at(self, depletion: Array) -> Schedule:
        """The schedule at one depletion a draw."""


class Regulation(RatesByDepletion, Protocol):
    """Vital rates as a function of depletion, with lambda = 1 at K."""

    def with_shape(self, shape: float) -> "Regulation":
        """The same stock with another z."""

    def halved(self) -> "Regulation":
        """The same stock with half the growth at low density."""


def respond(at_capacity: Array, limit: Array, depletion: Array, shape: Array) -> Array:
    """A parameter between its value at K and its limit at N = 0 (Goujon & Gascuel, eq. 8)."""
    return at_capacity + (limit - at_capacity) * (1 - depletion**shape)


@dataclass(frozen=True)
class FertilityRegulation:
    """`schedule` holds at low density, and births fall until R0 is 1 at K.

    A draw with lambda <= 1 has no K: its rates never change, and it declines.
    """

    schedule: Schedule
    shape: Array = 2.39
    xp: ArrayModule = field(default=np, repr=False)

    @cached_property
    def _factor_at_capacity(self) -> Array:
        return 1 / self.xp.maximum(net_reproductive_rate(self.schedule, self.xp), 1)

    def birth_factor(self, depletion: Array) -> Array:
        """1/R0 + (1 - 1/R0)(1 - (N/K)^z), floored at 0."""
        return self.xp.maximum(respond(self._factor_at_capacity, 1, depletion, self.shape), 0)

    def at(self, depletion: Array) -> Schedule:
        return self.schedule.with_births_scaled(self.birth_factor(depletion), self.xp)

    def with_shape(self, shape: float) -> "FertilityRegulation":
        return replace(self, shape=shape)

    def halved(self) -> "FertilityRegulation":
        growth = growth_rate(self.schedule)
        halved = np.minimum(growth, (1 + growth) / 2)
        return replace(self, schedule=with_growth(self.schedule, halved))


@dataclass(frozen=True)
class LogisticRegulation:
    """The model without ages: N' = N + rmax N (1 - (N/K)^z) - bycatch (Wade 1998).

    It is a single class that never dies, and whose births are the net growth. A draw with
    rmax <= 0 has no K, and declines.
    """

    rmax: Array
    shape: Array
    xp: ArrayModule = field(default=np, repr=False)

    def at(self, depletion: Array) -> Schedule:
        xp = self.xp
        # Lotka's equation needs some births, however few.
        gain = xp.maximum(xp.maximum(self.rmax, 0) * (1 - depletion**self.shape), 1e-100)
        survival = 1 + xp.minimum(self.rmax, 0) + 0 * gain
        return Schedule(by_age(survival, xp), by_age(gain, xp), False, open_ended=True)

    def with_shape(self, shape: float) -> "LogisticRegulation":
        return replace(self, shape=shape)

    def halved(self) -> "LogisticRegulation":
        return replace(self, rmax=np.minimum(self.rmax, self.rmax / 2))


def with_growth(schedule: Schedule, growth: Array, xp: ArrayModule = np) -> Schedule:
    """The schedule with its births scaled to give this lambda, or as near as its survival lets."""
    reachable = xp.maximum(growth, schedule.staying + 1e-9)
    excess, _ = LotkaEquation.of(schedule, xp).sums(xp.log(reachable))
    return schedule.with_births_scaled(1 / excess, xp)


def equilibrium_depletion(regulation: Regulation, bycatch_rates: Array) -> Array:
    """Ne / K under constant bycatch rates, shape (..., 1 or classes); 0 for a collapse."""

    def grows(depletion: Array) -> Array:
        return net_reproductive_rate(regulation.at(depletion).with_bycatch(bycatch_rates)) > 1

    persists = grows(np.zeros(1))
    return np.where(persists, bisect(grows, np.zeros(persists.shape), 1.0, steps=20), 0)


def max_net_productivity_level(regulation: Regulation) -> Array:
    """MNPL, the depletion at which N (lambda - 1) peaks; NaN for a draw that cannot grow."""

    def production(depletion: Array) -> Array:
        return depletion * (growth_rate(regulation.at(depletion)) - 1)

    def rising(depletion: Array) -> Array:
        return production(depletion + 1e-4) > production(depletion)

    can_grow = growth_rate(regulation.at(np.zeros(1))) > 1
    return np.where(can_grow, bisect(rising, np.zeros(can_grow.shape), 1.0, steps=10), np.nan)
