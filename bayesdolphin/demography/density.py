"""Density dependence: how vital rates follow depletion N / K, and where a stock settles."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, bisect
from bayesdolphin.demography.lotka import LotkaEquation, growth_rate, net_reproductive_rate
from bayesdolphin.demography.schedule import Schedule


class Regulation(Protocol):
    """Vital rates as a function of depletion, with lambda = 1 at K."""

    def at(self, depletion: Array) -> Schedule:
        """The schedule at one depletion a draw."""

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

    @cached_property
    def _factor_at_capacity(self) -> Array:
        return 1 / np.maximum(net_reproductive_rate(self.schedule), 1)

    def birth_factor(self, depletion: Array) -> Array:
        """1/R0 + (1 - 1/R0)(1 - (N/K)^z), floored at 0."""
        return np.maximum(respond(self._factor_at_capacity, 1, depletion, self.shape), 0)

    def at(self, depletion: Array) -> Schedule:
        return self.schedule.with_births_scaled(self.birth_factor(depletion))

    def with_shape(self, shape: float) -> "FertilityRegulation":
        return replace(self, shape=shape)

    def halved(self) -> "FertilityRegulation":
        growth = growth_rate(self.schedule)
        halved = np.minimum(growth, (1 + growth) / 2)
        excess, _ = LotkaEquation.of(self.schedule).sums(np.log(halved))
        return replace(self, schedule=self.schedule.with_births_scaled(1 / excess))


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


def logistic_growth(depletion: Array, rmax: Array, shape: Array, xp: ArrayModule = np) -> Array:
    """Depletion after a year's growth in the age-aggregated model; rmax <= 0 simply declines."""
    room = xp.where(rmax > 0, 1 - depletion**shape, 1)
    return depletion * (1 + rmax * room)
