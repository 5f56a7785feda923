"""A scenario's bycatch, however it was stated, as animals, a rate and rates by age."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.age_groups import membership, selectivity
from bayesdolphin.demography.arrays import Array, ArrayModule, by_age, class_count
from bayesdolphin.inputs.schema.bycatch import Bycatch
from bayesdolphin.inputs.schema.specification import Specification
from bayesdolphin.stock.backend import Values


@dataclass(frozen=True)
class Exposure:
    """Yearly bycatch. Without abundance only one of `animals` and `rate` is known.

    Attributes:
        selectivity: each age group's rate over the overall rate, shape (..., groups).
        is_by_rates: whether the groups' rates were given, and the overall rate follows from them.
    """

    animals: Array | None = None
    rate: Array | None = None
    from_age: tuple[int, ...] = (0,)
    selectivity: Array | None = None
    is_by_rates: bool = False

    def times(self, factor: Array) -> "Exposure":
        animals, rate = (None if x is None else x * factor for x in (self.animals, self.rate))
        return Exposure(animals, rate, self.from_age, self.selectivity, self.is_by_rates)

    def selectivity_by_age(self, classes: int) -> Array | None:
        if self.selectivity is None:
            return None
        return self.selectivity @ membership(self.from_age, classes)

    def rates_by_age(self, classes: int, xp: ArrayModule = np) -> Array:
        """Shape (..., 1 or classes). No age can lose more than all its animals."""
        relative = self.selectivity_by_age(classes)
        return xp.minimum(by_age(self.rate, xp) * (1 if relative is None else relative), 1)


def exposure(
    spec: Specification, values: Values, stable_ages: Callable[[], Array], xp: ArrayModule = np
) -> Exposure:
    """Today's bycatch, before any change of effort. Age groups are weighed by `stable_ages`."""

    def shares(from_age: tuple[int, ...]) -> Array:
        by_single_age = stable_ages()
        return by_single_age @ membership(from_age, class_count(by_single_age)).T

    bycatch, abundance = spec.bycatch, values.get("abundance")
    stated_rates, marks = _by_group(bycatch, "group_rate", values, xp), _marks(spec, values)
    pattern = stated_rates or _by_group(bycatch, "vulnerability", values, xp) or marks
    animals, rate = _stated_animals(bycatch, values, xp), values.get("stated_bycatch_rate")
    if animals is None and rate is None and not stated_rates:
        animals = values.get("recent_removals")
    rates = (stated_rates or marks) if animals is None and rate is None else None
    if rates:
        rate = (rates[1] * shares(rates[0])).sum(axis=-1)
    if abundance is not None:
        if rate is not None:
            animals = rate * abundance
        elif animals is not None:
            rate = animals / abundance
    if pattern is None or len(pattern[0]) == 1:
        return Exposure(animals, rate)
    relative = selectivity(pattern[1], shares(pattern[0]), xp)
    return Exposure(animals, rate, pattern[0], relative, is_by_rates=rates is pattern)


_Groups = tuple[tuple[int, ...], Array]


def _by_group(
    bycatch: Bycatch | None, name: str, values: Values, xp: ArrayModule
) -> _Groups | None:
    if bycatch is None or bycatch.by_age is None or f"{name}_1" not in values:
        return None
    from_age = tuple(bycatch.by_age.from_age)
    columns = [values[f"{name}_{group + 1}"] for group in range(len(from_age))]
    return from_age, xp.stack(xp.broadcast_arrays(*columns), axis=-1)


def _marks(spec: Specification, values: Values) -> _Groups | None:
    ages = spec.survival.ages
    if ages is None or ages.bycatch is None:
        return None
    return tuple(ages.bycatch.from_age), values["marked_bycatch_rate"]


def _stated_animals(bycatch: Bycatch | None, values: Values, xp: ArrayModule) -> Array | None:
    if bycatch and bycatch.fleets:
        return _fleet_total(bycatch, values, xp)
    return values.get("annual_bycatch", values.get("observer_bycatch"))


def _fleet_total(bycatch: Bycatch, values: Values, xp: ArrayModule) -> Array:
    """Catch rate times effort in one year picked at random, summed over fleets (Dans et al.)."""
    years = bycatch.effort_years
    picked = xp.floor(values["effort_year"] * len(years)) if len(years) > 1 else 0
    total = 0
    for number, fleet in enumerate((bycatch.fleets or {}).values(), start=1):
        for place, year in enumerate(fleet.effort, start=1):
            applies = 1 if year == "any" else xp.abs(picked - years.index(year)) < 0.5
            total += applies * values[f"catch_rate_{number}"] * values[f"effort_{number}_{place}"]
    return total
