"""How lambda answers a small change in each rate, in closed form (Caswell 1978)."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array, by_age
from bayesdolphin.demography.lotka import reproductive_values, stable_ages
from bayesdolphin.demography.schedule import Schedule


@dataclass(frozen=True)
class Sensitivities:
    """d lambda / d rate for each age's survival and births, shape (..., classes).

    Where the mother must survive, a change in survival also changes that year's births, and the
    figure for survival counts both.
    """

    survival: Array
    births: Array

    def change(self, before: Schedule, after: Schedule) -> Array:
        """First-order change in lambda between two nearby schedules."""
        by_survival = self.survival * (after.survival - before.survival)
        return (by_survival + self.births * (after.births - before.births)).sum(axis=-1)


def sensitivities(schedule: Schedule, growth: Array) -> Sensitivities:
    """Sensitivities of a schedule whose lambda is `growth`; post-reproductive ages have none."""
    shares, values = stable_ages(schedule, growth), reproductive_values(schedule, growth)
    weight = shares / (shares * values).sum(axis=-1, keepdims=True)
    next_value = np.concatenate([values[..., 1:], values[..., -1:] * schedule.open_ended], axis=-1)
    if schedule.mother_must_survive:
        return Sensitivities(weight * (next_value + schedule.births), weight * schedule.survival)
    return Sensitivities(weight * next_value, weight)


def elasticities(schedule: Schedule, growth: Array) -> Sensitivities:
    """d ln lambda / d ln rate, for each age's survival and births."""
    slopes = sensitivities(schedule, growth)
    return Sensitivities(
        slopes.survival * schedule.survival / by_age(growth),
        slopes.births * schedule.births / by_age(growth),
    )
