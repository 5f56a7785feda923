"""Survival models. Each gives the hazard of every year of life, so survival is exp(-hazard)."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, by_age

CERTAIN_DEATH = 50.0
"""The highest yearly hazard. Survival of exp(-50) is nil, yet its logarithm stays finite."""

_LARGEST_EXPONENT = 100.0


class SurvivalModel(Protocol):
    """What the core needs of a survival model."""

    def hazard(self, ages: Array, xp: ArrayModule = np) -> Array:
        """Hazard summed over the year that starts at each of the ages 0, 1, 2..."""


class Curve(Protocol):
    """A survivorship curve that can be read at any real age."""

    def cumulative_hazard(self, ages: Array, xp: ArrayModule = np) -> Array:
        """-ln l(x)."""


@dataclass(frozen=True)
class TwoStage:
    """`calf` survival for the first `juvenile_years`, then `adult` (Reilly & Barlow 1986)."""

    calf: Array
    adult: Array
    juvenile_years: Array = 1.0

    def hazard(self, ages: Array, xp: ArrayModule = np) -> Array:
        juvenile = xp.clip(by_age(self.juvenile_years, xp) - ages, 0, 1)
        calf, adult = xp.log(by_age(self.calf, xp)), xp.log(by_age(self.adult, xp))
        return juvenile * (adult - calf) - adult


@dataclass(frozen=True)
class Siler:
    """A falling, a constant and a rising hazard (Siler 1979; Goujon & Gascuel, eq. 4).

    At t = age / longevity the hazard is
    `juvenile_hazard exp(-juvenile_decline t) + constant_hazard
    + senescent_hazard exp(senescent_growth t)`. With `longevity` 1 the rates are per year.
    """

    juvenile_hazard: Array
    juvenile_decline: Array
    constant_hazard: Array
    senescent_hazard: Array
    senescent_growth: Array
    longevity: Array = 1.0

    def hazard(self, ages: Array, xp: ArrayModule = np) -> Array:
        return xp.minimum(self._hazard_over(ages, np.ones(1), xp), CERTAIN_DEATH)

    def cumulative_hazard(self, ages: Array, xp: ArrayModule = np) -> Array:
        return self._hazard_over(np.zeros(1), ages, xp)

    def _hazard_over(self, start: Array, years: Array, xp: ArrayModule) -> Array:
        longevity = by_age(self.longevity, xp)

        def integral(level: Array, growth: Array) -> Array:
            at_start = xp.exp(xp.minimum(growth / longevity * start, _LARGEST_EXPONENT))
            rise = xp.expm1(xp.minimum(growth / longevity * years, _LARGEST_EXPONENT))
            return level / growth * at_start * rise

        return (
            integral(by_age(self.juvenile_hazard, xp), -by_age(self.juvenile_decline, xp))
            + by_age(self.constant_hazard, xp) / longevity * years
            + integral(by_age(self.senescent_hazard, xp), by_age(self.senescent_growth, xp))
        )


@dataclass(frozen=True)
class LifeTable:
    """Survivorship `lx` at the ages 0, 1, 2..., with every hazard times `hazard_multiplier`.

    The hazard is constant within a year, and the last year's holds beyond the table's end.
    """

    lx: Array
    hazard_multiplier: Array = 1.0

    def hazard(self, ages: Array, xp: ArrayModule = np) -> Array:
        yearly = self._yearly_hazard()
        listed = yearly[np.minimum(ages, len(yearly) - 1).astype(int)]
        scaled = xp.minimum(listed * by_age(self.hazard_multiplier, xp), CERTAIN_DEATH)
        return xp.where(listed < CERTAIN_DEATH, scaled, CERTAIN_DEATH)

    def cumulative_hazard(self, ages: Array, xp: ArrayModule = np) -> Array:
        yearly = self._yearly_hazard()
        year = xp.minimum(xp.floor(ages), len(yearly) - 1).astype("int64")
        before = xp.take(np.cumsum(yearly) - yearly, year)
        return (before + xp.take(yearly, year) * (ages - year)) * by_age(self.hazard_multiplier, xp)

    def _yearly_hazard(self) -> Array:
        return _hazard_of(np.asarray(self.lx, dtype=float), np)


@dataclass(frozen=True)
class LifeTableMixture:
    """Other species' curves, stretched in age and averaged (Dans et al. 2003).

    `l(x) = sum_j weights_j l_j(x pace_j)`, where `pace_j` is species j's age at first birth over
    the stock's. `weights` and `pace` have shape (..., species).
    """

    curves: tuple[Curve, ...]
    weights: Array
    pace: Array

    def hazard(self, ages: Array, xp: ArrayModule = np) -> Array:
        birthdays = np.append(ages, ages[-1] + 1)
        alive = sum(
            self.weights[..., j, None]
            * xp.exp(-curve.cumulative_hazard(birthdays * self.pace[..., j, None], xp))
            for j, curve in enumerate(self.curves)
        )
        return _hazard_of(alive, xp)


def _hazard_of(lx: Array, xp: ArrayModule) -> Array:
    survival = lx[..., 1:] / (lx[..., :-1] + 1e-100)
    return xp.minimum(-xp.log(survival + 1e-30), CERTAIN_DEATH)
