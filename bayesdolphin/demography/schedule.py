"""Survival and births by age: the one form that every life history is reduced to."""

from dataclasses import dataclass, replace

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, by_age, class_count


@dataclass(frozen=True)
class Schedule:
    """Vital rates of females aged 0, 1, 2..., counted just after the yearly birth pulse.

    Attributes:
        survival: chance that a female aged x lives another year, shape (..., classes).
        births: daughters she bears on her next birthday, m(x + 1), shape (..., classes).
        mother_must_survive: whether she bears them only if she survives the year.
        open_ended: whether the last class keeps its survivors, at unchanging rates.
    """

    survival: Array
    births: Array
    mother_must_survive: bool = True
    open_ended: bool = False

    @property
    def fecundity(self) -> Array:
        """Daughters at the next count for each female at this one: the Leslie matrix's top row."""
        return self.births * self.survival if self.mother_must_survive else self.births

    @property
    def staying(self) -> Array:
        """Chance of remaining in the last class for another year."""
        return self.survival[..., -1] * float(self.open_ended)

    def with_bycatch(self, rates: Array) -> "Schedule":
        """The schedule when bycatch kills a share of each age, shape (..., 1 or classes)."""
        return replace(self, survival=self.survival * (1 - rates))

    def with_births_scaled(self, factor: Array, xp: ArrayModule = np) -> "Schedule":
        """The schedule with births at every age multiplied by one factor a draw."""
        return replace(self, births=self.births * by_age(factor, xp))


def survivorship(survival: Array, xp: ArrayModule = np) -> Array:
    """l(x), the chance of living from birth to each age, from yearly survival."""
    newborn = xp.ones_like(survival[..., :1])
    return xp.cumprod(xp.concatenate([newborn, survival[..., :-1]], axis=-1), axis=-1)


def leslie_matrix(schedule: Schedule) -> Array:
    """The projection matrix, shape (..., classes, classes). Lambda is its dominant eigenvalue."""
    classes = class_count(schedule.survival)
    top_row, ageing = np.zeros((classes, classes)), np.eye(classes, k=-1)
    top_row[0], ageing[-1, -1] = 1, schedule.open_ended
    return schedule.fecundity[..., None, :] * top_row + schedule.survival[..., None, :] * ageing
