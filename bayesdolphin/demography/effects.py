"""Factors on survival and births that differ by year and by age, such as a pollutant's."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.demography.compiled import packed
from bayesdolphin.demography.density import RatesByDepletion
from bayesdolphin.demography.schedule import Schedule

_LEAST_FACTOR = 1e-100  # Lotka's equation needs some births, however few


class VitalEffects(NamedTuple):
    """Several effects, in the form that the yearly step takes. Those that overlap multiply.

    Attributes:
        survival, births: each effect's factor at full force, shape (effects, 1 or draws). Births
            are those of the mothers whose age it covers.
        force: from 0 to 1, shape (years, effects, ages). The last year's holds on for ever.
    """

    survival: Array
    births: Array
    force: Array

    def after(self, years: int) -> "VitalEffects":
        """The same effects, for a stock that has been moved on by some years."""
        return self._replace(force=self.force[min(years, len(self.force) - 1) :])

    @property
    def lasting(self) -> "VitalEffects":
        return self.after(len(self.force))

    def of_draws(self, rows: np.ndarray) -> "VitalEffects":
        survival, births = (x if x.shape[1] == 1 else packed(x[:, rows]) for x in self[:2])
        return VitalEffects(survival, births, self.force)

    def and_for_ever(self, survival: Array, births: Array, ages: int) -> "VitalEffects":
        """With one more, which strikes all ages in every year."""
        draws = max(self.survival.shape[1], np.size(survival), np.size(births))
        survival, births = (
            np.vstack([packed(old, len(old), draws), packed(new, 1, draws)])
            for old, new in ((self.survival, survival), (self.births, births))
        )
        force = np.ones((len(self.force), len(survival), ages))
        force[:, :-1] = self.force
        return VitalEffects(survival, births, force)


NO_VITAL_EFFECTS = VitalEffects(np.ones((0, 1)), np.ones((0, 1)), np.zeros((1, 0, 1)))


def struck(
    schedule: Schedule, effects: Iterable[tuple[Array, Array, Array]], xp: ArrayModule = np
) -> Schedule:
    """The schedule under effects. Each has factors on survival and births, and a force by age."""
    survival, births = schedule.survival, schedule.births
    for *factors, force in effects:
        on_survival, on_births = (1 + (by_age(x, xp) - 1) * force for x in factors)
        survival = survival * xp.maximum(on_survival, _LEAST_FACTOR)
        births = births * xp.maximum(on_births, _LEAST_FACTOR)
    return replace(schedule, survival=xp.minimum(survival, 1), births=births)


@dataclass(frozen=True)
class _Struck:
    rates: RatesByDepletion
    effects: VitalEffects

    def at(self, depletion: Array) -> Schedule:
        survival, births, force = self.effects
        return struck(self.rates.at(depletion), zip(survival, births, force[-1], strict=True))


def in_the_long_run(rates: RatesByDepletion, effects: VitalEffects) -> RatesByDepletion:
    """The rates under those effects that last for ever. Depletion stays that of the unharmed K."""
    return _Struck(rates, effects) if effects.force[-1].any() else rates
