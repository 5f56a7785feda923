"""Survival and growth from the share of females that are mature (Polacheck 1983).

A female is mature at age M and first gives birth at M + 1. She bears half the pregnancy rate in
daughters each year, whether or not she survives that year.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from bayesdolphin.demography.arrays import Array, bisect
from bayesdolphin.demography.fertility import ConstantFertility, share_past
from bayesdolphin.demography.life_history import LifeHistory
from bayesdolphin.demography.lotka import growth_rate, net_reproductive_rate, stable_ages
from bayesdolphin.demography.schedule import Schedule
from bayesdolphin.demography.survival import TwoStage

VERSIONS = {"I": (True, None), "II": (False, None), "III": (True, 30), "IV": (True, 50)}
"""His Table 1: whether juvenile survival lasts to maturity (or one year), and the age limit."""


@dataclass(frozen=True)
class Solution:
    """Survival rates that give the observed share mature. A rate over 1 marks an impossible one."""

    juvenile: float
    adult: float
    growth: float


@dataclass(frozen=True)
class ReproductiveStructure:
    """What a sample of females shows, and which of the versions "I" to "IV" to solve."""

    share_mature: float
    pregnancy_rate: float
    age_at_maturity: float
    version: str = "I"

    def __post_init__(self) -> None:
        if self.version not in VERSIONS:
            raise ValueError(f"version is {self.version!r}, but must be one of {list(VERSIONS)}")

    def solutions(self, adult: float) -> tuple[Solution, ...]:
        """Every juvenile survival up to 10 that fits, lowest first: there may be two, or none."""

        def misfit(juvenile: Array) -> Array:
            return self._misfit(self._schedule(juvenile, adult))

        return tuple(
            Solution(juvenile, adult, float(growth_rate(self._schedule(juvenile, adult))))
            for juvenile in _roots(misfit, np.geomspace(0.02, 10, 200))
        )

    def stationary_solutions(self) -> tuple[Solution, ...]:
        """The pairs of survival rates that fit with lambda = 1."""

        def juvenile(adult: Array) -> Array:
            def declines(log_rate: Array) -> Array:
                return net_reproductive_rate(self._schedule(np.exp(log_rate), adult)) < 1

            return np.exp(bisect(declines, np.full(np.shape(adult), -12.0), 5.0, steps=45))

        def misfit(adult: Array) -> Array:
            return self._misfit(self._schedule(juvenile(adult), adult))

        adults = _roots(misfit, np.linspace(0.3, 0.9999, 60))
        return tuple(Solution(float(juvenile(adult)), adult, 1.0) for adult in adults)

    def _schedule(self, juvenile: Array, adult: Array) -> Schedule:
        until_maturity, max_age = VERSIONS[self.version]
        history = LifeHistory(
            TwoStage(juvenile, adult, self.age_at_maturity if until_maturity else 1.0),
            ConstantFertility(self.age_at_maturity + 1, 1 / self.pregnancy_rate),
            max_age,
            mother_must_survive=False,
        )
        return history.schedule(classes=int(self.age_at_maturity) + 2)

    def _misfit(self, schedule: Schedule) -> Array:
        shares = stable_ages(schedule, growth_rate(schedule))
        mature = share_past(np.arange(shares.shape[-1]), self.age_at_maturity)
        return (shares * mature).sum(axis=-1) - self.share_mature


def _roots(function: Callable[[Array], Array], grid: Array) -> list[float]:
    """All roots of a function with at most one dip, however close the two around the dip lie."""
    lowest = int(np.clip(np.argmin(function(grid)), 1, len(grid) - 2))
    dip = optimize.minimize_scalar(function, bounds=(grid[lowest - 1], grid[lowest + 1]))
    grid = np.sort(np.append(grid, dip.x))
    crossings = np.flatnonzero(np.diff(function(grid) > 0))
    return [optimize.brentq(function, grid[i], grid[i + 1], xtol=1e-12) for i in crossings]
