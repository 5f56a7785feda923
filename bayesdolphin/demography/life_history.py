"""A survival model and a fertility model, joined into a schedule."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import ArrayModule
from bayesdolphin.demography.fertility import FertilityModel
from bayesdolphin.demography.lotka import growth_rate, stable_ages
from bayesdolphin.demography.schedule import Schedule
from bayesdolphin.demography.survival import SurvivalModel

MOST_CLASSES = 250


@dataclass(frozen=True)
class LifeHistory:
    """How females live and breed.

    Attributes:
        max_age: the last birthday on which a female can give birth; she is not counted after it.
            None for no limit.
        mother_must_survive: false credits a birth to every female alive a year before it, as
            Polacheck and Goujon do.
    """

    survival: SurvivalModel
    fertility: FertilityModel
    max_age: int | None = None
    mother_must_survive: bool = True

    def schedule(self, classes: int = MOST_CLASSES, xp: ArrayModule = np) -> Schedule:
        """Rates by age. With no `max_age`, the last of `classes` holds all older females."""
        ages = np.arange(self.max_age or classes, dtype=float)
        return Schedule(
            survival=xp.exp(-self.survival.hazard(ages, xp)),
            births=self.fertility.births(ages + 1, xp),
            mother_must_survive=self.mother_must_survive,
            open_ended=self.max_age is None,
        )

    def classes_needed(self, at_least: int = 1) -> int:
        """The fewest classes after which the tail is geometric or empty, for every draw.

        That is, lambda and the share of newborns are as they are with 250 classes, to 1e-8.
        """
        if self.max_age is not None:
            return self.max_age

        def outcome(classes: int) -> np.ndarray:
            schedule = self.schedule(classes)
            growth = growth_rate(schedule)
            return np.stack([growth, stable_ages(schedule, growth)[..., 0]])

        exact = outcome(MOST_CLASSES)
        for classes in (40, 60, 80, 110, 160):
            if classes >= at_least and np.allclose(outcome(classes), exact, rtol=0, atol=1e-8):
                return classes
        return MOST_CLASSES
