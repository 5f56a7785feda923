"""What happens to a stock's survival and births, such as a pollutant or a disease.

An effect acts after the fit, so no data can undo it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.compiled import packed
from bayesdolphin.demography.effects import NO_VITAL_EFFECTS, VitalEffects
from bayesdolphin.model.backend import Values

_OLDEST_FOLLOWED = 100
"""Where the last age class is open, animals born by some year are followed up to this age."""


@dataclass(frozen=True)
class Effect:
    """Factors on survival and births, for some ages and years. Years are counted from today.

    Attributes:
        survival, births: the names of its factors. One that has no value is 1.
        start, end: its first and last year in full force; None is for ever.
        fades_over: the years after its `end` in which it fades to nothing.
        born_by: only animals born in or before this year are struck.
    """

    name: str
    survival: str
    births: str
    from_age: int
    to_age: int | None
    start: int
    end: int | None
    fades_over: float
    born_by: int | None

    def force(self, years: Array, classes: int) -> Array:
        """From 0 to 1, shape (years, classes), by the age at the start of each year."""
        years, ages = np.reshape(years, (-1, 1)), np.arange(classes)
        since = 0 if self.end is None else np.maximum(years - self.end, 0)
        left = 1 - np.minimum(since / max(self.fades_over, 1e-9), 1)
        youngest = self.from_age if self.born_by is None else years - self.born_by
        is_covered = (ages >= np.maximum(youngest, self.from_age)) & (years >= self.start)
        return left * (is_covered & (ages <= (classes if self.to_age is None else self.to_age)))

    @property
    def _over(self) -> float:
        """The first year in which it has faded."""
        return math.inf if self.end is None else self.end + max(math.ceil(self.fades_over), 1)

    def settles(self, classes: int) -> int:
        """The year from which its force no longer changes."""
        over = min(self._over, math.inf if self.born_by is None else self.born_by + classes)
        return self.start if math.isinf(over) else max(int(over), self.start)

    @property
    def oldest_named(self) -> int:
        """The greatest age that it tells from the ages below, and so needs a class for."""
        cohort = 0 if self.born_by is None else min(self._over - self.born_by, _OLDEST_FOLLOWED)
        return max(self.from_age, 0 if self.to_age is None else self.to_age + 1, int(cohort))

    def factors(self, values: Values) -> tuple[Array, Array]:
        return values.get(self.survival, np.float64(1)), values.get(self.births, np.float64(1))


def in_first_year(
    effects: Sequence[Effect], values: Values, classes: int
) -> Iterator[tuple[Array, Array, Array]]:
    """Each one's factors, and its force by age in the first year that any of them has."""
    for each in effects:
        yield *each.factors(values), each.force(min(x.start for x in effects), classes)[0]


def vital_effects(
    effects: Sequence[Effect], values: Values, classes: int, interim: int = 0
) -> VitalEffects:
    """All of them, for the yearly step, from `interim` years before today."""
    if not effects:
        return NO_VITAL_EFFECTS
    years = np.arange(-interim, max(0, *(each.settles(classes) for each in effects)) + 1)
    factors = np.broadcast_arrays(*(np.atleast_1d(x) for y in effects for x in y.factors(values)))
    force = np.stack([each.force(years, classes) for each in effects], axis=1)
    return VitalEffects(packed(factors[::2]), packed(factors[1::2]), packed(force))
