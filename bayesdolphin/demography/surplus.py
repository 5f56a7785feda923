"""The bycatch that would hold a stock steady at each depletion, and so where it ends up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.compiled import in_threads, kernel, packed
from bayesdolphin.demography.density import RatesByDepletion
from bayesdolphin.demography.step import RemovalUnit

_LEVELS = np.linspace(0, 1, 41)
"""Between these the curve is taken as straight, which understates its peak by under 0.1%."""


@dataclass(frozen=True)
class Surplus:
    """What a stock can spare each year at equilibrium, shape (draws, levels).

    Attributes:
        rate: the overall bycatch rate; negative where the stock shrinks even without bycatch.
        share: the same as a share of the stock, which differs if bycatch is selective.
    """

    levels: Array
    rate: Array
    share: Array

    @classmethod
    def of(
        cls,
        regulation: RatesByDepletion,
        selectivity: Array | None,
        draws: int,
        also: float,
        other_deaths: Array | None = None,
    ) -> "Surplus":
        """At evenly spaced depletions and exactly at `also`, after the step's `other_deaths`."""
        levels = np.union1d(_LEVELS[~np.isclose(_LEVELS, also, rtol=0, atol=1e-9)], also)
        rate, per_animal = np.empty((2, draws, len(levels)))
        ages = regulation.at(levels[0]).survival.shape[-1]
        relative = packed(1 if selectivity is None else selectivity, draws, ages)
        number, other_rate = packed(0 if other_deaths is None else other_deaths, 2, draws)

        def at_levels(start: int, stop: int) -> None:
            for place in range(start, stop):
                schedule = regulation.at(levels[place])
                rates = (packed(x, draws, ages) for x in (schedule.survival, schedule.births))
                timing = bool(schedule.mother_must_survive), bool(schedule.open_ended)
                unharmed = np.maximum(1 - other_rate - number / max(levels[place], 1e-200), 1e-9)
                rate[:, place], per_animal[:, place] = _steady(
                    next(rates), next(rates), relative, unharmed, *timing
                )

        in_threads(at_levels, len(levels), steps=len(levels) * draws * ages)
        return cls(levels, rate, np.where(rate < 0, rate, per_animal))

    @cached_property
    def number(self) -> Array:
        """As a share of K."""
        return np.where(self.rate < 0, self.rate, self.share * self.levels)

    def spared(self, unit: RemovalUnit) -> Array:
        return (self.number, self.rate, self.share)[unit]

    def at(self, unit: RemovalUnit, depletion: Array, rows: Array) -> Array:
        """For the draws in `rows`, each at its own depletion."""
        surplus = self.spared(unit)[rows]
        above = np.clip(np.searchsorted(self.levels, depletion), 1, len(self.levels) - 1)
        lower, upper = (surplus[np.arange(len(surplus)), place] for place in (above - 1, above))
        along = (depletion - self.levels[above - 1]) / np.diff(self.levels)[above - 1]
        return lower + np.minimum(along, 1) * (upper - lower)

    def slack(
        self, bycatch: Array, unit: RemovalUnit, depletion: Array, floor: float, rows: Array
    ) -> Array:
        """The most by which the surplus covers the bycatch, from `depletion` down to `floor`.

        Where that is positive, the draws in `rows` never fall past the floor. The stock's ages
        must have had time to settle.
        """
        on_the_way = (self.levels >= floor) & (self.levels <= depletion[:, None])
        most = np.where(on_the_way, self.spared(unit)[rows], -np.inf).max(axis=-1)
        return np.maximum(most, self.at(unit, depletion, rows)) - bycatch


@kernel
def _steady(
    survival: Array,
    births: Array,
    selectivity: Array,
    unharmed: Array,
    mother_must_survive: bool,
    open_ended: bool,
) -> tuple[Array, Array]:
    """The rate that brings R0 to 1, and the animals that it then takes for each one alive.

    R0 is convex and falling in the rate, so Newton's method climbs to the root from 0. It stops
    short at the rate that would empty an age.
    """
    draws, ages = survival.shape
    rates, unit = np.empty(draws), np.empty(draws)
    for draw in range(draws):
        rate, most = 1e-12, (1 - 1e-9) * unharmed[draw] / selectivity[draw].max()
        for _ in range(100):
            alive, log_slope = 1.0, 0.0  # l(x), and the slope of its logarithm in the rate
            daughters = slope = females = exposed = 0.0
            for age in range(ages):
                relative = selectivity[draw, age]
                spared = unharmed[draw] - rate * relative
                yearly, yearly_log_slope = survival[draw, age] * spared, -relative / spared
                if open_ended and age == ages - 1:
                    alive /= 1 - yearly
                    log_slope += yearly * yearly_log_slope / (1 - yearly)
                born = alive * births[draw, age] * (yearly if mother_must_survive else 1.0)
                daughters += born
                slope += born * (log_slope + mother_must_survive * yearly_log_slope)
                females += alive
                exposed += alive * relative
                alive *= yearly
                log_slope += yearly_log_slope
            better = min(rate + (daughters - 1) / max(-slope, 1e-300), most)
            if better - rate <= 1e-7 * rate:
                break
            rate = better
        never_dies = open_ended and survival[draw, ages - 1] * unharmed[draw] >= 1
        rates[draw] = rate if daughters > 1 - 1e-6 or never_dies else -1.0
        unit[draw] = rate * exposed / females
    return rates, unit
