"""Bycatch, however it was stated, as animals, a rate and rates by age."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bayesdolphin.demography.age_groups import membership, selectivity
from bayesdolphin.demography.arrays import Array, ArrayModule, by_age, class_count
from bayesdolphin.model.backend import Values
from bayesdolphin.model.fleets import (
    BycatchSource,
    Fleet,
    PlannedMeasure,
    added_up,
)


@dataclass(frozen=True)
class Exposure:
    """Yearly bycatch. Without abundance only one of `animals` and `rate` is known.

    Attributes:
        latest: the animals in the latest year, if effort is known by year or bycatch is rising.
        selectivity: each age group's rate over the overall rate, shape (..., groups).
        is_by_rates: whether the groups' rates were given, and the overall rate follows from them.
        is_stated_as_rate: whether `animals` follows from the rate, and not the other way round.
    """

    animals: Array | None = None
    rate: Array | None = None
    latest: Array | None = None
    from_age: tuple[int, ...] = (0,)
    selectivity: Array | None = None
    is_by_rates: bool = False
    is_stated_as_rate: bool = False

    def times(self, factor: Array) -> "Exposure":
        amounts = self.animals, self.rate, self.latest
        animals, rate, latest = (None if x is None else x * factor for x in amounts)
        return replace(self, animals=animals, rate=rate, latest=latest)

    def selectivity_by_age(self, classes: int) -> Array | None:
        if self.selectivity is None:
            return None
        return self.selectivity @ membership(self.from_age, classes)

    def rates_by_age(self, classes: int, xp: ArrayModule = np) -> Array:
        """Shape (..., 1 or classes). No age can lose more than all its animals."""
        relative = self.selectivity_by_age(classes)
        return xp.minimum(by_age(self.rate, xp) * (1 if relative is None else relative), 1)


@dataclass(frozen=True)
class AgePattern:
    """How bycatch falls on age groups: one parameter for each, or one vector for all."""

    from_age: tuple[int, ...]
    names: tuple[str, ...]

    def by_group(self, values: Values, xp: ArrayModule) -> Array:
        if self.names == ("marked_bycatch_rate",):
            return values["marked_bycatch_rate"]
        return xp.stack(xp.broadcast_arrays(*(values[name] for name in self.names)), axis=-1)


@dataclass(frozen=True)
class Fishery:
    """What says how much bycatch there is, on which ages it falls, and how it is to change.

    Attributes:
        is_given: whether anything at all says how much there is.
        is_rate_known: whether it is known as a share of the stock.
        has_total: whether a number or a rate is given for all ages together.
        by_age: the stated rates or vulnerabilities of age groups.
        marks: the age groups whose rates are fitted to deaths marked as bycatch.
    """

    sources: tuple[BycatchSource, ...]
    is_given: bool
    is_rate_known: bool
    has_total: bool
    by_age: AgePattern | None
    has_rates_by_age: bool
    marks: AgePattern | None
    measures: tuple[PlannedMeasure, ...]

    @property
    def pattern(self) -> AgePattern | None:
        return self.by_age or self.marks

    @property
    def fleets(self) -> list[Fleet]:
        return [fleet for source in self.sources for fleet in source.fleets]

    def exposure(
        self,
        values: Values,
        ages_today: Callable[[], Array],
        xp: ArrayModule = np,
        during: Sequence[int] = (),
    ) -> Exposure:
        """Bycatch today, before any change of effort, or else `during` some calendar years.

        Age groups are weighed by `ages_today`.
        """

        def shares(groups: AgePattern) -> Array:
            by_single_age = ages_today()
            return by_single_age @ membership(groups.from_age, class_count(by_single_age)).T

        abundance, pattern = values.get("abundance"), self.pattern
        animals, latest = added_up(
            [
                (x.during(during, values, xp), None) if during else x.total(values, xp)
                for x in self.sources
            ]
        )
        animals = values.get("annual_bycatch", animals)
        rate, group_rates = values.get("stated_bycatch_rate"), None
        if self.has_rates_by_age:
            group_rates = pattern
        elif animals is None and rate is None:
            animals, latest = values.get("recent_removals"), values.get("latest_removals")
            group_rates = self.marks if animals is None else None
        if group_rates:
            rate = (group_rates.by_group(values, xp) * shares(group_rates)).sum(axis=-1)
        found = Exposure(animals, rate, latest, is_stated_as_rate=rate is not None)
        if abundance is not None and rate is not None:
            found = replace(found, animals=rate * abundance)
        elif abundance is not None and animals is not None:
            found = replace(found, rate=animals / abundance)
        if pattern is None or len(pattern.from_age) == 1:
            return found
        relative = selectivity(pattern.by_group(values, xp), shares(pattern), xp)
        return replace(
            found,
            from_age=pattern.from_age,
            selectivity=relative,
            is_by_rates=pattern == group_rates,
        )
